"""One person's dated records, as the rules read them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from operator import attrgetter
from typing import NamedTuple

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


departure = attrgetter("departs")

# From a tuple of all its fields, in half the time of `Run(...)`: for loops over a million.
run_from: Callable[[tuple[object, ...]], Run] = partial(tuple.__new__, Run)


@dataclass(frozen=True)
class Promotion:
    day: date
    from_grade: Grade
    to_grade: Grade

    @property
    def resets_knowledge(self) -> bool:
        """R7: becoming a goods loco pilot, unless from a grade at or above it."""
        return self.to_grade is Grade.LPG and self.from_grade not in (Grade.LPG, Grade.LPP, Grade.LPM)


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


@dataclass(frozen=True)
class History:
    """Events and runs may stand in any order."""

    grade: Grade  # today's
    events: Sequence[Event] = ()
    runs: Sequence[Run] = ()

    def grade_on(self, day: date) -> Grade:
        promotions = sorted(
            (event for event in self.events if isinstance(event, Promotion)), key=lambda event: event.day
        )
        past = [promotion for promotion in promotions if promotion.day <= day]
        if past:
            return past[-1].to_grade
        return promotions[0].from_grade if promotions else self.grade

    def surely_an_assistant_on(self, day: date) -> bool:
        """Not if today's grade shows that a promotion is missing from the records."""
        promoted_since = any(isinstance(event, Promotion) and event.day > day for event in self.events)
        return self.grade_on(day) in ASSISTANTS and (promoted_since or self.grade in ASSISTANTS)


def in_order(runs: Sequence[Run]) -> list[Run]:
    """By departure, and the same whatever order they came in."""
    tied = len(set(map(departure, runs))) < len(runs)
    return sorted(runs, key=_tie_break if tied else departure)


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
