from datetime import date

import pytest

from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History, Leaving, Promotion
from crewtrack.rules.service import Posting, periods
from tests.support.world import day


def career(stated, *promotions, **more):
    events = [Promotion(day(on), Grade(old), Grade(new)) for on, old, new in map(str.split, promotions)]
    return History(Grade(stated), events, graded_on=day("2026-01-01"), **more)


@pytest.mark.parametrize(
    ("history", "grades"),
    [
        (career("TM"), "TM TM TM"),
        (career("TM", "2025-01-01 TM SM"), "TM SM SM"),
        (career("SM", "2025-01-01 TM SM"), "TM SM SM"),
        (career("LPG", "2026-06-01 ALP LPG"), "ALP ALP LPG"),
        (career("LPP", "2025-01-01 ALP LPG"), "ALP LPG LPP"),
        (career("ALP", "2025-01-01 SALP LPG"), "SALP LPG LPG"),
    ],
)
def test_promotions_tell_the_grade_and_the_staff_record_fills_their_gaps(history, grades):
    assert [history.grade_on(day(on)) for on in ("2024-12-31", "2025-01-01", "2026-06-01")] == grades.split()


def test_a_later_promotion_does_not_spare_an_earlier_declaration():
    for later in ((), ("2026-06-01 LPP LPM",)):
        assert not career("LPP", "2020-01-01 ALP SALP", *later).surely_an_assistant_on(day("2025-06-01"))


def test_periods_cover_all_time_and_change_on_the_day():
    history = career("TM", "2026-05-01 TM SM", leavings=[Leaving(day("2026-06-30"), day("2026-08-01"))])
    found = list(
        periods(history, [Posting(day("2026-03-01"), "A1", 1, ["X"]), Posting(date.max, "B1", 2, ["Y"])])
    )
    assert [(str(one.last_day), one.crew_id, one.grade, one.roster, one.left_on) for one in found] == [
        ("2026-02-28", "A1", "TM", ["X"], None),
        ("2026-04-30", "B1", "TM", ["Y"], None),
        ("2026-06-30", "B1", "SM", [], None),
        ("2026-07-31", "B1", "SM", [], day("2026-06-30")),
        ("9999-12-31", "B1", "SM", [], None),
    ]
    assert found[0].first_day == date.min
