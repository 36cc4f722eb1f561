"""C11: a helper's or cabin master's certificate does not serve a station master."""

import pytest

from crewtrack.errors import Conflict, Forbidden
from crewtrack.rules.grades import Grade
from crewtrack.services.certificates import issuing
from crewtrack.services.certificates.finding import find_certificate, verification
from crewtrack.services.certificates.pdfs import certificate_pdf
from crewtrack.services.road.records import add_promotion
from crewtrack.services.staff.people import find_person
from tests.support.certificates import SITE
from tests.support.lobby import ago

pytestmark = pytest.mark.usefixtures("undrawn")

HELPER = "LAB2002"


@pytest.fixture
def promote(world):
    world.hire(HELPER, "MTS")
    return lambda grade=Grade.SM: add_promotion(world.ctx, world.person(HELPER), ago(5), Grade.MTS, grade)


def state_grade(office, number, grade, by="principal"):
    ctx = office.officer(by)
    issuing.state_grade(ctx, find_certificate(ctx, number), grade, "Seen in the answer sheet", SITE)


@pytest.mark.parametrize("is_promotion_entered_first", [True, False])
def test_it_stops_serving_on_the_day_of_the_promotion(office, promote, is_promotion_entered_first):
    steps = [promote, lambda: office.paper(HELPER)]
    for step in steps if is_promotion_entered_first else reversed(steps):
        step()
    assert [office.bars(str(ago(days)), HELPER) for days in (6, 5)] == [[], ["no_certificate"]]


def test_it_still_serves_a_cabin_master(office, promote):
    office.paper(HELPER)
    promote(Grade.CM)
    assert office.bars(crew_id=HELPER) == []


def test_it_cannot_be_extended_and_does_not_scan_as_good(office, promote):
    number = office.paper(HELPER)
    promote()
    assert verification(office.world.ctx, office.certificate(number).token).is_for_lower_grade
    with pytest.raises(Conflict, match="lower grade"):
        office.request(number)


@pytest.mark.parametrize(("tested_for", "bars"), [(None, ["no_certificate"]), (Grade.SM, [])])
def test_the_issuer_can_say_when_issuing_that_the_test_was_for_the_new_grade(
    office, promote, tested_for, bars
):
    promote()
    ctx = office.officer("principal")
    issuing.issue(ctx, find_person(ctx, HELPER), ago(9), None, SITE, tested_for)
    assert office.bars(crew_id=HELPER) == bars


def test_only_an_issuer_can_say_so_afterwards_and_can_take_it_back(office, promote):
    number = office.issue(HELPER, str(ago(9)))
    promote()
    with pytest.raises(Forbidden):
        state_grade(office, number, Grade.SM, by="lobby_supervisor")
    state_grade(office, number, Grade.SM)
    assert office.bars(crew_id=HELPER) == []
    assert (
        b"Grade.SM:"
        in certificate_pdf(office.world.ctx, office.certificate(number), SITE).split(b"crew_id")[1]
    )
    state_grade(office, number, None)
    assert office.bars(crew_id=HELPER) == ["no_certificate"]


def test_a_supervisor_cannot_raise_the_grade_of_paper_that_is_on_record(office, promote):
    office.paper(HELPER)
    promote()
    office.paper(HELPER, tested_for=Grade.SM)
    assert office.bars(crew_id=HELPER) == ["no_certificate"]
