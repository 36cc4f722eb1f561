from crewtrack.rules.grades import Grade
from crewtrack.services.certificates.desk import draw_desk
from crewtrack.services.certificates.holding import certificates_due, certificates_due_counts
from crewtrack.services.road.records import add_promotion
from tests.support.world import TODAY, day


def due(world, horizon):
    found = certificates_due(world.ctx, world.lobby(), TODAY, day(horizon))
    return [(one.member.crew_id, one.valid_until) for one in found]


def test_a_certificate_is_due_when_missing_or_ending_and_leaves_the_list_when_renewed(office, world):
    assert due(world, "2026-06-29") == [("LAB2001", None)]
    office.paper()
    assert due(world, "2026-06-29") == []
    assert due(world, "2026-06-30") == [("LAB2001", day("2026-06-30"))]
    office.paper(tested_on="2026-06-10")
    assert due(world, "2026-09-28") == []


def test_c1_running_staff_are_held_to_it_from_their_first_certificate(office, world):
    world.hire("LAB1001", "LPG")
    assert office.bars(crew_id="LAB1001") == []
    office.paper("LAB1001", "2020-01-01")
    assert office.bars("2019-12-31", "LAB1001") == []
    assert office.bars(crew_id="LAB1001") == ["certificate_expired"]


def test_c1_the_need_follows_the_grade_held_on_the_day(office, world):
    office.use_scheme("ecor")
    add_promotion(world.ctx, world.person("LAB2001"), day("2026-03-01"), Grade.MTS, Grade.SM)
    assert [office.bars(on) for on in ("2026-02-28", "2026-03-01")] == [[], ["no_certificate"]]


def test_the_counts_cover_only_the_askers_lobbies(office, world):
    world.hire("FAR2001", "SM", "FAR")
    assert certificates_due_counts(world.ctx, TODAY, TODAY) == {"LAB": 1, "FAR": 1}
    assert certificates_due_counts(office.officer("auditor"), TODAY, TODAY) == {"LAB": 1}


def test_the_desk_counts_each_window_up_to_its_last_day(office, world):
    for number, until in enumerate(["2026-07-15", "2026-07-16", "2026-09-13", "2026-12-12", "2026-12-13"]):
        crew_id = world.hire(f"LAB210{number}", "MTS").crew_id
        office.paper(crew_id, "2025-01-01", valid_until=day(until))
    found = draw_desk(office.officer("principal"), TODAY, 60, None, None)
    assert (found.barred, found.due_within) == (1, {30: 2, 60: 3, 90: 4, 180: 5})
    assert found.by_lobby_and_grade == {("LAB", "SM"): 1, ("LAB", "MTS"): 2}
