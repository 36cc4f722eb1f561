"""One person's true medicals and absences, and what the lobby's lists say of them on each day."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

_DAY = timedelta(days=1)
LEAVE_LIST_EVERY = 7  # days
MEDICAL_LIST_EVERY = 14

_MEDICAL_IS_CUT_SHORT = 0.1  # of examinations: a later one gives less time
_MEDICAL_IS_TYPED_IN = 0.5  # with its day of examination; the lists never have that
_DUE_DATE_IS_MISTYPED = 0.003  # of rows in a list, by ten years
_LEAVE_IS_ALTERED = 0.15  # extended, or cut short


class Medical(NamedTuple):
    examined_on: date
    due_date: date
    is_typed_in: bool


class Absence(NamedTuple):
    kind: str
    first_day: date
    last_day: date
    expected_until: date | None  # what the lists say until they know better

    @property
    def known_on(self) -> date:
        """From this day the lists give its true end."""
        return min(self.last_day, self.expected_until or self.last_day) + _DAY


@dataclass
class Papers:
    medicals: list[Medical] = field(default_factory=list)  # in order
    absences: list[Absence] = field(default_factory=list)
    mistyped_on: set[date] = field(default_factory=set)  # the days of medical lists with a wrong year
    untold: list[tuple[date, date]] = field(default_factory=list)  # from a day, until the lobby is told truly

    def due_date(self, day: date) -> date:
        return next(medical.due_date for medical in reversed(self.medicals) if medical.examined_on <= day)

    def bars(self, day: date) -> bool:
        return self.is_overdue(day) or self.is_absent(day)

    def is_overdue(self, day: date) -> bool:
        return self.due_date(day) < day

    def is_absent(self, day: date) -> bool:
        return any(absence.first_day <= day <= absence.last_day for absence in self.absences)

    def listed_due_date(self, day: date) -> date:
        return self.due_date(day) + (_DAY * 3653 if day in self.mistyped_on else timedelta())

    def listed_absences(self, day: date) -> list[tuple[date, date | None, str]]:
        """The rows of that day's leave list. Leave is in it a week ahead, and stays for two weeks after."""
        return [
            (
                absence.first_day,
                absence.last_day if day >= absence.known_on else absence.expected_until,
                absence.kind,
            )
            for absence in self.absences
            if absence.first_day - _DAY * (7 if absence.kind == "leave" else 0) <= day
            and day <= absence.last_day + _DAY * 14
        ]


def make_up_papers(rng: Random, days: list[date]) -> Papers:
    papers = Papers()
    _make_up_medicals(papers, rng, days)
    _make_up_absences(papers, rng, days)
    return papers


def _next_list(day: date, days: list[date], every: int) -> date:
    return day + _DAY * (-(day - days[0]).days % every)


def _make_up_medicals(papers: Papers, rng: Random, days: list[date]) -> None:
    papers.medicals.append(Medical(date.min, days[0] + _DAY * rng.randint(5, 400), False))
    day = days[0]
    while day < days[-1]:
        due_date = papers.medicals[-1].due_date
        if rng.random() < _MEDICAL_IS_CUT_SHORT and (due_date - day).days > 120:
            day += _DAY * rng.randint(15, 50)
            valid_for = rng.randint(20, 60)
        else:
            day = max(day + _DAY * 15, due_date + _DAY * rng.randint(-20, 15))
            valid_for = rng.randint(300, 400)
        medical = Medical(day, day + _DAY * valid_for, rng.random() < _MEDICAL_IS_TYPED_IN)
        papers.medicals.append(medical)
        if not medical.is_typed_in:
            papers.untold.append((day, _next_list(day, days, MEDICAL_LIST_EVERY)))
    for list_day in days[::MEDICAL_LIST_EVERY]:
        if rng.random() < _DUE_DATE_IS_MISTYPED:
            papers.mistyped_on.add(list_day)
            papers.untold.append((list_day, list_day + _DAY * MEDICAL_LIST_EVERY))


def _make_up_absences(papers: Papers, rng: Random, days: list[date]) -> None:
    day = days[0]
    while (day := day + _DAY * rng.randint(30, 200)) < days[-1]:
        last_day = day + _DAY * rng.choice([3, 6, 10, 15, 30, 100])
        if rng.random() < 0.3:
            absence = Absence("sickness", day, last_day, None)
            papers.untold.append((day, _next_list(day, days, LEAVE_LIST_EVERY)))
        elif rng.random() < _LEAVE_IS_ALTERED:
            absence = Absence("leave", day, last_day, last_day + _DAY * rng.choice([-3, 10]))
        else:
            absence = Absence("leave", day, last_day, last_day)
        papers.absences.append(absence)
        if absence.expected_until != last_day:
            papers.untold.append((absence.known_on, _next_list(absence.known_on, days, LEAVE_LIST_EVERY)))
        day = last_day
