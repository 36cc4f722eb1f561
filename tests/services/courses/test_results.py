"""C9: attendance, and taking back or correcting a result."""

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.services.certificates.finding import certificates_of
from crewtrack.services.courses import places, results
from tests.support.certificates import SITE
from tests.support.lobby import ago
from tests.support.world import TODAY

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def place(office):
    """On a course from Wednesday 03.06 to Friday 12.06, which has nine teaching days."""
    return office.nominate(office.course(ago(12)))


def numbers(office):
    return [held.row.number for held in certificates_of(office.world.ctx, office.world.person("LAB2001"))]


def correct(office, place, outcome, tested_on=TODAY, **more):
    ctx = office.officer("principal")
    marked = results.Marked(PlaceState(outcome), **more)
    results.correct_result(ctx, places.find_place(ctx, place), marked, tested_on, None, "A slip", SITE)


@pytest.mark.parametrize("outcome", ["absent", "failed"])
def test_someone_absent_or_failed_is_issued_no_certificate(office, place, outcome):
    office.result(place, outcome, days_attended=9)
    assert numbers(office) == []
    assert office.bars() == ["no_certificate"]


@pytest.mark.parametrize("days_attended", [None, 21])
def test_nobody_passes_on_the_first_day_of_three_weeks(office, days_attended):
    place = office.nominate(office.course(TODAY, days=21))
    with pytest.raises(Invalid, match="1 days of 18"):
        office.result(place, "passed", days_attended=days_attended)


@pytest.mark.parametrize(
    ("details", "least"),
    [({}, 9), ({"holidays": [ago(10), ago(9)]}, 7), ({"on_sundays": True}, 9)],
)
def test_attendance_counts_teaching_days(office, details, least):
    place = office.nominate(office.course(ago(12), details=places.CourseDetails(**details)))
    with pytest.raises(Invalid, match="under the 90 per cent"):
        office.result(place, "passed", days_attended=least - 1)
    office.result(place, "passed", days_attended=least)


def test_a_result_can_be_withdrawn_and_entered_again(office, lobby, place):
    office.result(place, "absent")
    office.withdraw_result(place)
    assert "absent" in office.findings(on=ago(5))
    office.result(place, "passed")
    assert office.findings() == []
    assert [result.result for result in office.place(place).results] == ["passed"]


def test_withdrawing_a_pass_brings_back_the_old_certificate_and_its_open_request(office, place):
    request = office.request(office.paper())
    office.endorse(request, "traffic_inspector")
    office.result(place, "passed")
    office.withdraw_result(place)
    assert office.bars("2026-07-01") == ["certificate_expired"]
    office.endorse(request, "signal_supervisor")
    assert office.extension(request).state == "recommended"


@pytest.mark.parametrize("withdrawn", ["result", "certificate"])
def test_a_withdrawn_pass_does_not_erase_the_fail_before_it(office, place, withdrawn):
    office.paper()
    office.result(place, "failed", ago(3))
    office.result(place, "passed", ago(2))
    if withdrawn == "result":
        office.withdraw_result(place)
    else:
        office.withdraw(office.place(place).results[-1].certificate_id)
    assert office.findings() == ["found_unsatisfactory"]


def test_withdrawing_a_pass_takes_back_the_other_test_that_it_renewed(office, lobby):
    lobby.given("tests", f"LAB1001,REFT,{ago(1)},")
    place = office.nominate(office.course(ago(12), renews="REFT"), "LAB1001")
    office.result(place, "passed", until=ago(-900))
    assert office.findings("LAB1001") == []
    office.withdraw_result(place)
    assert office.findings("LAB1001") == ["test_overdue"]


def test_correcting_the_marks_keeps_the_certificate_and_correcting_the_result_does_not(office, lobby, place):
    office.result(place, "passed", marks=27)
    correct(office, place, "passed", marks=72.5)
    assert numbers(office) == ["DFCCIL/2026/0001"]
    assert [result.marks for result in office.place(place).results] == [72.5]
    correct(office, place, "failed")
    assert office.findings() == ["no_certificate", "found_unsatisfactory"]


def test_a_correction_that_is_refused_leaves_the_result_as_it_was(office, place):
    office.result(place, "passed")
    with pytest.raises(Invalid, match="5 days of 9"):
        correct(office, place, "passed", ago(1), days_attended=5)
    assert numbers(office) == ["DFCCIL/2026/0001"]


def test_only_the_organiser_withdraws_a_result_and_only_one_that_is_there(office, place):
    with pytest.raises(Conflict, match="No result"):
        office.withdraw_result(place)
    office.result(place, "failed")
    with pytest.raises(Forbidden, match="organiser"):
        office.withdraw_result(place, by="operating_officer")
