from datetime import date

import pytest

from crewtrack.rules._marks import marks_of, section_marks
from crewtrack.rules.absences import Absence
from crewtrack.rules.day_work import PersonDay
from crewtrack.rules.debt import Runs
from crewtrack.rules.fitness import Papers
from crewtrack.rules.grades import Grade
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.network import Track
from crewtrack.rules.other_tests import OtherTest
from crewtrack.rules.settings import Settings
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import AbsenceKind, Territory
from crewtrack.rules.verdicts import Portion, judge

ON = date(2026, 6, 1)
HORIZON = date(2026, 7, 15)
PLAIN = Track()
GHAT = Track(Territory.GHAT)
NEW = Knowledge()
LAPSED = Knowledge(date(2026, 1, 31))
FRESH = Knowledge(date(2026, 5, 20))


@pytest.mark.parametrize(
    ("portions", "expected"),
    [
        ([(FRESH, PLAIN)], []),
        ([(LAPSED, PLAIN)], ["1 trip"]),
        ([(NEW, PLAIN), (NEW, GHAT), (NEW, PLAIN)], ["3 trips (6\N{NO-BREAK SPACE}G)*"]),
        ([(FRESH, PLAIN), (LAPSED, GHAT)], ["3 trips\N{NO-BREAK SPACE}G, in part"]),
        ([(LAPSED, PLAIN), (NEW, PLAIN)], ["3 trips*"]),
        ([(NEW, Track(extra_lines=("3RD",)))], ["3 trips*, line 3RD"]),
        ([(FRESH._replace(extra=Runs(2, 1)), PLAIN)], ["3 runs"]),
        ([(FRESH._replace(undeclared_since=date(2026, 5, 20)), PLAIN)], ["To declare"]),
        ([(Knowledge(date(2026, 4, 15)), PLAIN)], ["Lapses 15.07"]),
        ([(Knowledge(date(2026, 4, 16)), PLAIN)], []),
        ([(LAPSED, PLAIN), (Knowledge(date(2026, 3, 6)), PLAIN)], ["1 trip, in part", "Lapses 06.06"]),
    ],
)
def test_a_cell_says_the_most_that_is_owed_on_the_section(portions, expected):
    judged = [Portion("S", "A", "B", judge(known, track, ON, Settings())) for known, track in portions]
    assert [mark.text for mark in section_marks(judged, ON, HORIZON)] == expected


def marks_with(**papers):
    standing = Standing(Member(1, "LAB1001", "Made Up", Grade.LPG, "LAB"), ON, ())
    return marks_of(PersonDay(standing, Papers(**papers)), HORIZON, date(2026, 6, 30))


def test_a_test_is_marked_when_missing_overdue_or_due_by_the_horizon():
    due_dates = {"A": None, "B": date(2026, 5, 31), "C": ON, "D": date(2026, 7, 16)}
    marks = marks_with(tests=[OtherTest(test, due) for test, due in due_dates.items()])
    assert marks.papers == [("bad", "A missing"), ("bad", "B overdue"), ("warning", "C due 01.06")]


def test_absences_that_run_into_one_another_make_one_mark_and_a_far_date_has_its_year():
    absences = [
        Absence(AbsenceKind.LEAVE, date(2026, 4, 1), date(2026, 4, 9)),
        Absence(AbsenceKind.LEAVE, date(2026, 5, 30), date(2026, 6, 3)),
        Absence(AbsenceKind.TRAINING, date(2026, 6, 4), date(2026, 6, 9)),
        Absence(AbsenceKind.DEPUTATION, date(2026, 6, 20), date(2027, 6, 9)),
    ]
    diary = marks_with(absences=absences).diary
    assert [mark.text for mark in diary] == ["Leave to 09.06", "Deputation 20.06–09.06.2027"]
