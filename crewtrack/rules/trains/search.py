"""The search for one person's itinerary: no debt risen if that can be, then fewest dates away, then soonest.

It is Dijkstra's, over where the person is, when, and what they still owe. Three things keep it
short, each at a small risk of missing the best: a spell may begin with only some of the trains,
only so many ways of reaching one place and balance are followed, and in a long itinerary those
that have fallen behind the best are dropped.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.trains.ledger import Ledger, Payment
from crewtrack.rules.trains.rides import LikeRides, Ride, Rides
from crewtrack.rules.trains.travel import Limits, Window

SHORT_ITINERARY_RUNS = 4
_A_WEEK = 7 * MINUTES_A_DAY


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
    trail: "tuple[_Arrival, Ride, Payment] | None"


class ItinerarySearch:
    def __init__(
        self,
        ledger: Ledger,
        rides: Rides,
        stations: Sequence[str],
        free: Sequence[Window],
        limits: Limits,
        has_room: Callable[[Ride], bool],
    ) -> None:
        """The first of the stations is home; runs go between these alone."""
        self._ledger = ledger
        self._home = stations[0]
        self._free = free
        self._limits = limits
        self._has_room = has_room
        self._from = {
            start: [alike for end in stations if end != start for alike in rides.between(start, end)]
            for start in stations
        }
        self._is_short = ledger.balance(0, rides.first_day.toordinal()).runs_left <= SHORT_ITINERARY_RUNS
        self._effort = _THOROUGH if self._is_short else _QUICK
        self._serials = count()
        self._followed: dict[tuple[str, int, Window, int], list[_Arrival]] = defaultdict(list)
        self._reached_from = {start: {one.path.end for one in ways} for start, ways in self._from.items()}
        self._firsts: dict[object, list[tuple[Ride, Minute, Window]]] = {}
        self._queued: dict[tuple[str, int, Window, int], tuple[int, set[tuple[int, Minute, Minute]]]] = {}
        self._least_left: dict[tuple[int, int, Window], int] = {}

    def best(self) -> list[tuple[Ride, Payment]] | None:
        """A long one is sought greedily, and then more widely if that fails or lets a debt rise."""
        end = self._search(0)
        if not self._is_short and (end is None or end.rises):
            end = min(filter(None, (end, self._search(2))), default=None)
        return _unwound(end) if end else None

    def _search(self, runs_behind: int) -> _Arrival | None:
        self._runs_behind = runs_behind
        for noted in (self._followed, self._queued, self._least_left):
            noted.clear()
        waiting = [_Arrival(0, 0, 0, 0, -1, self._home, 0, 0, self._free[0], None)] if self._free else []
        while waiting:
            here = heappop(waiting)
            if here.trail:
                left = self._ledger.balance(here.entry, here.at // MINUTES_A_DAY).runs_left
                if not left and here.station == self._home:
                    return here
                if self._lags(here, left) or not self._is_worth_following(here):
                    continue
            for onward in self._onward(here):
                heappush(waiting, onward)
        return None

    def _lags(self, here: _Arrival, left: int) -> bool:
        level = (here.rises, here.days, here.window)
        self._least_left[level] = min(left, self._least_left.get(level, left))
        yesterday = self._least_left.get((here.rises, here.days - 1, here.window), left + 1)
        return not self._is_short and left > min(yesterday, self._least_left[level] + self._runs_behind)

    def _is_worth_following(self, here: _Arrival) -> bool:
        followed = self._followed[here.station, here.entry, here.window, here.rises]
        if followed and here.days > followed[0].days + self._effort.spare_days:
            return False
        if sum(other.days == here.days for other in followed) >= self._effort.ways_followed:
            return False
        at_home = here.station == self._home
        rested_by = here.at + self._limits.minutes_between_runs - self._limits.rest_minutes(at_home)
        for other in followed:
            waited = here.at // MINUTES_A_DAY - other.at // MINUTES_A_DAY
            is_no_dearer = other.days + (min(waited, 1) if at_home else waited) <= here.days
            if (
                other.at <= here.at
                and is_no_dearer
                and (other.spell_began >= here.spell_began or other.at <= rested_by)
            ):
                return False
        followed.append(here)
        return True

    def _onward(self, here: _Arrival) -> Iterator[_Arrival]:
        at_home = here.station == self._home
        today = here.at // MINUTES_A_DAY
        rested = here.at + self._limits.rest_minutes(at_home)
        windows = [one for one in self._free if one.closes > rested] if at_home else [here.window]
        most = self._effort.first_trains * (1 if here.trail else 4) // (1 if at_home else 2)
        for alike in self._from[here.station]:
            end = alike.path.end
            first_day = max(here.at, here.window.opens) // MINUTES_A_DAY
            is_spare = not self._ledger.pay(here.entry, alike.path, alike.by_night, first_day).section
            if is_spare and here.trail and not here.trail[2].section and not self._is_way_back(here, end):
                continue
            options = [
                (ride, here.spell_began, here.window)
                for ride in self._in_the_same_spell(here, alike, rested, is_spare)
            ]
            for window in windows[: 2 if here.trail else None]:
                first = bisect_left(alike.departures, max(rested, window.opens))
                key = (alike.path, alike.by_night, first, window, most, is_spare)
                if key not in self._firsts:
                    self._firsts[key] = [
                        (one, one.departs, window) for one in self._first_of_a_spell(alike, *key[2:])
                    ]
                options += self._firsts[key]
            for ride, began, window in options:
                leaves = ride.departs // MINUTES_A_DAY
                ends = ride.arrives // MINUTES_A_DAY
                days = here.days + ends - (max(leaves - 1, today) if at_home else today)
                payment = self._ledger.pay(here.entry, ride.path, ride.by_night, leaves)
                if is_spare and payment.section and not self._has_room(ride):
                    continue  # by then something is owed there
                rises = self._ledger.balance(payment.entry, ends).rises
                if self._is_worth_queueing((end, payment.entry, window, rises), days, ride.arrives, began):
                    order = (rises, days, ride.arrives, here.runs + 1, next(self._serials))
                    yield _Arrival(*order, end, payment.entry, began, window, (here, ride, payment))

    def _is_way_back(self, here: _Arrival, end: str) -> bool:
        """Whether a second spare run in a row may be needed: to get home, or for want of a train."""
        came_from = here.trail[1].path.start if here.trail else here.station
        return end != came_from and (
            end == self._home or end not in self._reached_from[came_from] or len(self._from) <= 3
        )

    def _is_worth_queueing(
        self, key: tuple[str, int, Window, int], days: int, at: Minute, began: Minute
    ) -> bool:
        fewest, queued = self._queued.setdefault(key, (days, set()))
        if days > fewest + self._effort.spare_days or (days, at, began) in queued:
            return False
        self._queued[key] = (min(days, fewest), queued)
        queued.add((days, at, began))
        return True

    def _in_the_same_spell(
        self, here: _Arrival, alike: LikeRides, rested: Minute, is_spare: bool
    ) -> list[Ride]:
        """The one that arrives first, if any does in time."""
        latest = min(here.spell_began + 60 * self._limits.spell_hours, here.window.closes)
        best = []
        for place in range(
            bisect_left(alike.departures, here.at + self._limits.minutes_between_runs), len(alike.rides)
        ):
            ride = alike.rides[place]
            if ride.departs >= min(latest, rested):
                break
            if ride.arrives <= latest and (is_spare or self._has_room(ride)):
                latest = ride.arrives - 1
                best = [ride]
        return best

    def _first_of_a_spell(
        self, alike: LikeRides, first: int, window: Window, most: int, is_spare: bool
    ) -> list[Ride]:
        """Of each stretch of time, the one that arrives first. Spare crew need no learner's place."""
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
    runs = []
    while end.trail:
        end, ride, payment = end.trail
        runs.append((ride, payment))
    return runs[::-1]
