"""Absences. One bars booking on its days, and stops no clock (R12)."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from itertools import permutations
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


class ReportedAbsence(NamedTuple):
    """A record of an absence, and when it came."""

    absence: Absence
    entry: int  # of the audit trail
    import_id: int | None


class DisputedAbsence(NamedTuple):
    """Two reports of one absence that give different days (R17)."""

    counted: ReportedAbsence  # it keeps the person away on days that the other does not
    other: ReportedAbsence


class WeighedAbsences(NamedTuple):
    believed: list[Absence]  # earliest first
    disputes: list[DisputedAbsence]


def weigh_absences(
    reports: Sequence[ReportedAbsence],
    upheld: Collection[tuple[int, int]] = (),
    overruled: Collection[tuple[int, int]] = (),
) -> WeighedAbsences:
    """Sorts one person's reports. Where two disagree, every day that either gives is a day of absence.

    An absence with no end is closed by a report of its end that comes with it or after it. The
    supervisor's answers are pairs of numbers: the record that counted, then the one that disputed it.
    """
    by_number = {report.absence.id: _days(report) for report in reports}
    latest = {_days(report): report for report in sorted(reports, key=lambda report: report.entry)}
    wrong = {by_number[first] for first, second in overruled if {first, second} <= by_number.keys()}
    answered = {(by_number.get(first), by_number.get(second)) for first, second in upheld}
    left = [report for days, report in latest.items() if days not in wrong]
    left = [report for report in left if not any(_closes(other, report) for other in left)]
    believed = [
        report for report in left if not any(_outlasts(other.absence, report.absence) for other in left)
    ]
    disputes = [
        DisputedAbsence(counted, other)
        for counted, other in permutations(left, 2)
        if counted in believed
        and _disputes(other, counted)
        and (_days(counted), _days(other)) not in answered
    ]
    absences = sorted(
        (report.absence for report in believed), key=lambda absence: (absence.first_day, absence.id)
    )
    return WeighedAbsences(absences, disputes)


def have_an_overlap(absences: Sequence[Absence]) -> bool:
    """Whether any two of one kind share a day. Give them earliest first."""
    reached: dict[AbsenceKind, date] = {}
    for absence in absences:
        if absence.first_day <= reached.get(absence.kind, date.min):
            return True
        reached[absence.kind] = absence.last_day or date.max
    return False


def _days(report: ReportedAbsence) -> Absence:
    return report.absence._replace(id=0)


def _start_alike(one: Absence, other: Absence) -> bool:
    return (one.kind, one.first_day) == (other.kind, other.first_day)


def _in_one_file(one: ReportedAbsence, other: ReportedAbsence) -> bool:
    return one.import_id is not None and one.import_id == other.import_id


def _closes(ended: ReportedAbsence, report: ReportedAbsence) -> bool:
    gives_the_end = ended.absence.last_day is not None and report.absence.last_day is None
    is_no_older = ended.entry > report.entry or _in_one_file(ended, report)
    return gives_the_end and is_no_older and _start_alike(ended.absence, report.absence)


def _outlasts(longer: Absence, shorter: Absence) -> bool:
    return _start_alike(longer, shorter) and (longer.last_day or date.max) > (shorter.last_day or date.max)


def _disputes(other: ReportedAbsence, counted: ReportedAbsence) -> bool:
    """Whether the other is a shorter report of the same absence, or a later one that may correct its days."""
    first = counted.absence
    second = other.absence
    if _start_alike(first, second):
        return _outlasts(first, second)
    shares_days = first.covers(second.first_day) or second.covers(first.first_day)
    came_later = other.entry > counted.entry and not _in_one_file(other, counted)
    return first.kind is second.kind and shares_days and came_later


def without_ended(absences: Sequence[Absence]) -> list[Absence]:
    """The absences, less each open one that another record gives an end to."""
    ended = {(absence.kind, absence.first_day) for absence in absences if absence.last_day}
    return [
        absence for absence in absences if absence.last_day or (absence.kind, absence.first_day) not in ended
    ]


def absence_on(absences: Iterable[Absence], day: date) -> Absence | None:
    return next((absence for absence in absences if absence.covers(day)), None)


def first_day_present(absences: Sequence[Absence], since: date) -> date | None:
    """The first day from then on that no absence covers. None if an absence on the way has no end."""
    day: date | None = since
    while day and (absence := absence_on(absences, day)):
        day = absence.back_on
    return day
