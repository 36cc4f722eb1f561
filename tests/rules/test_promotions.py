"""R16: which changes of grade fit one another and the staff record."""

import pytest

from crewtrack.rules.grades import Grade
from crewtrack.rules.promotions import Career, GradeChange, new_misfits
from tests.support.world import day


def career(stated, *changes):
    """The staff record is of 15.06.2026. A change is written `DAY OLD NEW`, with `acting` or `doubted`."""
    read = [
        GradeChange(day(on), Grade(old), Grade(new), "acting" in marks, "doubted" in marks)
        for on, old, new, *marks in map(str.split, changes)
    ]
    return Career(Grade(stated), day("2026-06-15"), read)


FITTING = {
    "a promotion to come": career("ALP", "2026-07-01 ALP LPG"),
    "a list that is behind": career("ALP", "2026-06-01 ALP LPG"),
    "a list that is ahead": career("LPG", "2026-07-01 ALP LPG"),
    "ALP written for SALP": career("ALP", "2026-07-01 SALP LPG"),
    "a later promotion that was never entered": career("LPM", "2015-01-01 ALP LPG"),
    "a gap that the staff record bears out": career("LPM", "2012-01-01 ALP SALP", "2024-01-01 LPP LPM"),
    "going on from the staff record": career("LPP", "2015-01-01 ALP LPG", "2026-07-01 LPP LPM"),
    "a second spell": career("ALP", "2026-07-01 ALP LPG acting", "2026-09-01 ALP LPG acting"),
    "confirmation": career("ALP", "2026-07-01 ALP LPG acting", "2026-09-01 LPG LPG"),
    "a second date in doubt": career("LPG", "2026-01-01 ALP LPG", "2026-02-01 ALP LPG doubted"),
    "going on past a doubt": career("LPG", "2026-06-15 LPG ALP doubted", "2026-07-01 LPG LPP"),
}
MISFITTING = {
    "from a grade not reached": career("ALP", "2026-07-01 LPG LPP"),
    "the same, in the past": career("ALP", "2020-07-01 LPG LPP"),
    "the end of a spell alone": career("ALP", "2026-07-01 LPG ALP"),
    "someone else's promotion": career("TM", "2026-06-01 ALP LPG"),
    "two rises in a fortnight": career("LPM", "2026-06-01 ALP LPG"),
    "a gap that hides the reset": career("ALP", "2026-06-01 ALP SALP", "2026-06-05 LPG LPP"),
    "one promotion twice": career("LPG", "2025-01-01 ALP LPG", "2026-01-01 ALP LPG"),
    "a rise passed off as a doubt": career("ALP", "2026-06-01 LPG LPP doubted"),
}


@pytest.mark.parametrize("name", FITTING)
def test_these_fit(name):
    assert FITTING[name].misfits() == []


@pytest.mark.parametrize("name", MISFITTING)
def test_these_do_not_fit(name):
    assert MISFITTING[name].misfits()[0].change == MISFITTING[name].changes[-1]


def test_a_misfit_already_on_record_does_not_stop_a_change_that_fits():
    twice = ("2025-01-01 ALP LPG", "2026-01-01 ALP LPG")
    assert new_misfits(career("LPG", *twice), career("LPG", *twice, "2026-07-01 LPG LPP")) == []
