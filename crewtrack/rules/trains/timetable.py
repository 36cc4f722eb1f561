"""Trains, their halts, and the days on which they run."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from crewtrack.rules.network import Network

EVERY_DAY = frozenset(range(7))


class Halt(NamedTuple):
    """Times are minutes from the midnight that begins the train's day. Without one, nobody gets off or on."""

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
        is_regular = self.first_day <= day <= self.last_day and day.weekday() in self.weekdays
        return day in self.added or (is_regular and day not in self.removed)


class Train(NamedTuple):
    number: str
    halts: tuple[Halt, ...]
    calendar: Calendar = Calendar()


@dataclass(frozen=True, eq=False)
class Timetable:
    trains: Sequence[Train]
    is_draft: bool = False  # made from the lobby's own runs, so it settles no run's path

    @cached_property
    def ends_on(self) -> date:
        return max((train.calendar.ends_on for train in self.trains), default=date.max)

    def runs_on(self, train: Train, day: date) -> bool:
        """Past its end, a timetable is still used, by weekday."""
        return (
            day.weekday() in train.calendar.usual_weekdays if day > self.ends_on else train.calendar.has(day)
        )

    def numbered(self, number: str) -> Sequence[Train]:
        return self._by_number.get(train_key(number), ())

    def halts_between(self, network: Network, number: str | None, start: str, end: str) -> tuple[str, ...]:
        """The stations at which that train halts between two others, whichever day it runs."""
        found = []
        for train in () if self.is_draft or not number else self.numbered(number):
            codes = [code_on(network, halt.station) for halt in train.halts]
            if start in codes and end in codes[codes.index(start) :]:
                last = codes.index(end, codes.index(start))
                first = max(place for place in range(last + 1) if codes[place] == start)
                found.append(codes[first + 1 : last])
        return tuple(code for code in found[0] if all(code in other for other in found)) if found else ()

    @cached_property
    def _by_number(self) -> Mapping[str, list[Train]]:
        found = defaultdict(list)
        for train in self.trains:
            found[train_key(train.number)].append(train)
        return found


def train_key(number: str) -> str:
    """Letter case tells no trains apart, nor do leading zeros: a spreadsheet drops that of 01017."""
    return number.strip().upper().lstrip("0") or "0"


def code_on(network: Network, station: str) -> str:
    """The network's code for a timetable's, which may be an old one."""
    return station if station in network.names else network.aliases.get(station, station)
