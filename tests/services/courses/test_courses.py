from functools import partial

import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.services.certificates.extension_cases import case_of
from crewtrack.services.courses import looking, places
from tests.support.certificates import at_once
from tests.support.lobby import ago
from tests.support.world import TODAY


def test_six_nominations_at_once_never_overfill_three_seats(office):
    course, world = office.course(ago(9), seats=3), office.world
    crew_ids = [world.hire(f"LAB300{number}", "SM").crew_id for number in range(6)]
    at_once(
        *(
            partial(office.nominate, course, one, world.context(office.officer("principal").actor))
            for one in crew_ids
        )
    )
    ctx = office.officer("principal")
    states = sorted(one.state for one in places.places_on(ctx, places.find_course(ctx, course)))
    assert states == ["accepted"] * 3 + ["waiting"] * 3


def test_a_freed_seat_moves_the_waiting_list_and_the_absence_with_it(office):
    course = office.course(ago(-1))
    office.world.hire("LAB2002", "SM")
    people = ("LAB2001", "LAB2002")
    first, _second = (office.nominate(course, crew_id) for crew_id in people)
    assert ["absent" in office.findings(crew_id, ago(-2)) for crew_id in people] == [True, False]
    ctx = office.officer("principal")
    places.decide(ctx, places.find_place(ctx, first), PlaceState.RETURNED)
    assert ["absent" in office.findings(crew_id, ago(-2)) for crew_id in people] == [False, True]


def test_a_pass_needs_the_attendance_and_a_fail_is_advised_of_until_a_pass(office):
    asked = office.request(office.paper())
    place = office.nominate(office.course(ago(12)))
    with pytest.raises(Invalid, match="8 days of 9"):
        office.result(place, "passed", days_attended=8)
    office.result(place, "failed", ago(2), days_attended=9)
    assert (office.findings(), office.extension(asked).state) == (["found_unsatisfactory"], "closed")
    office.result(place, "passed")
    assert (office.findings(), office.bars("2029-06-14")) == ([], [])
    with pytest.raises(Conflict, match="Passed"):
        office.result(place, "passed")


def test_a_course_may_renew_another_test(office):
    office.world.hire("LAB1001")
    place = office.nominate(office.course(ago(12), renews="reft"), "LAB1001")
    with pytest.raises(Invalid, match="until which"):
        office.result(place, "passed", ago(3))
    office.result(place, "passed", ago(3), ago(1))
    assert office.findings("LAB1001") == ["test_overdue"]


def test_demand_names_who_runs_out_before_any_seat_and_signers_see_what_was_full(office):
    office.world.hire("LAB2002", "SM")
    certificate, _later = office.paper(), office.paper("LAB2002", "2023-09-01")
    asked = office.extension(office.request(certificate))
    assert "No course" in looking.course_chances(office.world.ctx, case_of(office.world.ctx, asked))[0]
    office.course(ago(-30))
    months = looking.year_of_demand(office.officer("principal"))
    assert [(one.due.total(), one.seats, len(one.without_seat)) for one in months[:3]] == [
        (1, 0, 1),
        (0, 1, 0),
        (1, 0, 0),
    ]
    office.nominate(office.course(ago(9)), "LAB2002")
    asked = office.extension(asked.id)
    assert looking.course_chances(office.world.ctx, case_of(office.world.ctx, asked)) == [
        "Refresher, 06.06.2026: Full. Not nominated."
    ]


@pytest.mark.parametrize("kind", ["suspend", "revoke"])
def test_a_test_from_before_an_order_does_not_end_it(office, kind):
    office.order(office.paper(), kind)
    for enter in (office.issue, office.paper):
        with pytest.raises(Conflict, match="needs a test after that day"):
            enter(tested_on=str(TODAY))


def test_an_unsatisfactory_finding_is_advised_of(office):
    office.endorse(office.request(office.paper()), "traffic_inspector", satisfactory=False)
    assert office.findings() == ["found_unsatisfactory"]
