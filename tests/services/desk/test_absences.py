import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services.desk import absences
from crewtrack.services.staff.people import find_person
from tests.support.world import day


def absent(world, first, last=None, kind="leave"):
    return absences.add_absence(
        world.ctx, world.person("LAB1001"), AbsenceKind(kind), day(first), last and day(last)
    )


def spells(world):
    return [away.absence for away in absences.person_absences(world.ctx, world.person("LAB1001"))]


@pytest.fixture(autouse=True)
def pilot(world):
    world.hire(sections=["PLAIN"])


@pytest.mark.parametrize("ends", [(None, "2026-06-20"), ("2026-06-20", "2026-06-20")])
def test_the_same_absence_with_and_without_its_end_is_one(world, ends):
    for last in ends:
        absent(world, "2026-06-10", last)
    assert [one.last_day for one in spells(world)] == [day("2026-06-20")]


def test_withdrawing_an_absence_does_not_bring_back_its_open_record(world):
    absent(world, "2026-06-10")
    absent(world, "2026-06-10", "2026-06-20")
    absences.withdraw_absence(world.ctx, world.person("LAB1001"), spells(world)[0].id, "Wrong person")
    assert spells(world) == []


def test_another_end_is_a_conflict_until_the_last_day_is_changed(world):
    absent(world, "2026-06-10", "2026-06-20")
    with pytest.raises(Conflict, match=r"until 20\.06\.2026"):
        absent(world, "2026-06-10", "2026-06-25")
    absences.change_last_day(world.ctx, world.person("LAB1001"), spells(world)[0].id, day("2026-06-25"))
    assert [one.last_day for one in spells(world)] == [day("2026-06-25")]


def test_a_last_day_before_the_first_is_refused_and_the_absence_stays(world):
    absent(world, "2026-06-10")
    with pytest.raises(Invalid, match="before the first"):
        absences.change_last_day(world.ctx, world.person("LAB1001"), spells(world)[0].id, day("2026-06-09"))
    assert [one.last_day for one in spells(world)] == [None]


@pytest.mark.parametrize(("last", "owed"), [("2026-06-29", []), ("2026-06-30", [1]), ("2026-09-29", [2])])
def test_an_absence_stops_no_clock(world, last, owed):
    world.opening("LAB1001", "PLAIN", "2026-03-30")
    absent(world, "2026-06-10", last)
    (back,) = absences.person_returns(world.ctx, world.person("LAB1001"))
    assert [portion.verdict.debt.up for portion in back.owed] == owed


def test_the_return_is_after_any_absence_that_follows_straight_on(world):
    absent(world, "2026-06-10", "2026-06-20")
    absent(world, "2026-06-21", "2026-07-05", "training")
    absent(world, "2026-08-01", kind="sickness")
    found = absences.person_returns(world.ctx, world.person("LAB1001"))
    assert [one.away.back_on for one in found] == [day("2026-07-06"), day("2026-07-06"), None]
    assert found[-1].owed is None


def test_only_the_supervisor_records_one(world):
    ctx = world.acting_as("auditor")
    with pytest.raises(Forbidden):
        absences.add_absence(ctx, find_person(ctx, "LAB1001"), AbsenceKind.LEAVE, day("2026-06-10"))
