"""What one person knows of one stretch, and what R2 to R4 make of that on a date."""

from datetime import date, timedelta
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.books.road import Band, RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import add_months
from crewtrack.rules.debt import Debt, Runs
from crewtrack.rules.editions import Edition, Scale
from crewtrack.rules.network import Track
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import ChangeKind, State


class Lesson(NamedTuple):
    """A learning run over a stretch that was not known."""

    day: date
    up: bool
    by_night: bool
    line: str | None
    must_declare: bool = True  # whether a declaration would be due if learning ended with it (R5)


class LineDebt(NamedTuple):
    line: str
    waived_from: date | None

    def stands(self, day: date) -> bool:
        return self.waived_from is None or day < self.waived_from


class Reset(NamedTuple):
    day: date
    change: ChangeKind | None  # none: by promotion


class Case(Enum):
    """The rows of R3's table. Every band between the first and the last is medium."""

    FIRST_LEARNING = "first_learning"
    SHORT_ABSENCE = "short_absence"
    MEDIUM_ABSENCE = "medium_absence"
    LONG_ABSENCE = "long_absence"

    def scale(self, edition: Edition) -> Scale:
        scale: Scale = getattr(edition, self.value)
        return scale


@lru_cache(maxsize=1 << 13)
def valid_until(last_run: date, book: RuleBook = DEFAULT_BOOK) -> date:
    """The last day on which a road is known: the book's period after the last run over it (R2).

    Each day is judged by its own edition, so a slip that alters the period alters it for roads that are
    still known. It brings back none that has lapsed.
    """
    until = book.edition_on(last_run).valid_for.after(last_run)
    for edition in book.editions[1:]:
        if last_run < edition.start <= until + timedelta(1):
            until = max(edition.start - timedelta(1), edition.valid_for.after(last_run))
    return until


class Knowledge(NamedTuple):
    last_run: date | None = None  # while known
    lessons: tuple[Lesson, ...] = ()
    undeclared_since: date | None = None
    declared_on: date | None = None  # kept in case learning ends later that same day
    extra: Runs = Runs()
    line_debts: tuple[LineDebt, ...] = ()
    reset: Reset | None = None

    def is_known(self, day: date, book: RuleBook = DEFAULT_BOOK) -> bool:
        return self.last_run is not None and day <= valid_until(self.last_run, book)

    def lapses_between(self, day: date, later: date, book: RuleBook) -> bool:
        return self.is_known(day, book) and not self.is_known(later, book)

    def state(self, day: date, book: RuleBook = DEFAULT_BOOK) -> State:
        if self.last_run is None:
            return State.NOT_LEARNT
        if day > valid_until(self.last_run, book):
            return State.LAPSED
        if any(self.extra) or (self.line_debts and self.new_lines_owed(day)):
            return State.EXTRA_DUE
        return State.DECLARATION_DUE if self.undeclared_since else State.CURRENT

    def new_lines_owed(self, day: date) -> set[str]:
        return {debt.line for debt in self.line_debts if debt.stands(day)}

    def lessons_that_count(self, day: date, settings: Settings) -> tuple[Lesson, ...]:
        """The learning runs that still count on that day. They fade like any knowledge (R4)."""
        months = settings.learning_run_months
        return tuple(lesson for lesson in self.lessons if day <= add_months(lesson.day, months))

    def band(self, day: date, settings: Settings) -> Band | None:
        """The row of the table for their time away, or None if the stretch was never known (R3).

        Time away stops at the earliest learning run that still counts (R4).
        """
        if self.last_run is None:
            return None
        lessons = self.lessons_that_count(day, settings)
        return settings.book.edition_on(day).band(self.last_run, lessons[0].day if lessons else day)

    def case(self, day: date, settings: Settings) -> Case:
        band = self.band(day, settings)
        bands = settings.book.edition_on(day).bands
        cases = {None: Case.FIRST_LEARNING, bands[-1]: Case.LONG_ABSENCE, bands[0]: Case.SHORT_ABSENCE}
        return cases.get(band, Case.MEDIUM_ABSENCE)

    def learning_owed(self, track: Track, day: date, settings: Settings) -> Debt:
        """The learning runs that R3 still asks for, without any extra trips."""
        if self.is_known(day, settings.book):
            return Debt()
        band = self.band(day, settings)
        asked = band.asked if band else settings.book.edition_on(day).first_learning
        runs = Runs.for_trips(asked.trips[track.territory], settings)
        nights = Runs.for_trips(asked.night_trips[track.territory], settings)
        lines = set() if band else set(track.extra_lines)
        for lesson in self.lessons_that_count(day, settings):
            runs = runs.after(lesson.up)
            if lesson.by_night:
                nights = nights.after(lesson.up)
            lines -= {lesson.line}
        return Debt(runs.at_least(nights), nights, tuple(sorted(lines)))


NOTHING = Knowledge()
