"""A timetable as it is stored: read whole and seldom, so one compressed JSON list of its trains."""

import json
import zlib
from collections.abc import Sequence
from datetime import date

from crewtrack.rules.trains.timetable import Calendar, Halt, Train


def write_trains(trains: Sequence[Train]) -> bytes:
    def plain(value: frozenset[int] | frozenset[date] | date) -> object:
        return sorted(value) if isinstance(value, frozenset) else value.isoformat()

    return zlib.compress(json.dumps(trains, default=plain).encode())


def read_trains(stored: bytes) -> list[Train]:
    day = date.fromisoformat
    return [
        Train(
            number,
            tuple(map(Halt._make, halts)),
            Calendar(
                frozenset(weekdays),
                day(first),
                day(last),
                frozenset(map(day, added)),
                frozenset(map(day, removed)),
            ),
        )
        for number, halts, (weekdays, first, last, added, removed) in json.loads(zlib.decompress(stored))
    ]
