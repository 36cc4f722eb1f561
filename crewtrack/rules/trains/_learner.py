"""One person as a plan sees them, and what the records say of their coming days."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from crewtrack.rules.absences import absence_on
from crewtrack.rules.clearance import clearance_from_memory
from crewtrack.rules.fitness import Papers, automatic_bars, duty_bars
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.history import ExtraOrder, Promotion
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.memory import Memory, changed
from crewtrack.rules.network import Section, Stretches, union
from crewtrack.rules.planning import Diary
from crewtrack.rules.railway import Renewal
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import ChangeKind, Duty
from crewtrack.rules.trains._groups import Group, group_of
from crewtrack.rules.trains._time_away import dates_away, dates_between
from crewtrack.rules.transitions import kept_alive

_A_DAY = timedelta(days=1)
# A working run needs a rest before it, and a train to work. One day would seldom give both.
_DAYS_TO_KEEP_A_ROAD = 2
# A road is not worth learning if it becomes new again sooner than this.
_LEAST_USE = timedelta(days=7)
_CHANGES_THAT_ADD_RUNS = (ChangeKind.NEW_LINE, ChangeKind.AUTOMATIC)


def _clear_papers(_day: date) -> Papers:
    return Papers()


class Learner(NamedTuple):
    """A member of the running staff, with the sections that they must know."""

    member: Member
    sections: Sequence[Section]
    forecast: Forecast
    diary: Diary
    papers_on: Callable[[date], Papers] = _clear_papers


class Chance(NamedTuple):
    """A span of days in which to pay what is owed on the first of them."""

    first_day: date
    last_day: date
    reset_on: date = date.max  # when a promotion or a change to the line next makes the road new
    wanted_by: date | None = None  # the last day of a spell of officiating


class _Lapses(NamedTuple):
    keeping_days: dict[str, list[date]]  # by section: the days to leave free for a working run
    unavoidable: list[tuple[date, Stretches]]  # the first day on which each road is no longer known


class Prospects:
    """What will happen to one person in the days of a plan, going by the records and bookings."""

    def __init__(self, person: Learner, home: str, first_day: date, last_day: date) -> None:
        self._person = person
        self._home = home
        self._first_day = first_day
        self._last_day = last_day
        self._railway = person.forecast.railway
        self._book = self._railway.settings.book
        self._can_work: dict[date, bool] = {}

    def group_on(self, day: date) -> Group | None:
        """Their group on that day, or None if they are not then among the lobby's running staff."""
        if not self._person.diary.serves_on(day):
            return None
        return group_of(self._person.forecast.history.grade_on(day))

    @cached_property
    def barred_days(self) -> dict[date, str]:
        """The days on which a test or a certificate bars them from all duty, each with the reason."""
        bars = {day: duty_bars(papers, day) for day, papers in self._papers.items()}
        return {day: found[0].text for day, found in bars.items() if found}

    @cached_property
    def days_barred_from_automatic(self) -> dict[date, str]:
        """The days on which a test bars them from automatic stretches, each with the reason."""
        bars = {day: automatic_bars(papers, day) for day, papers in self._papers.items()}
        return {day: found[0].text for day, found in bars.items() if found}

    @property
    def keeping_days(self) -> dict[str, list[date]]:
        """By section: the last days on which a working run can still keep a road that is about to lapse."""
        return self._lapses.keeping_days

    def can_work_on(self, day: date) -> bool:
        """Whether they could work some section that day, so that the lobby would miss them.

        A road counts as kept if there is a day on which to keep it. Learning that is only booked
        or planned does not count, so that booking a plan never changes its own figures.
        """
        if day not in self._can_work:
            lost = union(road for lost_on, road in self._lapses.unavoidable if lost_on <= day)
            memory = self._person.forecast.on(day)

            def keep(knowledge: Knowledge) -> Knowledge:
                return kept_alive(knowledge, day) if knowledge.last_run else knowledge

            kept = Memory(changed(memory.groups, self._known_at_first & ~lost, keep))
            papers = self._person.papers_on(day)
            clearance = clearance_from_memory(self._person.sections, kept, papers, day, self._railway)
            self._can_work[day] = not clearance.cannot_work
        return self._can_work[day]

    def chances(self, section: Section) -> Iterator[Chance]:
        """A chance for each day on which a debt on the section can begin or change, earliest first."""
        road = section.path.stretches
        resets = self._reset_days(road)
        opening = max(self._first_day, self._person.diary.first_day or date.min)
        turning_days = {opening, *resets, *self._days_that_add_runs(road)}
        for first_day in sorted(day for day in turning_days if opening <= day <= self._last_day):
            reset_on = min((day for day in resets if day > first_day), default=date.max)
            last_day = min(self._last_day, reset_on - _LEAST_USE)
            yield Chance(first_day, last_day, reset_on, self._end_of_officiating(first_day, last_day))

    @cached_property
    def _papers(self) -> dict[date, Papers]:
        days = dates_between(self._first_day, self._last_day)
        return {day: self._person.papers_on(day) for day in days if self._person.diary.serves_on(day)}

    @cached_property
    def _promotions(self) -> list[Promotion]:
        return [event for event in self._person.forecast.history.events if isinstance(event, Promotion)]

    def _reset_days(self, road: Stretches) -> set[date]:
        days = {
            promotion.day
            for promotion in self._promotions
            if promotion.day >= self._first_day
            and self._book.edition_on(promotion.day).resets(promotion.from_grade, promotion.to_grade)
        }
        renewals = (effect for effect in self._railway.effects if isinstance(effect, Renewal))
        return days | {renewal.day for renewal in renewals if renewal.stretches & road}

    def _days_that_add_runs(self, road: Stretches) -> Iterator[date]:
        for event in self._person.forecast.history.events:
            if isinstance(event, ExtraOrder) and event.path.stretches & road:
                yield event.day
        for change in self._railway.changes:
            if change.kind in _CHANGES_THAT_ADD_RUNS and change.path.stretches & road:
                yield change.day
        for lost_on, lost in self._lapses.unavoidable:
            if lost & road:
                yield lost_on

    def _end_of_officiating(self, first_day: date, last_day: date) -> date | None:
        ends = (
            promotion.day - _A_DAY
            for promotion in self._promotions
            if promotion.to_grade.is_below(promotion.from_grade) and first_day < promotion.day <= last_day
        )
        return min(ends, default=None)

    @cached_property
    def _known_at_first(self) -> Stretches:
        return self._known(self._person.forecast.on(self._first_day), self._first_day)

    def _known(self, memory: Memory, day: date) -> Stretches:
        return union(road for knowledge, road in memory.groups.items() if knowledge.is_known(day, self._book))

    @cached_property
    def _lapses(self) -> _Lapses:
        lapses = _Lapses({}, [])
        for lost_on, lapsing in self._lapsing_roads():
            free_days = [day for day in self._days_free_to_work if day < lost_on]
            if not free_days:
                lapses.unavoidable.append((lost_on, lapsing))
                continue
            for section in self._person.sections:
                if section.path.stretches & lapsing:
                    lapsing &= ~section.path.stretches
                    taken = {day for days in lapses.keeping_days.values() for day in days}
                    own = [day for day in free_days if day not in taken] or free_days
                    lapses.keeping_days.setdefault(section.name, []).extend(own[-_DAYS_TO_KEEP_A_ROAD:])
        return lapses

    def _lapsing_roads(self) -> Iterator[tuple[date, Stretches]]:
        """Each day on which roads would lapse if only the booked runs were made, with those roads."""
        known_yesterday = 0
        for day in dates_between(self._first_day, self._last_day + _A_DAY):
            memory = self._person.forecast.on(day, self._person.diary.booked)
            known = self._known(memory, day)
            not_reset = union(road for knowledge, road in memory.groups.items() if knowledge.last_run)
            if lapsing := known_yesterday & ~known & not_reset:
                yield day, lapsing
            known_yesterday = known

    @cached_property
    def _days_free_to_work(self) -> list[date]:
        diary = self._person.diary
        learning = dates_away([run for run in diary.booked if run.duty is not Duty.WORKING], self._home)
        return [
            day
            for day in dates_between(self._first_day, self._last_day)
            # Until a transfer here, their old lobby can still give them the run.
            if day <= (diary.last_day or day)
            and day not in learning
            and day not in self.barred_days
            and not absence_on(diary.absences, day)
        ]
