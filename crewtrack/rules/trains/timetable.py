"""Trains, their halts, and the days on which they run."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from crewtrack.rules.network import Network

EVERY_DAY = frozenset(range(7))

_A_DAY = timedelta(1)
_A_WEEK = timedelta(7)
# A few specials are no timetable. A season has this share of the busiest week's trains, and lasts so long.
_LEAST_SHARE_OF_TRAINS = 0.25
_SHORTEST_SEASON = timedelta(14)

Span = tuple[date, date]
"""A first and a last day."""


class Halt(NamedTuple):
    """A train's stop at a station. Without a time, nobody gets off or on.

    Times are minutes from the midnight that begins the train's day.
    """

    station: str
    arrives: int | None = None
    departs: int | None = None


class Calendar(NamedTuple):
    """The days on which a train leaves its first station. Monday is 0."""

    weekdays: frozenset[int] = EVERY_DAY
    first_day: date = date.min
    last_day: date = date.max
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    @property
    def ends_on(self) -> date:
        return max(self.added | {self.last_day if self.weekdays else date.min})

    @property
    def usual_weekdays(self) -> frozenset[int]:
        return self.weekdays or frozenset(day.weekday() for day in self.added)

    def has(self, day: date) -> bool:
        return day in self.added or (self._is_regular(day) and day not in self.removed)

    def weekdays_in_week_ending(self, last_day: date) -> frozenset[int]:
        """The weekdays on which the train ran in that week. One extra or cancelled run does not count."""
        week = [last_day - timedelta(back) for back in range(min(7, last_day.toordinal()))]
        if not self.weekdays:
            return frozenset(day.weekday() for day in week if day in self.added)
        return frozenset(day.weekday() for day in week if self._is_regular(day) and not self._is_stopped(day))

    def _is_regular(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day and day.weekday() in self.weekdays

    def _is_stopped(self, day: date) -> bool:
        """Whether the run is cancelled on this day, and was cancelled a week earlier too."""
        return day in self.removed and any(day - earlier == _A_WEEK for earlier in self.removed)


class Train(NamedTuple):
    number: str
    halts: tuple[Halt, ...]
    calendar: Calendar = Calendar()


@dataclass(frozen=True, eq=False)
class Timetable:
    trains: Sequence[Train]
    is_draft: bool = False
    """It was made from the lobby's own runs, so it settles no run's path."""
    stated_seasons: tuple[Span, ...] = ()
    """If it was joined from several timetables, the days that they cover."""
    drafted: frozenset[Train] = frozenset()
    """If it was joined from several timetables, the trains that came from a draft."""

    @cached_property
    def seasons(self) -> tuple[Span, ...]:
        """The spans of days that the timetable covers, in order."""
        return self.stated_seasons or _seasons_of(train.calendar for train in self.trains)

    @property
    def starts_on(self) -> date:
        return self.seasons[0][0]

    @cached_property
    def ends_on(self) -> date:
        """The last day of regular service. A special may run later."""
        return self.seasons[-1][1]

    def uncovered(self, first_day: date, last_day: date) -> list[Span]:
        """The spans between these days, both included, that the timetable does not cover."""
        gaps = []
        for start, end in self.seasons:
            if first_day < start:
                gaps.append((first_day, min(start - _A_DAY, last_day)))
            if end >= last_day:
                return gaps
            first_day = max(first_day, end + _A_DAY)
        return [*gaps, (first_day, last_day)]

    def runs_on(self, train: Train, day: date) -> bool:
        """Whether the train leaves its first station on that day."""
        if day <= self.ends_on or day <= train.calendar.ends_on:
            return train.calendar.has(day)
        return day.weekday() in self.weekdays_after_end(train)

    def weekdays_after_end(self, train: Train) -> frozenset[int]:
        """Past the timetable's end, the trains of its last week carry on, by weekday."""
        return self._last_week[train.calendar]

    def numbered(self, number: str) -> Sequence[Train]:
        return self._by_number.get(train_key(number), ())

    def halts_between(self, network: Network, number: str | None, start: str, end: str) -> tuple[str, ...]:
        """The stations at which that train halts between two others, whichever day it runs."""
        found = []
        for train in () if self.is_draft or not number else self.numbered(number):
            codes = [code_on(network, halt.station) for halt in train.halts]
            if start in codes and end in codes[codes.index(start) :] and train not in self.drafted:
                last = codes.index(end, codes.index(start))
                first = max(place for place in range(last + 1) if codes[place] == start)
                found.append(codes[first + 1 : last])
        return tuple(code for code in found[0] if all(code in other for other in found)) if found else ()

    def trains_among(self, network: Network, stations: Collection[str]) -> Iterator[Train]:
        """The trains that halt at two or more of these stations."""
        for train in self.trains:
            codes = {code_on(network, halt.station) for halt in train.halts}
            if len(codes.intersection(stations)) > 1:
                yield train

    @cached_property
    def _by_number(self) -> Mapping[str, list[Train]]:
        found = defaultdict(list)
        for train in self.trains:
            found[train_key(train.number)].append(train)
        return found

    @cached_property
    def _last_week(self) -> Mapping[Calendar, frozenset[int]]:
        calendars = {train.calendar for train in self.trains}
        return {calendar: calendar.weekdays_in_week_ending(self.ends_on) for calendar in calendars}


def train_key(number: str) -> str:
    """A train's number as it is compared: without case, or the leading zeros that a spreadsheet drops."""
    return number.strip().upper().lstrip("0") or "0"


def code_on(network: Network, station: str) -> str:
    """The network's code for a timetable's station, whose own code may be an old one."""
    return station if station in network.names else network.aliases.get(station, station)


def _seasons_of(calendars: Iterable[Calendar]) -> tuple[Span, ...]:
    """The spans in which a good share of the trains run."""
    # By day number, the change in the runs a week. A single date counts for the week that it begins.
    changes: Counter[int] = Counter()
    edges: set[date] = set()
    for calendar, trains in Counter(calendars).items():
        if calendar.weekdays and calendar.first_day <= calendar.last_day:
            changes[calendar.first_day.toordinal()] += trains * len(calendar.weekdays)
            changes[calendar.last_day.toordinal() + 1] -= trains * len(calendar.weekdays)
            edges |= {calendar.first_day, calendar.last_day}
        for day in calendar.added:
            changes[day.toordinal()] += trains
            changes[day.toordinal() + 7] -= trains
            edges.add(day)
    spans = []
    for first, last in _busy_stretches(changes):
        # The week's count lags behind single dates, so the span is moved onto days that the file names.
        named = [day for day in edges if first - 7 < day.toordinal() <= last]
        if named:
            spans.append((min(named), max(named)))
    if not spans:
        return ((date.min, date.max),)
    long_enough = min(_SHORTEST_SEASON, max(last - first for first, last in spans))
    return tuple((first, last) for first, last in spans if last - first >= long_enough)


def _busy_stretches(changes: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    runs = 0
    runs_from = {}
    for day in sorted(changes):
        runs += changes[day]
        runs_from[day] = runs
    enough = _LEAST_SHARE_OF_TRAINS * max(runs_from.values(), default=0)
    began = None
    for day, runs in runs_from.items():
        if runs >= enough and began is None:
            began = day
        elif runs < enough and began is not None:
            yield began, day - 1
            began = None
