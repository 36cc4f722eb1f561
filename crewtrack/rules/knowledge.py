"""What one person knows of one stretch, and what R2 to R4 make of that on a date."""

from datetime import date
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.dates import add_months
from crewtrack.rules.debt import Debt, Runs
from crewtrack.rules.editions import Edition, Scale, edition_on
from crewtrack.rules.network import Track
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import ChangeKind, State


class Lesson(NamedTuple):
    """A learning run over a stretch that was not known."""

    day: date
    up: bool
    by_night: bool
    line: str | None


class LineDebt(NamedTuple):
    line: str
    waived_from: date | None

    def stands(self, day: date) -> bool:
        return self.waived_from is None or day < self.waived_from


class Reset(NamedTuple):
    day: date
    change: ChangeKind | None  # none: by promotion


class Case(Enum):
    """The rows of R3's table."""

    FIRST_LEARNING = "first_learning"
    SHORT_ABSENCE = "short_absence"
    MEDIUM_ABSENCE = "medium_absence"
    LONG_ABSENCE = "long_absence"

    def scale(self, edition: Edition) -> Scale:
        scale: Scale = getattr(edition, self.value)
        return scale


@lru_cache(maxsize=1 << 13)
def valid_until(last_run: date) -> date:
    """R2."""
    return add_months(last_run, edition_on(last_run).valid_months)


class Knowledge(NamedTuple):
    last_run: date | None = None  # while known
    lessons: tuple[Lesson, ...] = ()
    undeclared_since: date | None = None
    declared_on: date | None = None  # kept in case learning ends later that same day
    extra: Runs = Runs()
    line_debts: tuple[LineDebt, ...] = ()
    reset: Reset | None = None

    def is_known(self, day: date) -> bool:
        return self.last_run is not None and day <= valid_until(self.last_run)

    def state(self, day: date) -> State:
        if self.last_run is None:
            return State.NOT_LEARNT
        if day > valid_until(self.last_run):
            return State.LAPSED
        if any(self.extra) or (self.line_debts and self.new_lines_owed(day)):
            return State.EXTRA_DUE
        return State.DECLARATION_DUE if self.undeclared_since else State.CURRENT

    def new_lines_owed(self, day: date) -> set[str]:
        return {debt.line for debt in self.line_debts if debt.stands(day)}

    def lessons_that_count(self, day: date, settings: Settings) -> tuple[Lesson, ...]:
        """R4: a learning run fades like any knowledge."""
        months = settings.learning_run_months
        return tuple(lesson for lesson in self.lessons if day <= add_months(lesson.day, months))

    def case(self, day: date, settings: Settings) -> Case:
        """R3 and R4: time away stops at the earliest learning run that still counts."""
        if self.last_run is None:
            return Case.FIRST_LEARNING
        lessons = self.lessons_that_count(day, settings)
        back_on = lessons[0].day if lessons else day
        edition = edition_on(day)
        if back_on < add_months(self.last_run, edition.medium_from_months):
            return Case.SHORT_ABSENCE
        if back_on <= add_months(self.last_run, edition.long_after_months):
            return Case.MEDIUM_ABSENCE
        return Case.LONG_ABSENCE

    def learning_owed(self, track: Track, day: date, settings: Settings) -> Debt:
        """What R3 still asks, extra trips apart."""
        if self.is_known(day):
            return Debt()
        case = self.case(day, settings)
        scale = case.scale(edition_on(day))
        runs = Runs.for_trips(scale.trips(track.territory), settings)
        nights = Runs.for_trips(scale.by_night, settings)
        lines = set(track.extra_lines) if case is Case.FIRST_LEARNING else set()
        for lesson in self.lessons_that_count(day, settings):
            runs = runs.after(lesson.up)
            if lesson.by_night:
                nights = nights.after(lesson.up)
            lines -= {lesson.line}
        return Debt(runs.at_least(nights), nights, tuple(sorted(lines)))


NOTHING = Knowledge()
