"""The search for one person's itinerary: no debt risen if that can be, then fewest dates away, then soonest.

It is Dijkstra's search, over where the person is, when, and what they still owe. Three things keep
it short, each at a small risk of missing the best. A spell may begin with only some of the trains.
Only so many ways of reaching one place with one debt are followed. In a long itinerary, the ways
that have fallen behind the best are dropped. It always ends, because it gives up after `_MOST_STEPS`.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.trains.ledger import Ledger, Payment
from crewtrack.rules.trains.rides import LikeRides, Ride, Rides
from crewtrack.rules.trains.travel import Limits, Window

SHORT_ITINERARY_RUNS = 4
# Steps are counted rather than seconds, so that every computer makes the same plan.
_MOST_STEPS = 400_000
_A_WEEK = 7 * MINUTES_A_DAY
_TIME_TO_SPARE = 2 * MINUTES_A_DAY  # with more than this left, the way home is not checked
_LONGEST_USEFUL_TOUR = 3  # dates; with fewer left before a date at home is due, taking it early is tried


class _Effort(NamedTuple):
    minutes_apart: int  # of the trains tried as the first of a spell
    first_trains: int  # how many are tried from home; half as many when away
    ways_followed: int
    spare_days: int  # by which a way may be dearer than the cheapest to its place and balance


_THOROUGH = _Effort(90, 14, 14, 1)
_QUICK = _Effort(180, 8, 4, 1)


class _Arrival(NamedTuple):
    """The end of an itinerary so far. The first five fields order the search."""

    rises: int
    days: int
    at: Minute
    runs: int
    serial: int
    station: str
    entry: int  # of the ledger
    spell_began: Minute
    window: Window
    away_since: int  # the ordinal of the first of the dates away in a row
    trail: "tuple[_Arrival, Ride, Payment] | None"


class _Option(NamedTuple):
    """A ride that could come next."""

    ride: Ride
    spell_began: Minute
    window: Window


class ItinerarySearch:
    """One search, for one person and one ledger of what they owe."""

    def __init__(
        self,
        ledger: Ledger,
        rides: Rides,
        stations: Sequence[str],
        free: Sequence[Window],
        limits: Limits,
        has_room: Callable[[Ride], bool],
        also_away: Collection[date] = (),
    ) -> None:
        """The first of the stations is home, and runs go only between these stations.

        `also_away` has the dates that the person's other bookings take.
        """
        self._ledger = ledger
        self._rides = rides
        self._home = stations[0]
        self._free = free
        self._limits = limits
        self._has_room = has_room
        self._also_away = {day.toordinal() for day in also_away}
        self._from = {
            start: [alike for end in stations if end != start for alike in rides.between(start, end)]
            for start in stations
        }
        self._reached_from = {start: {way.path.end for way in ways} for start, ways in self._from.items()}
        first_day = free[0].opens // MINUTES_A_DAY if free else rides.first_day.toordinal()
        self._is_short = ledger.balance(0, first_day).runs_left <= SHORT_ITINERARY_RUNS
        self._effort = _THOROUGH if self._is_short else _QUICK
        self._serials = count()
        self._steps = 0
        self._runs_behind = 0
        self._dropped_a_laggard = False
        self._followed: dict[tuple[str, int, Window, int], list[_Arrival]] = defaultdict(list)
        self._firsts: dict[object, list[_Option]] = {}
        self._queued: dict[tuple[str, int, Window, int], tuple[int, set[tuple[int, Minute, Minute]]]] = {}
        self._least_left: dict[tuple[int, int, Window], int] = {}
        self._due_home: dict[int, Minute] = {}
        self._ways_home: dict[tuple[str, Minute, Minute, Minute], bool] = {}

    @property
    def gave_up(self) -> bool:
        """Whether the search stopped at its limit of steps, with ways still untried."""
        return self._steps > _MOST_STEPS

    def best(self) -> list[tuple[Ride, Payment]] | None:
        """The best itinerary found, or None.

        A long one is sought greedily, and then more widely if that fails or lets a debt rise.
        """
        end = self._search(runs_behind=0)
        if self._dropped_a_laggard and (end is None or end.rises > self._rises_already()):
            end = min(filter(None, (end, self._search(runs_behind=2))), default=None)
        return _unwound(end) if end else None

    def _rises_already(self) -> int:
        """The rises that come before the person's first free day, which no search can avoid."""
        return self._ledger.balance(0, self._free[0].opens // MINUTES_A_DAY).rises

    def _search(self, runs_behind: int) -> _Arrival | None:
        self._runs_behind = runs_behind
        for noted in (self._followed, self._queued, self._least_left):
            noted.clear()
        waiting = [_Arrival(0, 0, 0, 0, -1, self._home, 0, 0, self._free[0], 0, None)] if self._free else []
        while waiting and not self.gave_up:
            here = heappop(waiting)
            if here.trail:
                left = self._ledger.balance(here.entry, here.at // MINUTES_A_DAY).runs_left
                if not left and here.station == self._home:
                    return here
                if self._lags(here, left):
                    self._dropped_a_laggard = True
                    continue
                if self._is_stranded(here):
                    continue
                self._note_lead(here, left)
                if not self._is_worth_following(here):
                    continue
            for onward in self._onward(here):
                heappush(waiting, onward)
        return None

    def _lags(self, here: _Arrival, left: int) -> bool:
        """Whether other ways have paid so much more, in as many days, that this one is dropped."""
        if self._is_short:
            return False
        today = self._least_left.get((here.rises, here.days, here.window), left)
        yesterday = self._least_left.get((here.rises, here.days - 1, here.window), left)
        return left > min(yesterday, today + self._runs_behind)

    def _note_lead(self, here: _Arrival, left: int) -> None:
        level = (here.rises, here.days, here.window)
        self._least_left[level] = min(left, self._least_left.get(level, left))

    def _is_stranded(self, here: _Arrival) -> bool:
        """Whether no train would bring them home in time. Such a way must not push out the others."""
        deadline = min(here.window.closes, self._due_home_by(here.away_since))
        if here.station == self._home or deadline - here.at > _TIME_TO_SPARE:
            return False
        key = (here.station, here.at, here.spell_began, deadline)
        if key not in self._ways_home:
            self._ways_home[key] = self._has_way_home(*key, may_change=True)
        return not self._ways_home[key]

    def _has_way_home(
        self, station: str, at: Minute, spell_began: Minute, deadline: Minute, *, may_change: bool
    ) -> bool:
        """Whether a train gets home by the deadline. From a station with no direct train, one may."""
        if self._home not in self._reached_from[station]:
            return True
        for alike in self._rides.between(station, self._home):
            if any(self._catchable(alike, at, spell_began, deadline)):
                return True
        for alike in self._from[station] if may_change else ():
            if alike.path.end != self._home:
                for ride, began in self._catchable(alike, at, spell_began, deadline):
                    if self._has_way_home(ride.path.end, ride.arrives, began, deadline, may_change=False):
                        return True
        return False

    def _catchable(
        self, alike: LikeRides, at: Minute, spell_began: Minute, deadline: Minute
    ) -> Iterator[tuple[Ride, Minute]]:
        """The rides that someone away may take and end by the deadline, each with its spell's start."""
        first = bisect_left(alike.departures, at + self._limits.minutes_between_runs)
        for ride in alike.rides[first : bisect_left(alike.departures, deadline)]:
            if ride.arrives > deadline:
                continue
            if ride.departs - at >= self._limits.rest_minutes(at_home=False):
                yield ride, ride.departs
            elif ride.arrives - spell_began <= 60 * self._limits.spell_hours:
                yield ride, spell_began

    def _due_home_by(self, away_since: int) -> Minute:
        """The last minute that someone away since that date may be out, before a date at home is due."""
        if away_since not in self._due_home:
            date_at_home = away_since + self._limits.dates_away_in_a_row
            while date_at_home in self._also_away:
                date_at_home -= 1
            self._due_home[away_since] = date_at_home * MINUTES_A_DAY - 1
        return self._due_home[away_since]

    def _away_since(self, here: _Arrival, leaves: int) -> int:
        """The first of the dates away in a row, for someone who leaves home again on that date."""
        while leaves - 1 in self._also_away:
            leaves -= 1
        follows_on = here.trail and leaves <= here.at // MINUTES_A_DAY + 1
        return here.away_since if follows_on else leaves

    def _is_worth_following(self, here: _Arrival) -> bool:
        """Whether no way that was followed already is at least as good in every respect."""
        followed = self._followed[here.station, here.entry, here.window, here.rises]
        if followed and here.days > followed[0].days + self._effort.spare_days:
            return False
        if sum(1 for other in followed if other.days == here.days) >= self._effort.ways_followed:
            return False
        at_home = here.station == self._home
        rested_by = here.at + self._limits.minutes_between_runs - self._limits.rest_minutes(at_home)
        for other in followed:
            waited = here.at // MINUTES_A_DAY - other.at // MINUTES_A_DAY
            is_no_dearer = other.days + (min(waited, 1) if at_home else waited) <= here.days
            is_as_rested = other.spell_began >= here.spell_began or other.at <= rested_by
            may_stay_as_long = other.away_since >= here.away_since or (at_home and waited > 1)
            if other.at <= here.at and is_no_dearer and is_as_rested and may_stay_as_long:
                return False
        followed.append(here)
        return True

    def _onward(self, here: _Arrival) -> Iterator[_Arrival]:
        """Each arrival that one more ride leads to."""
        at_home = here.station == self._home
        today = here.at // MINUTES_A_DAY
        first_day = max(here.at, here.window.opens) // MINUTES_A_DAY
        came_spare = here.trail is not None and not here.trail[2].section
        starts = self._spell_starts(here)
        for alike in self._from[here.station]:
            end = alike.path.end
            is_spare = not self._ledger.pay(here.entry, alike.path, alike.by_night, first_day).section
            if is_spare and came_spare and not self._is_way_back(here, end):
                continue
            for ride, began, window in self._options(here, alike, starts, is_spare):
                self._steps += 1
                leaves = ride.departs // MINUTES_A_DAY
                ends = ride.arrives // MINUTES_A_DAY
                away_since = self._away_since(here, leaves) if at_home else here.away_since
                if ride.arrives > self._due_home_by(away_since):
                    continue
                days = here.days + ends - (max(leaves - 1, today) if at_home else today)
                payment = self._ledger.pay(here.entry, ride.path, ride.by_night, leaves)
                if is_spare and payment.section and not self._has_room(ride):
                    continue  # by then something is owed there, so it would be a learning run
                rises = self._ledger.balance(payment.entry, ends).rises
                if self._is_worth_queueing((end, payment.entry, window, rises), days, ride.arrives, began):
                    order = (rises, days, ride.arrives, here.runs + 1, next(self._serials))
                    trail = (here, ride, payment)
                    yield _Arrival(*order, end, payment.entry, began, window, away_since, trail)

    def _spell_starts(self, here: _Arrival) -> list[tuple[Minute, Window]]:
        """The times from which to look for the first train of a new spell, each with its window."""
        at_home = here.station == self._home
        rested = here.at + self._limits.rest_minutes(at_home)
        if not at_home:
            return [(rested, here.window)]
        times = [rested]
        if here.trail and self._due_home_by(here.away_since) - here.at < _LONGEST_USEFUL_TOUR * MINUTES_A_DAY:
            after_a_date_at_home = (here.at // MINUTES_A_DAY + 2) * MINUTES_A_DAY
            times.append(max(rested, after_a_date_at_home))
        windows = [window for window in self._free if window.closes > rested]
        if here.trail:
            del windows[2:]
        return list(dict.fromkeys((max(time, window.opens), window) for window in windows for time in times))

    def _options(
        self, here: _Arrival, alike: LikeRides, starts: Sequence[tuple[Minute, Window]], is_spare: bool
    ) -> list[_Option]:
        """Those of these rides that are worth trying next, in this spell or at the start of a new one."""
        most = self._effort.first_trains
        if not here.trail:
            most *= 4
        elif here.station != self._home:
            most //= 2
        ride = self._in_the_same_spell(here, alike, is_spare)
        options = [_Option(ride, here.spell_began, here.window)] if ride else []
        for time, window in starts:
            first = bisect_left(alike.departures, time)
            key = (alike.path, alike.by_night, first, window, most, is_spare)
            if key not in self._firsts:
                rides = self._first_of_a_spell(alike, first, window, most, is_spare)
                self._firsts[key] = [_Option(ride, ride.departs, window) for ride in rides]
            options += self._firsts[key]
        return options

    def _is_way_back(self, here: _Arrival, end: str) -> bool:
        """Whether a second spare run in a row may be needed: to get home, or for want of a train."""
        came_from = here.trail[1].path.start if here.trail else here.station
        return end != came_from and (
            end == self._home or end not in self._reached_from[came_from] or len(self._from) <= 3
        )

    def _is_worth_queueing(
        self, key: tuple[str, int, Window, int], days: int, at: Minute, began: Minute
    ) -> bool:
        fewest, queued = self._queued.get(key) or (days, set())
        if days > fewest + self._effort.spare_days or (days, at, began) in queued:
            return False
        self._queued[key] = (min(days, fewest), queued)
        queued.add((days, at, began))
        return True

    def _in_the_same_spell(self, here: _Arrival, alike: LikeRides, is_spare: bool) -> Ride | None:
        """The ride that arrives first, if any does before the spell must end."""
        rested = here.at + self._limits.rest_minutes(here.station == self._home)
        latest = min(here.spell_began + 60 * self._limits.spell_hours, here.window.closes)
        best = None
        first = bisect_left(alike.departures, here.at + self._limits.minutes_between_runs)
        for ride in alike.rides[first : bisect_left(alike.departures, min(latest, rested))]:
            if ride.arrives <= latest and (is_spare or self._has_room(ride)):
                latest = ride.arrives - 1
                best = ride
        return best

    def _first_of_a_spell(
        self, alike: LikeRides, first: int, window: Window, most: int, is_spare: bool
    ) -> list[Ride]:
        """From each slot of time, the ride that arrives first. Spare crew need no learner's place."""
        chosen: dict[int, Ride] = {}
        longest_wait = _A_WEEK if alike.path.start == self._home else MINUTES_A_DAY
        for ride in alike.rides[first:]:
            slot = ride.departs // self._effort.minutes_apart
            waited = ride.departs - alike.departures[first]
            is_enough = slot not in chosen and (len(chosen) >= most or waited > longest_wait)
            if ride.departs > window.closes or (chosen and is_enough):
                break
            is_sooner = slot not in chosen or ride.arrives < chosen[slot].arrives
            if is_sooner and ride.arrives <= window.closes and (is_spare or self._has_room(ride)):
                chosen[slot] = ride
        return list(chosen.values())


def _unwound(end: _Arrival) -> list[tuple[Ride, Payment]]:
    """The rides that led to this arrival, first to last."""
    runs = []
    while end.trail:
        end, ride, payment = end.trail
        runs.append((ride, payment))
    return runs[::-1]
