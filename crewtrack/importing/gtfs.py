"""Reads the trains of a GTFS Schedule feed. Any fault refuses the whole feed, naming its file and line."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from datetime import date, datetime
from itertools import chain, combinations
from pathlib import Path
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing._gtfs_files import Feed, FeedRow, members
from crewtrack.importing._timetable_sheet import time_after
from crewtrack.importing.rows.train_cells import WEEKDAYS
from crewtrack.importing.tables.limits import check_unpacked_size
from crewtrack.rules.trains.timetable import Calendar, Halt, Train
from crewtrack.store.station_list import places

_NOBODY = "1"  # as pickup_type or drop_off_type
_ADDED = "1"
_REMOVED = "2"
_LONGEST_NUMBER = 40
# As route_type: 2 is rail, and the extended types from 100 are kinds of railway service.
_RAIL = re.compile(r"2|1\d\d|")
_PLATFORM = re.compile(r"[-_:/. ]+(?:PF|P|PLATFORM)?[-_:. ]*\d+[A-Z]?$")


class _Trip(NamedTuple):
    """A train under its trip_id, with the two names that may be its number."""

    train: Train
    own_name: str
    route_name: str


class _Call(NamedTuple):
    """A line of stop_times.txt."""

    line: int
    station: str
    arrives: int | None
    departs: int | None
    sets_down: bool
    picks_up: bool


def is_feed(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool({"stop_times.txt", "trips.txt", "stops.txt"} & members(archive).keys())
    except (zipfile.BadZipFile, OSError):
        return False


def read_feed(path: Path, note: Callable[[str], None], stations: Container[str] = ()) -> list[Train]:
    """The feed's trains. `stations` are the codes on record, which show where the feed keeps its codes."""
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        feed = Feed(archive)
        if any(feed.rows("frequencies.txt", optional=True)):
            note(_("frequencies.txt is not read: each trip is taken to run once a day, at its own times."))
        return _numbered(_trips(feed, stations, note))


def _trips(feed: Feed, stations: Container[str], note: Callable[[str], None]) -> list[_Trip]:
    calendars = _calendars(feed)
    calls = _calls(feed, stations)
    routes = {
        row["route_id"]: (row["route_short_name"], row["route_type"])
        for row in feed.rows("routes.txt", "route_id", optional=True)
    }
    trips = []
    seen: set[str] = set()
    for row in feed.rows("trips.txt", "trip_id", "service_id"):
        trip_id = row["trip_id"]
        if trip_id in seen:
            raise row.repeated("trip_id")
        seen.add(trip_id)
        route_name, route_type = routes.get(row["route_id"], ("", ""))
        if _RAIL.fullmatch(route_type):
            calendar = row.read("service_id", calendars.__getitem__)
            train = Train(trip_id, _halts(calls.get(trip_id, {})), calendar)
            trips.append(_Trip(train, row["trip_short_name"], route_name))
    if unlisted := calls.keys() - seen:
        raise Invalid(
            _("stop_times.txt has the trip '%(trip)s', which trips.txt lacks.", trip=min(unlisted)[:60])
        )
    if len(trips) < len(seen):
        note(
            _(
                "Buses and other trips that are not trains were left out: %(count)s.",
                count=len(seen) - len(trips),
            )
        )
    return trips


def _numbered(trips: Sequence[_Trip]) -> list[Train]:
    """Gives each train its number: its own short name, else its route's, else its trip_id."""
    by_route_name = defaultdict(list)
    for trip in trips:
        by_route_name[trip.route_name].append(trip.train)
    numbers = {name for name, trains in by_route_name.items() if name and _are_one_train(trains)}
    trains = []
    for train, own_name, route_name in trips:
        number = own_name or (route_name if route_name in numbers else train.number)
        trains.append(train._replace(number=number[:_LONGEST_NUMBER]))
    return trains


def _are_one_train(trains: Sequence[Train]) -> bool:
    """Whether these could be one train on different days, rather than the several trains of a line."""
    ends = {(train.halts[0].station, train.halts[-1].station) for train in trains if train.halts}
    if any(start != end and (end, start) in ends for start, end in ends):
        return False
    return not any(_share_a_day(first.calendar, second.calendar) for first, second in combinations(trains, 2))


def _share_a_day(first: Calendar, second: Calendar) -> bool:
    overlap = max(first.first_day, second.first_day) <= min(first.last_day, second.last_day)
    if overlap and first.weekdays & second.weekdays:
        return True
    return any(first.has(day) and second.has(day) for day in first.added | second.added)


def _calendars(feed: Feed) -> dict[str, Calendar]:
    found = {}
    names = [name.lower() for name in WEEKDAYS]
    for row in feed.rows("calendar.txt", "service_id", *names, "start_date", "end_date", optional=True):
        if row["service_id"] in found:
            raise row.repeated("service_id")
        days = frozenset(day for day, name in enumerate(names) if row.read(name, ("0", "1").index))
        found[row["service_id"]] = Calendar(days, row.read("start_date", _day), row.read("end_date", _day))
    added: dict[str, set[date]] = defaultdict(set)
    removed: dict[str, set[date]] = defaultdict(set)
    for row in feed.rows("calendar_dates.txt", "service_id", "date", "exception_type", optional=True):
        exceptions = row.read("exception_type", {_ADDED: added, _REMOVED: removed}.__getitem__)
        exceptions[row["service_id"]].add(row.read("date", _day))
    for service in added.keys() | removed.keys():
        regular = found.get(service, Calendar(frozenset()))
        found[service] = regular._replace(
            added=frozenset(added[service]), removed=frozenset(removed[service])
        )
    return found


def _calls(feed: Feed, stations: Container[str]) -> dict[str, dict[int, _Call]]:
    """The lines of stop_times.txt, by trip_id and stop_sequence."""
    codes = _station_codes(feed.rows("stops.txt", "stop_id"), stations)
    found: dict[str, dict[int, _Call]] = defaultdict(dict)
    for row in feed.rows("stop_times.txt", "trip_id", "stop_id", "stop_sequence"):
        calls = found[row["trip_id"]]
        sequence = row.read("stop_sequence", int)
        if sequence in calls:
            raise row.repeated("stop_sequence")
        calls[sequence] = _Call(
            row.line,
            row.read("stop_id", codes.__getitem__),
            row.read("arrival_time", _minute),
            row.read("departure_time", _minute),
            sets_down=row["drop_off_type"] != _NOBODY,
            picks_up=row["pickup_type"] != _NOBODY,
        )
    return found


def _halts(calls: dict[int, _Call]) -> tuple[Halt, ...]:
    """One trip's halts. GTFS writes 01:00 of the next day as 25:00, but many feeds let the time go back."""
    halts = []
    latest = None
    for _sequence, call in sorted(calls.items()):
        times = []
        for minute in (call.arrives, call.departs):
            if minute is not None:
                try:
                    latest = time_after(latest, minute)
                except Invalid as refusal:
                    place = _("%(file)s, line %(line)s", file="stop_times.txt", line=call.line)
                    raise Invalid(f"{place}: {refusal.message}") from None
                times.append(latest)
        arrives = times[0] if times and call.sets_down else None
        departs = times[-1] if times and call.picks_up else None
        halts.append(Halt(call.station, arrives, departs))
    return tuple(halts)


def _station_codes(stops: Iterable[FeedRow], stations: Container[str]) -> dict[str, str]:
    """The station's code for each stop_id. A platform stands for its station."""
    names = {row["stop_id"]: (row["stop_code"], row["stop_id"], row["parent_station"]) for row in stops}
    codes = {}
    for stop_id, (stop_code, _stop_id, parent) in names.items():
        written = [name.upper() for name in (*names.get(parent, ())[:2], stop_code, stop_id) if name]
        candidates = [*written, *(_PLATFORM.sub("", name) for name in written)]
        on_record = (code for code in candidates if code in stations)
        in_list = (code for code in candidates if code in places())
        lettered = (code for code in candidates if re.fullmatch("[A-Z]{1,5}", code))
        codes[stop_id] = next(chain(on_record, in_list, lettered, written), "")
    return codes


def _day(text: str) -> date:
    if len(text) != len("YYYYMMDD"):
        raise ValueError(text)
    return datetime.strptime(text, "%Y%m%d").date()


def _minute(text: str) -> int | None:
    parts = re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::[0-5]\d)?", text)
    if text and not parts:
        raise ValueError(text)
    return int(parts[1]) * 60 + int(parts[2]) if parts else None
