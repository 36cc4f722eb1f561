import pytest

from crewtrack.errors import Forbidden, Invalid
from crewtrack.importing.dates import read_day
from crewtrack.importing.listed import import_trip_rows
from crewtrack.services.files import file_codes
from crewtrack.services.files.imports import list_imports
from crewtrack.store import audit
from tests.support.files import SAMPLES, everything
from tests.support.world import day

TRIPS = "crew_id,from,to,departure,arrival,duty\n"
RUN = "LAB1001,PLA,PLC,01.06.2026 09:00,01.06.2026 12:00,working\n"
BAD = "LAB1001,PLA,PLCC,02.06.2026 09:00,,working\n"


@pytest.fixture(autouse=True)
def pilot(world):
    return world.hire()


def trail(world):
    world.ctx.start_afresh()
    return audit.head(world.ctx.db)


def test_every_kind_goes_in_once_and_adds_nothing_the_second_time(world, take):
    for kind, content in SAMPLES.items():
        summary = take(content)
        assert (summary.kind, summary.refusal, summary.problems) == (kind, "", [])
        assert summary.new == content.count("\n") - 1
    before = everything(world)
    assert [take(content).known for content in SAMPLES.values()] == [
        content.count("\n") - 1 for content in SAMPLES.values()
    ]
    assert everything(world) == before


def test_one_wrong_row_keeps_the_whole_file_out(world, take):
    before = trail(world)
    summary = take(TRIPS + RUN + BAD)
    assert summary.problems == ["Row 3, to: No station 'PLCC'. Did you mean PLC?"]
    assert (summary.number, trail(world)) == (None, before)


def test_the_wrong_rows_come_back_as_a_file_that_imports_once_the_code_is_mapped(world, take, tmp_path):
    summary = take(TRIPS + RUN + BAD, skip_bad=True, wrong_rows=tmp_path / "wrong.csv")
    assert (summary.new, summary.wrong, summary.unknown_stations) == (1, 1, {"PLCC": "PLC"})
    wrong = (tmp_path / "wrong.csv").read_bytes()
    assert b"Row 3,to: No station" in wrong
    file_codes.map_station(world.ctx, "PLCC", "PLC")
    assert take(wrong).new == 1


def test_a_mapped_duty_code_is_remembered(world, take):
    content = TRIPS + RUN.replace("working", "PILOT")
    assert take(content).unknown_duties == ["PILOT"]
    file_codes.map_duty(world.ctx, "PILOT", "spare")
    assert take(content).new == 1


def test_a_dry_run_tells_whose_standing_would_change_and_saves_nothing(world, take):
    before = trail(world)
    summary = take("Crew ID,plc to pla,Plain\nLAB1001,,01.06.2026\n", dry_run=True)
    (change,) = summary.standing
    assert (change["section"], change["after"]) == ("PLAIN", "Current until 01.09.2026")
    assert change["before"].startswith("Not learnt")
    assert trail(world) == before


def test_runs_that_are_breaches_for_want_of_an_opening_lead_to_opening_history(world, take):
    assert take(TRIPS + RUN, dry_run=True).needs_opening
    assert take(TRIPS + RUN, opening=True).breaches == 0
    assert world.states("LAB1001", "PLAIN") == ["current"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("LAB1001,PLC,PLA,16.06.2026 11:00,,working", "future"),
        ("LAB1001,PLC,PLA,02.06.2026 11:00,02.06.2026 00:00,working", "before the departure"),
        (RUN.replace("LAB1001", "LAB1010"), "No one has the crew ID"),
    ],
)
def test_a_run_that_cannot_be_true_is_shown(take, row, cause):
    take(TRIPS + RUN)
    assert cause in take(TRIPS + row).problems[0]


@pytest.mark.parametrize(
    "row", [RUN.replace("working", "learning"), "LAB1001,PLC,PLA,01.06.2026 11:00,01.06.2026 13:00,working"]
)
def test_a_run_that_disagrees_with_the_record_is_kept_and_counted_apart(take, row):
    take(TRIPS + RUN)
    summary = take(TRIPS + row)
    assert (summary.contradicting, summary.new, summary.wrong) == (1, 0, 0)
    assert "disagree with the record: 1" in summary.sentence


def test_an_id_stripped_of_its_zeros_matches_only_if_one_person_fits(world, take):
    world.hire("0042")
    assert take("crew_id,test,due\n42,PME,1.1.27").new == 1
    world.hire("042")
    assert "more than one" in take("crew_id,test,due\n42,PME,1.1.27").problems[0]
    assert take("crew_id,test,due\n042,PME,1.1.27").new == 1


def test_a_person_who_differs_from_the_record_is_corrected_only_when_asked(world, take):
    content = "crew_id,name,grade,lobby\nLAB1001,Test Person LAB1001,LPP,LAB"
    (problem,) = take(content).problems
    assert problem.startswith("Row 2, grade: LAB1001 is on record with 'LPG' here. If the file is right")
    assert (take(content, update=True).updated, world.person("LAB1001").grade) == (1, "LPP")


def test_cms_biodata_leaves_a_roster_and_a_names_case_alone(world, take):
    world.hire("LAB1002", sections=["HILL"], name="Made Up")
    assert take("CREW ID,CREW NAME,CREW DESG\nLAB1002,MADE UP,LPG").known == 1


def test_a_staff_row_is_taken_whole_or_not_at_all(world, take):
    content = "crew_id,name,grade,lobby,former_id\nLAB1002,B,LPG,LAB,LAB1001\nLAB1003,C,LPG,LAB,"
    assert take(content, skip_bad=True).wrong == 1
    assert take("crew_id,name,grade,lobby\nLAB1002,B,LPG,LAB\nLAB1003,C,LPG,LAB").counts["new"] == 1


def test_a_section_with_an_unreadable_station_is_left_out_whole(world, take):
    summary = take("section,station,km\nA,A1,0\nA,A2,?\nA,A3,9\nB,B1,0\nB,B2,5", skip_bad=True)
    assert (summary.new, summary.wrong) == (2, 3)
    assert {"A", "B"} & world.ctx.railway.network.sections.keys() == {"B"}


def test_a_supervisor_imports_and_sees_only_for_their_own_lobby(world, take):
    far = world.acting_as("lobby_supervisor", lobbies=["FAR"])
    for content in (TRIPS + RUN, "crew_id,test,due\nLAB1001,PME,1.1.27"):
        assert "not for lobby LAB" in take(content, ctx=far).problems[0]
    take(TRIPS + RUN)
    far.start_afresh()
    assert list_imports(far) == []
    with pytest.raises(Forbidden):
        file_codes.map_station(far, "PALASH JN", "PLA")
    with pytest.raises(Forbidden):
        file_codes.map_duty(far, "WG", "learning")


def test_trips_sent_as_a_list_are_all_or_none_and_safe_to_repeat(world):
    row = {"crew_id": "LAB1001", "from": "PLA", "to": "PLC", "departure": "2026-06-01T09:00", "duty": "spare"}
    with pytest.raises(Invalid, match=r"Row 2, departure: .* not a date"):
        import_trip_rows(world.ctx, [row, row | {"departure": "soon"}])
    with pytest.raises(Invalid, match="no column 'arival'"):
        import_trip_rows(world.ctx, [row | {"arival": "2026-06-01T23:00"}])
    assert [import_trip_rows(world.ctx, rows)["new"] for rows in ([row], [row], [])] == [1, 0, 0]


def test_a_typed_date_is_day_first_and_never_a_serial_number():
    assert read_day("3/4/26") == read_day("2026-04-03") == day("2026-04-03")
    for typed in ("46115", "04/23/2026", "-"):
        with pytest.raises(ValueError, match="not a date"):
            read_day(typed)


def test_a_lobby_that_a_file_creates_is_pointed_out(take):
    assert take("crew_id,name,grade,lobby\nLAB1002,B,LPG,LBA", dry_run=True).notes == ["New lobbies: LBA."]


STAFF = "crew_id,name,grade,lobby\nLAB1002,Made-up Assistant,{},LAB\n"


def test_a_file_makes_nobody_a_goods_loco_pilot_without_the_promotion_that_resets_their_road(world, take):
    take(STAFF.format("SALP"))
    assert "Enter the promotion first" in take(STAFF.format("LPG"), update=True).problems[0]
    take("crew_id,date,from_grade,to_grade\nLAB1002,01.06.2026,SALP,LPG\n")
    assert take(STAFF.format("LPG")).known == 1
    assert world.person("LAB1002").grade == "LPG"


def test_rows_without_times_that_were_counted_as_one_are_pointed_out(take):
    row = "LAB1001,PLA,PLC,01.06.2026,,learning\n"
    assert "counted once" in " ".join(take(TRIPS + row + row).notes)
    assert "counted once" not in " ".join(take(TRIPS + row).notes)


def test_a_dated_test_that_an_undated_one_outranks_is_pointed_out(take):
    tests = "crew_id,test,due_date,tested_on\nLAB1001,PME,{}\n"
    take(tests.format("01.01.2028,"))
    assert "due on 01.01.2028, is taken as the renewal" in " ".join(
        take(tests.format("01.06.2026,01.03.2026")).notes
    )
    assert take(tests.format("01.06.2030,02.06.2026")).notes == []
