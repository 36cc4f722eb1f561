"""One person's dated records, as the rules read them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from operator import attrgetter, lt
from typing import NamedTuple

from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.network import Path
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

    @property
    def day(self) -> date:
        return day_of(self.departs)

    @property
    def is_timed(self) -> bool:
        return self.arrives is not None or self.departs % MINUTES_A_DAY != 0

    @property
    def said(self) -> tuple[object, ...]:
        """All but its number: two records with this equal say just the same."""
        return self[:-1]


departure = attrgetter("departs")

# From a tuple of all its fields, in half the time of `Run(...)`: for loops over a million.
run_from: Callable[[tuple[object, ...]], Run] = partial(tuple.__new__, Run)


def numbered_from(runs: Iterable[Run], numbers: Iterator[int]) -> list[Run]:
    return [
        run_from((departs, arrives, duty, path, line, opening, train, number))
        for (departs, arrives, duty, path, line, opening, train, _old), number in zip(
            runs, numbers, strict=False
        )
    ]


@dataclass(frozen=True)
class Promotion:
    day: date
    from_grade: Grade
    to_grade: Grade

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
    """Events and runs may stand in any order; promotions of one day are taken as they stand."""

    grade: Grade  # as the staff record stated it
    events: Sequence[Event] = ()
    runs: Sequence[Run] = ()
    graded_on: date = date.max  # when it was stated
    leavings: Sequence[Leaving] = ()

    def grade_on(self, day: date) -> Grade:
        """R16: from the promotions, however they came in. The staff record only fills their gaps."""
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
        """Not if what is next known of their grade shows that a promotion is missing from the records."""
        following = next((one.from_grade for one in self._ladder if one.day > day), None)
        return self.grade_on(day) in grades and (following is None or following in grades)

    @cached_property
    def _ladder(self) -> list[Promotion]:
        """In date order. A stated grade that the promotions until then do not lead past counts from then."""
        promotions = sorted((one for one in self.events if isinstance(one, Promotion)), key=attrgetter("day"))
        before = [one for one in promotions if one.day <= self.graded_on]
        named = {grade for one in before for grade in (one.from_grade, one.to_grade)}
        if before and self.grade not in named and not self.grade.is_below(before[-1].to_grade):
            promotions.insert(len(before), Promotion(self.graded_on, self.grade, self.grade))
        return promotions


def in_order(runs: Sequence[Run]) -> list[Run]:
    """By departure, and the same whatever order they came in."""
    departures = list(map(departure, runs))
    if all(map(lt, departures, departures[1:])):  # as they nearly always are
        return list(runs)
    return sorted(runs, key=_tie_break if len(set(departures)) < len(runs) else departure)


def _tie_break(run: Run) -> tuple[object, ...]:
    # Work comes before learning, so that a doubt never hides a breach; then the fuller record first.
    gaps = (run.arrives is None) + (run.line is None)
    return (
        run.departs,
        run.duty is not Duty.WORKING,
        gaps,
        run.path.stations,
        run.line or "",
        run.train or "~",
    )
