from itertools import permutations

import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.services.desk.other_tests import add_test, person_tests
from tests.support.world import TODAY, day


def record(world, due, tested=None, crew_id="LAB1001"):
    return add_test(world.ctx, world.person(crew_id), "pme", day(due), tested and day(tested))


def due_on(world, on=TODAY, crew_id="LAB1001"):
    return [test.due_date.isoformat() for test in person_tests(world.ctx, world.person(crew_id), on)]


def test_a_renewal_counts_only_from_the_day_of_its_test(world):
    world.hire()
    record(world, "2026-05-01")
    record(world, "2030-05-09", "2026-05-10")
    assert due_on(world, day("2026-05-09")) == ["2026-05-01"]
    assert due_on(world, day("2026-05-10")) == ["2030-05-09"]


def test_a_later_examination_that_gives_less_time_governs_in_any_order(world):
    papers = [("2028-01-01", "2024-01-02"), ("2028-01-01", None), ("2026-06-01", "2026-03-01")]
    for number, order in enumerate(permutations(papers)):
        crew_id = world.hire(f"LAB{number}").crew_id
        for due, tested in order:
            record(world, due, tested, crew_id)
        assert due_on(world, crew_id=crew_id) == ["2026-06-01"]


def test_a_repeat_adds_nothing_and_a_disagreement_is_refused(world):
    world.hire()
    assert record(world, "2027-01-01", "2026-01-01")
    assert record(world, "2027-01-01", "2026-01-01") is None
    assert record(world, "2027-01-01") is None
    with pytest.raises(Conflict, match=r"due on 01\.01\.2027"):
        record(world, "2028-01-01", "2026-01-01")


@pytest.mark.parametrize(
    ("due", "tested", "why"),
    [("2026-01-01", "2026-01-02", "before the day"), ("2027-01-01", "2026-06-16", "future")],
)
def test_impossible_dates_are_refused(world, due, tested, why):
    world.hire()
    with pytest.raises(Invalid, match=why):
        record(world, due, tested)
