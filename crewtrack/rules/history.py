"""One person's dated records, as the rules read them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from operator import attrgetter, lt
from typing import Any, NamedTuple

from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.network import Path
from crewtrack.rules.promotions import stated_grade_counts
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty


class Run(NamedTuple):
    departs: Minute
    arrives: Minute | None
    duty: Duty
    path: Path
    line: str | None = None
    opening: bool = False  # R11: a working run taken on trust
    train: str | None = None
    id: int = 0
    signed_on: bool = False  # the departure was missing, and `departs` is when the duty began
    # Other records of the same journey that are just as full and give other times (R14). Never stored.
    rivals: tuple["Run", ...] = ()

    @property
    def day(self) -> date:
        return day_of(self.departs)

    @property
    def is_timed(self) -> bool:
        return self.arrives is not None or self.departs % MINUTES_A_DAY != 0

    @property
    def said(self) -> tuple[object, ...]:
        """What the record says. Two records with this equal differ in their numbers alone."""
        return *self[:_ID_PLACE], self.signed_on

    def is_by_night(self, settings: Settings) -> bool:
        """Whether the run is proved to be by night (R3): by its own times, and by those of its rivals.

        A sign-on time says nothing of when the train left, so then only the arrival can prove it.
        """
        under_way_from = self.arrives - 1 if self.signed_on and self.arrives else self.departs
        if not settings.is_by_night(under_way_from, self.arrives):
            return False
        return all(rival.is_by_night(settings) for rival in self.rivals)


_ID_PLACE = Run._fields.index("id")

departure = attrgetter("departs")

# Makes a run from a tuple of every field, in half the time of `Run(...)`: for loops over a million.
run_from_every_field: Callable[[tuple[object, ...]], Run] = partial(tuple.__new__, Run)


def run_from(fields: tuple[Any, ...]) -> Run:
    """Makes a run from a tuple of its first fields."""
    return Run(*fields)


def numbered_from(runs: Iterable[Run], numbers: Iterator[int]) -> list[Run]:
    """The same runs, each with the next of these numbers as its `id`."""
    return [
        run_from_every_field((departs, arrives, duty, path, line, opening, train, number, signed_on, rivals))
        for (departs, arrives, duty, path, line, opening, train, _old, signed_on, rivals), number in zip(
            runs, numbers, strict=False
        )
    ]


@dataclass(frozen=True)
class Promotion:
    day: date
    from_grade: Grade
    to_grade: Grade
    in_doubt: bool = False  # a staff list gave it, and nobody has settled that yet

    @property
    def resets_knowledge(self) -> bool:
        """Under the default book. See `BookEdition.resets`."""
        return DEFAULT_BOOK.edition_on(self.day).resets(self.from_grade, self.to_grade)


@dataclass(frozen=True)
class OpeningEntry:
    day: date
    path: Path


@dataclass(frozen=True)
class Declaration:
    day: date
    path: Path


@dataclass(frozen=True)
class ExtraOrder:
    day: date
    path: Path
    trips: int


Event = Promotion | OpeningEntry | Declaration | ExtraOrder


class Leaving(NamedTuple):
    """The end of a spell in service."""

    last_day: date
    back_on: date | None = None  # if re-engaged

    def keeps_out(self, day: date) -> bool:
        return self.last_day < day < (self.back_on or date.max)


@dataclass(frozen=True)
class History:
    """One person's records. They may be in any order, but promotions of one day are taken as listed."""

    grade: Grade  # as the staff record stated it
    events: Sequence[Event] = ()
    runs: Sequence[Run] = ()
    graded_on: date = date.max  # when it was stated
    leavings: Sequence[Leaving] = ()

    def grade_on(self, day: date) -> Grade:
        """The grade on that day, from the promotions. The staff record only fills their gaps (R16)."""
        past = [promotion for promotion in self._ladder if promotion.day <= day]
        if past:
            return past[-1].to_grade
        return self._ladder[0].from_grade if self._ladder else self.grade

    @property
    def grade_changes(self) -> list[date]:
        return [promotion.day for promotion in self._ladder]

    def surely_an_assistant_on(self, day: date) -> bool:
        return self.surely_among(ASSISTANTS, day)

    def surely_among(self, grades: Collection[Grade], day: date) -> bool:
        """Whether their grade that day is surely one of these.

        It is not if a doubt is open about it, or if their next promotion shows that one is missing.
        """
        past = [promotion for promotion in self._ladder if promotion.day <= day]
        if past and past[-1].in_doubt and past[-1].from_grade not in grades:
            return False
        following = next((promotion.from_grade for promotion in self._ladder if promotion.day > day), None)
        return self.grade_on(day) in grades and (following is None or following in grades)

    @cached_property
    def _ladder(self) -> list[Promotion]:
        """The changes of grade in date order, with the stated grade where no promotion explains it."""
        promotions = sorted(
            (event for event in self.events if isinstance(event, Promotion)), key=attrgetter("day")
        )
        before = [promotion for promotion in promotions if promotion.day <= self.graded_on]
        if stated_grade_counts(self.grade, self.graded_on, before):
            promotions.insert(len(before), Promotion(self.graded_on, self.grade, self.grade))
        return promotions


def in_order(runs: Sequence[Run]) -> list[Run]:
    """The runs sorted by departure. The result is the same whatever order they came in."""
    departures = list(map(departure, runs))
    if all(map(lt, departures, departures[1:])):  # as they nearly always are
        return list(runs)
    return sorted(runs, key=_tie_break if len(set(departures)) < len(runs) else departure)


def _tie_break(run: Run) -> tuple[object, ...]:
    # Work comes before learning, so that a doubt never hides a breach; then the fuller record first.
    gaps = [run.arrives, run.line].count(None)
    return (
        run.departs,
        run.duty is not Duty.WORKING,
        gaps,
        run.path.stations,
        run.line or "",
        run.train or "~",
    )
