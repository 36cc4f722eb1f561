"""Whether a person's changes of grade fit one another and the staff record (R16).

A change that does not fit could make someone a pilot without the promotion that resets their roads (R7).
"""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple, Protocol

from crewtrack.i18n import _
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.grades import ASSISTANTS, Grade

MONTHS_A_LIST_MAY_LAG = 3


class Step(Protocol):
    """Anything that says on which day one grade gave way to another."""

    @property
    def day(self) -> date: ...
    @property
    def from_grade(self) -> Grade: ...
    @property
    def to_grade(self) -> Grade: ...


class GradeChange(NamedTuple):
    """A promotion, a reversion, or the start or end of an officiating spell."""

    day: date  # the first in the new grade
    from_grade: Grade
    to_grade: Grade
    officiating: bool = False
    in_doubt: bool = False  # a staff list gave it, and nobody has settled that yet (R17)

    def ends(self, start: "GradeChange") -> bool:
        """Whether this change, coming next after `start`, is the end of that officiating spell."""
        goes_back = self.from_grade is start.to_grade and self.to_grade is start.from_grade
        return start.officiating and goes_back and not self.officiating


class Misfit(NamedTuple):
    """A change of grade that disagrees with the change before it, or with the staff record."""

    change: GradeChange
    previous: GradeChange | None  # none: it disagrees with the staff record
    grade: Grade  # as that other record has it
    day: date  # on which the other record gives that grade

    def describe(self) -> str:
        values = {
            "old": self.change.from_grade,
            "new": self.change.to_grade,
            "day": show_date(self.change.day),
            "grade": self.grade,
            "other_day": show_date(self.day),
        }
        if self.previous:
            return _(
                "A change from %(old)s to %(new)s on %(day)s does not fit: "
                "their grade is %(grade)s from %(other_day)s.",
                **values,
            )
        return _(
            "A change from %(old)s to %(new)s on %(day)s does not fit: "
            "the staff record gives their grade as %(grade)s.",
            **values,
        )


class Career(NamedTuple):
    """The grade in a person's staff record, and their changes of grade in any order."""

    stated: Grade
    stated_on: date
    changes: Sequence[GradeChange]

    def misfits(self) -> list[Misfit]:
        """The changes that do not fit, whichever way the changes in doubt are settled."""
        changes = sorted(self.changes)
        certain = [change for change in changes if not change.in_doubt]
        with_doubts = list(self._misfits(changes))
        unexplained = {misfit.change for misfit in with_doubts}
        found = [misfit for misfit in self._misfits(certain) if misfit.change in unexplained]
        return found + [misfit for misfit in with_doubts if misfit.change.in_doubt and not _repeats(misfit)]

    def _misfits(self, changes: Sequence[GradeChange]) -> Iterator[Misfit]:
        earlier = [change for change in changes if change.day <= self.stated_on]
        later = changes[len(earlier) :]
        previous = None
        for change in earlier:
            if previous and not (_follows(previous, change) or self._bridges(previous, change)):
                yield Misfit(change, previous, previous.to_grade, previous.day)
            previous = change
        if earlier and not self._agrees_with(earlier):
            yield Misfit(earlier[-1], None, self.stated, self.stated_on)
        if stated_grade_counts(self.stated, self.stated_on, earlier):
            previous = None
        for change in later:
            if previous and not _follows(previous, change):
                yield Misfit(change, previous, previous.to_grade, previous.day)
            if not previous and not self._leads_to(change):
                yield Misfit(change, None, self.stated, self.stated_on)
            previous = change

    def _bridges(self, previous: GradeChange, change: GradeChange) -> bool:
        """Whether a promotion is merely missing between the two, as the staff record bears out."""
        is_a_rise = previous.to_grade.is_below(change.from_grade)
        is_borne_out = self.stated is change.from_grade or change.from_grade.is_below(self.stated)
        return is_a_rise and is_borne_out

    def _agrees_with(self, earlier: Sequence[GradeChange]) -> bool:
        """A staff list may be behind the changes. After old changes it may also be a promotion further on."""
        if any(_is_alike(self.stated, grade) for grade in _grades_named(earlier)):
            return True
        last = earlier[-1]
        return last.to_grade.is_below(self.stated) and is_long_after(last.day, self.stated_on)

    def _leads_to(self, change: GradeChange) -> bool:
        """A staff list may already show the grade to which someone is about to rise."""
        is_ahead = self.stated is change.to_grade and change.from_grade.is_below(change.to_grade)
        return is_ahead or _starts_from(self.stated, change)


def new_misfits(before: Career, after: Career) -> list[Misfit]:
    """The misfits that an alteration would add. Those already on record must not stop it."""
    known = {misfit.change for misfit in before.misfits()}
    return [misfit for misfit in after.misfits() if misfit.change not in known]


def stated_grade_counts(stated: Grade, stated_on: date, earlier: Sequence[Step]) -> bool:
    """Whether the staff record's grade takes over from the changes before it, on the day it was stated.

    It does not where the staff list may only be behind those changes.
    """
    if not earlier:
        return False
    last = earlier[-1]
    if stated not in _grades_named(earlier):
        return not stated.is_below(last.to_grade)
    # A spell in this grade that ended long ago does not explain the grade, so there was a later promotion.
    was_a_spell = (
        len(earlier) > 1
        and earlier[-2].from_grade is last.to_grade
        and earlier[-2].to_grade is last.from_grade
        and last.to_grade.is_below(last.from_grade)
    )
    return was_a_spell and stated is last.from_grade and is_long_after(last.day, stated_on)


def is_long_after(changed_on: date, day: date) -> bool:
    """Whether a staff list of that day has had time to show a change of grade."""
    return add_months(changed_on, MONTHS_A_LIST_MAY_LAG) < day


def spell(first_day: date, last_day: date, from_grade: Grade, to_grade: Grade) -> list[GradeChange]:
    """The two changes of grade that make up an officiating spell."""
    return [
        GradeChange(first_day, from_grade, to_grade, officiating=True),
        GradeChange(last_day + timedelta(days=1), to_grade, from_grade),
    ]


def _repeats(misfit: Misfit) -> bool:
    """Whether it only gives a second date for the promotion before it."""
    return misfit.previous is not None and misfit.previous.to_grade is misfit.change.to_grade


def _follows(previous: GradeChange, change: GradeChange) -> bool:
    """After a spell whose end was never entered, the next change may start from either grade."""
    if previous.officiating and _starts_from(previous.from_grade, change):
        return True
    return _starts_from(previous.to_grade, change)


def _starts_from(grade: Grade, change: GradeChange) -> bool:
    # A staff list's date of promotion names no earlier grade, so an assistant's is assumed.
    is_assumed = grade is Grade.LPS and change.from_grade in ASSISTANTS and change.to_grade is Grade.LPG
    return is_assumed or _is_alike(grade, change.from_grade)


def _is_alike(grade: Grade, other: Grade) -> bool:
    """Lists often write ALP for SALP, and no rule tells the two apart."""
    return grade is other or {grade, other} == ASSISTANTS


def _grades_named(changes: Sequence[Step]) -> set[Grade]:
    return {grade for change in changes for grade in (change.from_grade, change.to_grade)}
