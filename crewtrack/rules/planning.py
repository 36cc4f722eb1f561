"""The fewest learning runs that clear what a person owes on a section, and the days to make them on.

Each run is chosen by asking the engine what would still be owed after the runs before it, so a
proposal cannot disagree with a verdict, even where a lesson fades or a road lapses along the way.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.absences import Absence, absence_on
from crewtrack.rules.bookings import Booking, clash
from crewtrack.rules.debt import Debt
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.memory import groups_over
from crewtrack.rules.network import Section, spans
from crewtrack.rules.verdicts import judge

DAYS_AHEAD = 2 * 366


@dataclass(frozen=True)
class Diary:
    """A person's absences and bookings, and the days in which they serve in the lobby."""

    absences: Sequence[Absence] = ()
    booked: Sequence[Booking] = ()
    last_day: date | None = None  # if they will retire or be transferred
    first_day: date | None = None  # if they have yet to join
    recent: Sequence[Booking] = ()  # booked runs that are made or past: they call for rest, and earn no more
    closed: Collection[date] = ()  # further days on which nothing may be planned

    def serves_on(self, day: date) -> bool:
        """Whether they are in service in this lobby on that day."""
        return (self.first_day or day) <= day <= (self.last_day or day)

    def free_days(self, start: date) -> Iterator[date]:
        """The days from `start` on which they are present and have nothing booked."""
        taken = {*self.closed, *(booking.day for booking in self.booked)}
        for day in (start + timedelta(days=ahead) for ahead in range(DAYS_AHEAD)):
            if self.serves_on(day) and day not in taken and not absence_on(self.absences, day):
                yield day


class _Need(NamedTuple):
    """What is owed between two positions on the section, with UP and DOWN as the section has them."""

    first: int
    last: int
    debt: Debt
    learning: Debt  # R3's share of it
    is_fading: bool  # known, but not for long

    def asks_for(self, up: bool) -> bool:
        return self.debt.runs.asks_for(up)

    def must_be_by_night(self, up: bool) -> bool:
        """Whether the next run that way must be by night. Night runs come after the day runs."""
        runs = self.learning.runs
        nights = self.learning.nights
        left, by_night = (runs.up, nights.up) if up else (runs.down, nights.down)
        return 0 < left <= by_night or 0 < runs.total <= nights.either


def propose(
    forecast: Forecast, section: Section, diary: Diary, start: date, keep_until: date
) -> list[Booking] | None:
    """The fewest runs that clear the section, or None if there are too few free days.

    Runs booked already count as made. A road that would lapse by `keep_until` gets a run too.
    """
    on_this_road = [booking for booking in diary.booked if booking.path.stretches & section.path.stretches]
    start = max([start, *(booking.day for booking in on_this_road)])
    planner = _Planner(forecast, section, on_this_road, keep_until)
    if not planner.needs([], start):
        return []
    plan: list[Booking] = []
    for day in diary.free_days(start):
        plan += planner.runs_of(day, plan)
        if planner.clears(plan, day):
            return planner.pruned(plan)
    return None


@dataclass(frozen=True)
class _Planner:
    forecast: Forecast
    section: Section
    booked: Sequence[Booking]
    keep_until: date

    def needs(self, plan: Sequence[Booking], day: date) -> list[_Need]:
        railway = self.forecast.railway
        path = self.section.path
        memory = self.forecast.on(day, [*self.booked, *plan])
        found = []
        beyond = self.keep_until + timedelta(days=1)
        for knowledge, members in groups_over(memory.groups, path.stretches):
            for track, of_that_track in railway.tracks_on(day).items():
                for first, last, forward in spans(path, members & of_that_track):
                    debt = judge(knowledge, track, day, railway.settings).debt
                    learning = knowledge.learning_owed(track, day, railway.settings)
                    if not forward:
                        debt = debt.turned()
                        learning = learning.turned()
                    is_fading = not plan and knowledge.lapses_between(day, beyond, railway.settings.book)
                    if is_fading or not debt.is_paid:
                        found.append(_Need(first, last, debt, learning, is_fading))
        return found

    def clears(self, plan: Sequence[Booking], day: date) -> bool:
        return all(need.debt.is_paid for need in self.needs(plan, day))

    def runs_of(self, day: date, plan: Sequence[Booking]) -> list[Booking]:
        """The runs for one day: one run, and the run back if both are by day."""
        needs = self.needs(plan, day)
        if not needs:
            return []
        out = self._next_run(needs, day, plan)
        # Where any direction will do, the order decides which run pays an extra trip, and a day's
        # runs may be recorded without their times.
        order_matters = any(need.learning.runs.either and need.debt != need.learning for need in needs)
        if out.by_night or order_matters or not (needs := self.needs([*plan, out], day)):
            return [out]
        back = self._next_run(needs, day, [*plan, out])
        return [out] if back.by_night or clash(back, [out]) else [out, back]

    def pruned(self, plan: list[Booking]) -> list[Booking]:
        """The plan without runs that later ones made needless, such as those that fade in a long absence."""
        while len(plan) > 1:
            shorter = ([*plan[:spare], *plan[spare + 1 :]] for spare in range(len(plan)))
            enough = next((runs for runs in shorter if self.clears(runs, runs[-1].day)), None)
            if enough is None:
                break
            plan = enough
        return plan

    def _next_run(self, needs: Sequence[_Need], day: date, plan: Sequence[Booking]) -> Booking:
        up = self._goes_up(needs, plan)
        line = min((line for need in needs for line in need.debt.lines), default=None)
        served = [need for need in needs if need.asks_for(up) or line in need.debt.lines or need.is_fading]
        first = min(need.first for need in served)
        last = max(need.last for need in served)
        stations = self.section.path.stations[first : last + 1]
        path = self.forecast.railway.network.path(stations if up else stations[::-1])
        by_night = any(need.must_be_by_night(up) for need in served)
        return Booking(day, self.section.name, path, by_night, line)

    def _goes_up(self, needs: Sequence[_Need], plan: Sequence[Booking]) -> bool:
        """Whether the next run goes UP. It goes back the way they came, unless only the other way is owed."""
        up = any(need.debt.runs.up for need in needs)
        down = any(need.debt.runs.down for need in needs)
        if up != down:
            return up
        position = self.section.path.stations.index
        return not plan or position(plan[-1].path.start) > position(plan[-1].path.end)
