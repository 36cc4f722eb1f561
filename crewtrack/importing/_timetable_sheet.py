"""A timetable as a sheet with a row for each halt: how it is read, and how it is written."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.report import Report
from crewtrack.importing.rows.train_cells import DayNumber
from crewtrack.rules.dates import MINUTES_A_DAY
from crewtrack.rules.trains.timetable import EVERY_DAY, Calendar, Halt, Timetable, Train

# A time that goes back is the next day's, unless the train would then take this long to its next halt.
_LONGEST_HOP = 20 * 60

_Weekdays = tuple[int, ...]


class _HaltRow(NamedTuple):
    row: int
    train: str | None
    station: str
    arrives: int | None
    departs: int | None
    days: _Weekdays | None
    first_day: date | None = None
    last_day: date | None = None
    also_on: tuple[date, ...] = ()
    not_on: tuple[date, ...] = ()
    day: _Weekdays | None = None
    """From a column headed "Day", which may hold weekdays or the day of the journey."""
    day_of_journey: int = 0
    """Counted from 0."""


def time_after(latest: int | None, minute: int) -> int:
    """A train's next time, moved to a later day if it would otherwise come before the `latest` one."""
    if latest is None or minute >= latest:
        return minute
    hop = (minute - latest) % MINUTES_A_DAY
    if hop > _LONGEST_HOP:
        raise Invalid(_("This time is before the one above it. Are the halts in running order?"))
    return latest + hop


def sheet_trains(typed: Iterable[tuple[Any, ...]], report: Report) -> list[Train]:
    """The trains of a sheet. A train's number and days may stand on its first row alone."""
    rows = list(_with_numbers(typed, report))
    days_count_the_journey = _counts_the_journey(rows, [row.days for row in rows])
    day_counts_the_journey = _counts_the_journey(rows, [row.day for row in rows])
    for position, row in enumerate(rows):
        columns = ((row.days, days_count_the_journey), (row.day, day_counts_the_journey))
        weekdays = (days for days, is_count in columns if days is not None and not is_count)
        counts = (days[0] for days, is_count in columns if days and is_count)
        rows[position] = row._replace(days=next(weekdays, None), day_of_journey=next(counts, 0))
    if rows and all(row.days is None for row in rows):
        report.note(_("No column gives the days, so every train is taken to run daily."))
    return [Train(own[0].train or "", _halts(own, report), _calendar(own[0])) for own in _by_train(rows)]


def sheet_rows(timetable: Timetable) -> Iterator[tuple[Any, ...]]:
    """The timetable under the headings of its kind of file. Drafted trains are left out."""
    for train in () if timetable.is_draft else timetable.trains:
        if train in timetable.drafted:
            continue
        days = _days_in_cells(train.calendar)
        for place, halt in enumerate(train.halts):
            arrives = halt.arrives if place > 0 else None
            departs = halt.departs if place < len(train.halts) - 1 else None
            yield train.number, halt.station, _time_in_cell(arrives), _time_in_cell(departs), *days
            days = (None,) * len(days)


def _days_in_cells(calendar: Calendar) -> tuple[str | None, ...]:
    return (
        "".join("Y" if day in calendar.weekdays else "N" for day in range(7)),
        None if calendar.first_day == date.min else calendar.first_day.isoformat(),
        None if calendar.last_day == date.max else calendar.last_day.isoformat(),
        " ".join(map(date.isoformat, sorted(calendar.added))) or None,
        " ".join(map(date.isoformat, sorted(calendar.removed))) or None,
    )


def _time_in_cell(minute: int | None) -> str | None:
    return None if minute is None else f"{minute // 60:02}:{minute % 60:02}"


def _with_numbers(typed: Iterable[tuple[Any, ...]], report: Report) -> Iterator[_HaltRow]:
    number = None
    for values in typed:
        row = _HaltRow(*values)
        number = row.train or number
        if number:
            yield row._replace(train=number)
        else:
            report.refuse(row.row, "train", _("This cell is empty. Fill it in."))


def _counts_the_journey(rows: Sequence[_HaltRow], column: Sequence[_Weekdays | None]) -> bool:
    """Whether a column holds 1, 1, 2 for the days of each journey, and not 1 for Monday."""
    filled = [(row, days) for row, days in zip(rows, column, strict=True) if days is not None]
    if not all(isinstance(days, DayNumber) for _row, days in filled):
        return False
    first_values = {row.train: days for row, days in reversed(filled)}
    if len(filled) == len(first_values):  # written once for each train, as running days are
        return False
    # A sheet may show only part of a journey, and so begin on its second day.
    rises = any(
        above.train == row.train and earlier < days for (above, earlier), (row, days) in pairwise(filled)
    )
    starting_on_day_one = [days for days in first_values.values() if days == (0,)]
    return len(starting_on_day_one) == len(first_values) or (rises and bool(starting_on_day_one))


def _by_train(rows: Iterable[_HaltRow]) -> list[list[_HaltRow]]:
    trains: list[list[_HaltRow]] = []
    for row in rows:
        if trains and _goes_on(trains[-1], row):
            trains[-1].append(row)
        else:
            trains.append([row])
    return trains


def _goes_on(above: Sequence[_HaltRow], row: _HaltRow) -> bool:
    """Whether this row is the next halt of the train above it. One number may have several timings."""
    first = above[0]
    last = above[-1]
    if row.train != first.train:
        return False
    has_ended = len(above) > 1 and last.arrives is not None and not last.departs
    if has_ended and not row.arrives and row.departs is not None:
        return False
    if row.days is None or row.days == first.days:
        return True
    # The weekday at each halt is that of the first station, or a few days later.
    later = ({(day + ahead) % 7 for day in first.days or ()} for ahead in range(1, 5))
    return row.station != first.station and set(row.days) in later


def _halts(rows: Sequence[_HaltRow], report: Report) -> tuple[Halt, ...]:
    halts = []
    latest = None
    for row in rows:
        # Many sheets write 00:00:00 for the first arrival and the last departure, which do not exist.
        arrives = None if row is rows[0] and row.departs is not None else row.arrives
        departs = None if row is rows[-1] and row.arrives is not None else row.departs
        times = []
        for minute in (arrives, departs):
            if minute is not None:
                latest = _next_time(latest, minute, row, report, is_last_of_row=departs in (None, minute))
                times.append(latest)
        # Where a sheet gives a halt one time, that is both.
        arrives = times[0] if times and row is not rows[0] else None
        departs = times[-1] if times and row is not rows[-1] else None
        halts.append(Halt(row.station, arrives, departs))
    return tuple(halts)


def _next_time(latest: int | None, minute: int, row: _HaltRow, report: Report, is_last_of_row: bool) -> int:
    # A halt may lie across midnight, and its day may then be that of the departure.
    waits_past_midnight = not is_last_of_row and (row.departs or 0) < minute
    day = row.day_of_journey - 1 if waits_past_midnight else row.day_of_journey
    if day > 0 and minute < MINUTES_A_DAY:
        minute += day * MINUTES_A_DAY
    try:
        return time_after(latest, minute)
    except Invalid as refusal:
        report.refuse(row.row, "", refusal.message)
        return latest or minute


def _calendar(row: _HaltRow) -> Calendar:
    return Calendar(
        EVERY_DAY if row.days is None else frozenset(row.days),
        row.first_day or date.min,
        row.last_day or date.max,
        frozenset(row.also_on),
        frozenset(row.not_on),
    )
