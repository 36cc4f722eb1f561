"""A GTFS Schedule feed's trains. A fault anywhere refuses the whole feed, naming its file and line."""

import csv
import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from pathlib import Path, PurePosixPath
from typing import TypeVar

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.train_cells import WEEKDAYS
from crewtrack.importing.tables.limits import check_rows, check_unpacked_size
from crewtrack.rules.trains.timetable import Calendar, Halt, Train

T = TypeVar("T")
_NOBODY = "1"  # as pickup_type or drop_off_type
_ADDED = "1"
_REMOVED = "2"
_LONGEST_NUMBER = 40


def is_feed(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool({"stop_times.txt", "trips.txt", "stops.txt"} & _members(archive).keys())
    except (zipfile.BadZipFile, OSError):
        return False


def read_feed(path: Path, note: Callable[[str], None]) -> list[Train]:
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        feed = _Feed(archive)
        if any(feed.rows("frequencies.txt", optional=True)):
            note(_("frequencies.txt is not read: each trip is taken to run once a day, at its own times."))
        calendars = _calendars(feed)
        halts = _halts(feed)
        routes = {
            row["route_id"]: row["route_short_name"]
            for row in feed.rows("routes.txt", "route_id", optional=True)
        }
        trains = []
        for row in feed.rows("trips.txt", "trip_id", "service_id"):
            number = row["trip_short_name"] or routes.get(row["route_id"]) or row["trip_id"]
            calendar = row.read("service_id", calendars.__getitem__)
            own = halts.pop(row["trip_id"], {})
            trains.append(
                Train(number[:_LONGEST_NUMBER], tuple(own[place] for place in sorted(own)), calendar)
            )
        if halts:
            raise Invalid(
                _("stop_times.txt has the trip '%(trip)s', which trips.txt lacks.", trip=min(halts)[:60])
            )
        return trains


class _Row:
    def __init__(self, where: tuple[str, int], cells: Mapping[str, str]) -> None:
        self._where = where
        self._cells = cells

    def __getitem__(self, column: str) -> str:
        return self._cells.get(column, "").strip()

    def read(self, column: str, reader: Callable[[str], T]) -> T:
        try:
            return reader(self[column])
        except (ValueError, KeyError):
            place = {
                "file": self._where[0],
                "line": self._where[1],
                "column": column,
                "text": self[column][:60],
            }
            raise Invalid(
                _("%(file)s, line %(line)s, %(column)s: '%(text)s' is wrong or unknown.", **place)
            ) from None


class _Feed:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = _members(archive)

    def rows(self, name: str, *needed: str, optional: bool = False) -> Iterator[_Row]:
        if name not in self._members:
            if optional:
                return
            raise Invalid(_("The GTFS file lacks %(file)s.", file=name))
        try:
            with io.TextIOWrapper(self._archive.open(self._members[name]), "utf-8-sig", newline="") as text:
                lines = csv.reader(text)
                columns = [heading.strip() for heading in next(lines, [])]
                if missing := [
                    column for column in needed if column not in columns and (columns or not optional)
                ]:
                    raise Invalid(_("%(file)s has no column %(column)s.", file=name, column=missing[0]))
                for cells in filter(any, lines):
                    check_rows(lines.line_num)
                    yield _Row((name, lines.line_num), dict(zip(columns, cells, strict=False)))
        except (UnicodeError, csv.Error, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise Invalid(_("%(file)s is damaged, locked, or not UTF-8 text.", file=name)) from None


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The files belong at the top, but are often zipped with their folder."""
    return {PurePosixPath(name).name: name for name in sorted(archive.namelist(), key=len, reverse=True)}


def _calendars(feed: _Feed) -> dict[str, Calendar]:
    found = {}
    names = [name.lower() for name in WEEKDAYS]
    for row in feed.rows("calendar.txt", "service_id", *names, "start_date", "end_date", optional=True):
        days = frozenset(day for day, name in enumerate(names) if row.read(name, ("0", "1").index))
        found[row["service_id"]] = Calendar(days, row.read("start_date", _day), row.read("end_date", _day))
    for row in feed.rows("calendar_dates.txt", "service_id", "date", "exception_type", optional=True):
        old = found.get(row["service_id"], Calendar(frozenset()))
        day = {row.read("date", _day)}
        is_removed = row.read("exception_type", (_ADDED, _REMOVED).index)
        found[row["service_id"]] = (
            old._replace(removed=old.removed | day) if is_removed else old._replace(added=old.added | day)
        )
    return found


def _halts(feed: _Feed) -> dict[str, dict[int, Halt]]:
    """By trip and place in it. A platform stands for its station."""
    stops = {row["stop_id"]: row for row in feed.rows("stops.txt", "stop_id")}
    stations = {key: stops.get(row["parent_station"], row) for key, row in stops.items()}
    codes = {key: (row["stop_code"] or row["stop_id"]).upper() for key, row in stations.items()}
    found: dict[str, dict[int, Halt]] = defaultdict(dict)
    for row in feed.rows("stop_times.txt", "trip_id", "stop_id", "stop_sequence"):
        arrives = row.read("arrival_time", _minute)
        departs = row.read("departure_time", _minute)
        found[row["trip_id"]][row.read("stop_sequence", int)] = Halt(
            row.read("stop_id", codes.__getitem__),
            None if row["drop_off_type"] == _NOBODY else departs if arrives is None else arrives,
            None if row["pickup_type"] == _NOBODY else arrives if departs is None else departs,
        )
    return found


def _day(text: str) -> date:
    if len(text) != len("YYYYMMDD"):
        raise ValueError(text)
    return datetime.strptime(text, "%Y%m%d").date()


def _minute(text: str) -> int | None:
    parts = re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::[0-5]\d)?", text)
    if text and not parts:
        raise ValueError(text)
    return int(parts[1]) * 60 + int(parts[2]) if parts else None
