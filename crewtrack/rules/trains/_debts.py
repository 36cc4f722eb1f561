"""What one person owes on some sections, in one span of a plan's days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from crewtrack.rules.bookings import Booking
from crewtrack.rules.delay import next_rise
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Section, Stretches, union
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._learner import Chance, Learner
from crewtrack.rules.verdicts import Portion, portions


@dataclass(frozen=True)
class Debts:
    """Runs that are booked on these roads count as made, even where they come later than the new ones."""

    person: Learner
    sections: Sequence[Section]
    chance: Chance
    keep_until: date | None = None  # a known road that would lapse by then is owed a run too

    @cached_property
    def road(self) -> Stretches:
        return union(section.path.stretches for section in self.sections)

    @cached_property
    def memory(self) -> Memory:
        """What they know at the start of the chance, together with what the booked runs will teach."""
        return self.person.forecast.on(self._last_booked_day, self.person.diary.booked)

    def portions_of(self, section: Section) -> list[Portion]:
        return portions(self.memory, section, self.chance.first_day, self.person.forecast.railway)

    def still_owed(self) -> "Debts":
        """The same, without the sections that need no run."""
        owing = [section for section in self.sections if any(map(self._needs_run, self.portions_of(section)))]
        return self if len(owing) == len(self.sections) else replace(self, sections=owing)

    def each_section(self) -> list["Debts"]:
        return [replace(self, sections=[section]) for section in self.sections]

    @property
    def runs(self) -> int:
        """The fewest runs that could pay all of it."""
        return sum(
            max(portion.verdict.debt.runs.total for portion in self.portions_of(section))
            for section in self.sections
        )

    @property
    def first_rise(self) -> date:
        """The first day on which more would be owed if nothing were done; `date.max` if there is none."""
        rises = (
            next_rise(self.memory, section, portion, self.chance.first_day, self.person.forecast.railway)
            for section in self.sections
            for portion in self.portions_of(section)
        )
        return min((rise.day for rise in rises if rise), default=date.max)

    def are_paid_by(self, runs: Sequence[Booking]) -> bool:
        """The rule engine's verdict on these runs, together with those booked already."""
        forecast = self.person.forecast
        day = max(runs[-1].day, self._last_booked_day)
        memory = forecast.on(day, [*self.person.diary.booked, *runs])
        return all(
            portion.verdict.debt.is_paid
            for section in self.sections
            for portion in portions(memory, section, day, forecast.railway)
        )

    @cached_property
    def _last_booked_day(self) -> date:
        booked = (
            run.day
            for run in self.person.diary.booked
            if run.duty is not Duty.SPARE
            and run.path.stretches & self.road
            and run.day < self.chance.reset_on
        )
        return max([self.chance.first_day, *booked])

    def _needs_run(self, portion: Portion) -> bool:
        is_fading = self.keep_until and (portion.verdict.valid_until or date.max) <= self.keep_until
        return bool(is_fading) or not portion.verdict.debt.is_paid
