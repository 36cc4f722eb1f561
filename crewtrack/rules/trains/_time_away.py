"""The times and dates that a person's runs keep them from home."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import Minute, day_of, last_minute

_A_DAY = timedelta(days=1)


class Window(NamedTuple):
    """A span of time. A free one is where a person may leave home, if they are back by its end."""

    opens: Minute
    closes: Minute


def dates_between(first_day: date, last_day: date) -> Iterator[date]:
    """Every date from the first to the last, both included."""
    return map(date.fromordinal, range(first_day.toordinal(), last_day.toordinal() + 1))


def times_away(runs: Sequence[Booking], home: str) -> list[Window]:
    """Each span from leaving home to coming back. A run with no times takes its whole day."""
    away: list[Window] = []
    is_out = False
    for run in sorted(runs, key=lambda run: run.departs):
        opens = away.pop().opens if is_out and run.arrives else run.departs
        closes = run.arrives or last_minute(run.day + _A_DAY if run.by_night else run.day)
        away.append(Window(opens, closes))
        is_out = run.path.end != home and run.arrives is not None
    return away


def dates_away(runs: Sequence[Booking], home: str) -> set[date]:
    """The dates on which the person is on one of these runs, or waiting for one away from home."""
    spans = times_away(runs, home)
    return {day for opens, closes in spans for day in dates_between(day_of(opens), day_of(closes))}


def first_date_too_many(dates: Collection[date], also_away: Collection[date], most: int) -> date | None:
    """The first of `dates` that makes more than `most` dates away in a row, counting `also_away` too."""
    away = set(also_away)
    for day in sorted(dates):
        away.add(day)
        first = day
        while first - _A_DAY in away:
            first -= _A_DAY
        last = day
        while last + _A_DAY in away:
            last += _A_DAY
        if (last - first).days >= most:
            return day
    return None
