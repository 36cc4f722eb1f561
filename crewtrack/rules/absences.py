"""R12: an absence bars booking on its days and stops no clock."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.terms import AbsenceKind


class Absence(NamedTuple):
    kind: AbsenceKind
    first_day: date
    last_day: date | None  # none: until further notice
    id: int = 0

    @property
    def back_on(self) -> date | None:
        return self.last_day and self.last_day + timedelta(days=1)

    def covers(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)

    def describe(self) -> str:
        values = {"kind": self.kind.label, "first": show_date(self.first_day)}
        if self.last_day is None:
            return _("Absent from %(first)s until further notice (%(kind)s).", **values)
        return _("Absent from %(first)s to %(last)s (%(kind)s).", last=show_date(self.last_day), **values)


def without_ended(absences: Sequence[Absence]) -> list[Absence]:
    """An open absence gives way to a record of the same one with its end, whichever came first."""
    ended = {(absence.kind, absence.first_day) for absence in absences if absence.last_day}
    return [one for one in absences if one.last_day or (one.kind, one.first_day) not in ended]


def absence_on(absences: Iterable[Absence], day: date) -> Absence | None:
    return next((absence for absence in absences if absence.covers(day)), None)


def first_day_present(absences: Sequence[Absence], since: date) -> date | None:
    """Past absences that run into one another. None if one of those has no end."""
    day: date | None = since
    while day and (absence := absence_on(absences, day)):
        day = absence.back_on
    return day
