"""The trains that can be taken from one station to another, over a span of days."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.rules.atlas import MappedStation
from crewtrack.rules.bookings import Booking, is_mostly_by_night
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of, from_minute, last_minute, to_minute
from crewtrack.rules.network import Path
from crewtrack.rules.railway import Railway
from crewtrack.rules.trains._time_away import dates_between
from crewtrack.rules.trains.paths import train_path
from crewtrack.rules.trains.timetable import Timetable, Train, code_on, train_key


class Ride(NamedTuple):
    """One train on one day, from one of its halts to a later one."""

    departs: Minute
    arrives: Minute
    train: str
    train_day: date  # on which it left its first station
    path: Path
    by_night: bool  # at least half of it, so that it would pay a night trip even if late

    def into(self, booking: Booking) -> Booking:
        """That booking, on this train."""
        return booking._replace(
            day=day_of(self.departs),
            path=self.path,
            leaves_at=from_minute(self.departs).time(),
            train=self.train,
            arrives=self.arrives,
        )


class LikeRides(NamedTuple):
    """Rides that would earn the same, by departure."""

    path: Path
    by_night: bool
    rides: list[Ride]
    departures: list[Minute]


class Rides:
    """The rides that leave and arrive within the days. One whose halts leave its way in doubt is left out."""

    def __init__(
        self,
        timetable: Timetable,
        railway: Railway,
        lobby: str,
        first_day: date,
        last_day: date,
        places: Mapping[str, MappedStation],
        only: str | None = None,
    ) -> None:
        """`only` is the number of the one train that is of interest."""
        self._trains = timetable.numbered(only) if only else timetable.trains
        self.timetable = timetable
        self.railway = railway
        self.first_day = first_day
        self.last_day = last_day
        self._lobby = lobby
        self._places = places
        self._found: dict[tuple[str, str], list[LikeRides]] = {}
        self._paths: dict[tuple[str, ...], Path | None] = {}
        self._days: dict[int, list[tuple[date, Minute]]] = {}  # by the identity of the train

    def trains_at(self, station: str) -> int:
        """How many trains of the timetable halt at the station."""
        return len(self._calls.get(station, ()))

    def between(self, start: str, end: str) -> list[LikeRides]:
        """The rides from one station to another, grouped by what they would earn."""
        if (start, end) not in self._found:
            alike = defaultdict(list)
            for ride in sorted(self._rides(start, end), key=lambda ride: ride[:3]):
                alike[ride.path, ride.by_night].append(ride)
            self._found[start, end] = [
                LikeRides(*key, rides, [ride.departs for ride in rides]) for key, rides in alike.items()
            ]
        return self._found[start, end]

    def taken_by(self, booking: Booking) -> Ride | None:
        """The ride that a booking names by its train and time."""
        wanted = (booking.departs, train_key(booking.train or ""))
        for alike in self.between(booking.path.start, booking.path.end) if booking.train else ():
            for ride in alike.rides:
                if (ride.departs, train_key(ride.train)) == wanted:
                    return ride
        return None

    @cached_property
    def _calls(self) -> Mapping[str, list[tuple[Train, list[str], int]]]:
        """By station: each train that halts there, with its stations and the place of this one."""
        found = defaultdict(list)
        network = self.railway.network
        for train in self._trains:
            codes = [code_on(network, halt.station) for halt in train.halts]
            for place, (code, halt) in enumerate(zip(codes, train.halts, strict=True)):
                if code in network.names and (halt.arrives, halt.departs) != (None, None):
                    found[code].append((train, codes, place))
        return found

    def _rides(self, start: str, end: str) -> Iterator[Ride]:
        opens = to_minute(self.first_day)
        closes = last_minute(self.last_day)
        for train, codes, first in self._calls.get(start, ()):
            if end not in codes[first + 1 :]:
                continue
            last = codes.index(end, first + 1)
            leaves = train.halts[first].departs
            reaches = train.halts[last].arrives
            path = self._path(tuple(codes[first : last + 1]))
            if leaves is None or reaches is None or reaches <= leaves or path is None:
                continue
            by_night = is_mostly_by_night(leaves, reaches, self.railway.settings)
            for day, midnight in self._days_of(train):
                if opens <= midnight + leaves and midnight + reaches <= closes:
                    yield Ride(midnight + leaves, midnight + reaches, train.number, day, path, by_night)

    def _days_of(self, train: Train) -> list[tuple[date, Minute]]:
        """The days on which the train sets out in time to run within the plan, each with its first minute."""
        if id(train) not in self._days:
            days_on_the_way = max(halt.departs or 0 for halt in train.halts) // MINUTES_A_DAY
            days = dates_between(self.first_day - timedelta(days_on_the_way), self.last_day)
            self._days[id(train)] = [
                (day, to_minute(day)) for day in days if self.timetable.runs_on(train, day)
            ]
        return self._days[id(train)]

    def _path(self, halts: tuple[str, ...]) -> Path | None:
        if halts not in self._paths:
            self._paths[halts] = None
            with suppress(Invalid):
                path = train_path(
                    self.railway.network,
                    (halts[0], halts[-1]),
                    (),
                    self._lobby,
                    halts[1:-1],
                    self._places,
                    offer_choices=False,
                )
                self._paths[halts] = None if path.both_ways else path
        return self._paths[halts]
