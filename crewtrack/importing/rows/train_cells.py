"""Readers of the cells that tell of a train."""

import re
from datetime import date, datetime

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_void, label, require_no_error
from crewtrack.importing.rows.dates import Dates, TimeOfDay
from crewtrack.importing.tables.sheet import Cell, fold, one_line, plain
from crewtrack.rules.trains.timetable import EVERY_DAY

WEEKDAYS = ("MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY")
_IN_HINDI = ("सोमवार", "मंगलवार", "बुधवार", "गुरुवार", "शुक्रवार", "शनिवार", "रविवार")
_IDLE_WORDS = re.compile(r"\b(?:ONLY|ON|AND|RUNS|WEEKLY|EVERY(?! ?DAY\b))\b|केवल")
_NO_TIME = {"SOURCE", "DESTINATION", "START", "STARTS", "END", "ENDS", "SRC", "DSTN", "FIRST", "LAST"}


class DayNumber(tuple[int, ...]):
    """One digit in a column of days. It may be a weekday, with Monday as 1, or the day of the journey."""


def train_number(cell: Cell) -> str | None:
    """A train's number, however its digits are typed or grouped. Two spellings would count as two runs."""
    written = label(cell)
    if isinstance(cell, str) and re.fullmatch(r"\d{1,2}[,.\s]\d{3}", grouped := cell.strip()):
        written = re.sub(r"\D", "", grouped)
    return written and re.sub(r"\d", lambda digit: str(int(digit[0])), written)


def clock_time(dates: Dates, cell: Cell) -> int | None:
    """Minutes after midnight, which may be more than a day's."""
    if _is_blank(cell) or fold(cell) in _NO_TIME:
        return None
    if isinstance(cell, str) and (parts := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::[0-5]\d)?", plain(cell))):
        return int(parts[1]) * 60 + int(parts[2])
    if isinstance(cell, datetime):
        return cell.hour * 60 + cell.minute
    time = dates.stated_among_times(cell)
    if time is not None and not isinstance(time, TimeOfDay):
        raise Invalid(_("'%(typed)s' is not a time. Type it from 00:00 to 23:59.", typed=one_line(cell)[:60]))
    return time.minutes if time else None


def weekdays(cell: Cell) -> tuple[int, ...] | None:
    """Running days: "Daily", "Sat only", "Mon to Fri", "except Sun", "YNYNYNN", or "135" with Monday as 1."""
    written = plain(cell)
    require_no_error(one_line(cell))
    if _is_blank(cell):
        return None
    if numbered := re.fullmatch(r"(?:DAY ?)?([1-7])(?:\.0+)?", written):
        return DayNumber([int(numbered[1]) - 1])
    if re.fullmatch(r"[YN]{7}|[01]{7}", written):
        return tuple(day for day, mark in enumerate(written) if mark in "Y1")
    if re.fullmatch(r"[1-7][1-7 ,;]*", written):
        return tuple(sorted({int(digit) - 1 for digit in written if digit.isdigit()}))
    written = _IDLE_WORDS.sub(" ", written).strip()
    named, *excepted = re.split(r"\b(?:EXCEPT|EXC|EX|NOT)\b\.?", written, maxsplit=1)
    days = (
        EVERY_DAY
        if fold(named) in ("", "DAILY", "ALL", "ALLDAYS", "EVERYDAY", fold("प्रतिदिन"))
        else _named(named)
    )
    return tuple(sorted(days - _named("".join(excepted))))


def listed_days(dates: Dates, cell: Cell) -> tuple[date, ...]:
    """The dates in a cell, split by spaces, commas or semicolons."""
    parts = re.split("[ ,;]+", one_line(cell)) if isinstance(cell, str) else [cell]
    return tuple(filter(None, map(dates.day, parts)))


def _is_blank(cell: Cell) -> bool:
    """Whether the cell says nothing. Printed timetables write ".." for that."""
    return is_void(cell) or not plain(cell).strip(". ")


def _named(written: str) -> frozenset[int]:
    days: set[int] = set()
    for item in re.findall(r"[^\s,;/.()&]+", re.sub(r"\.?\s*(?:-|\bTO\b)\s*", "-", written)):
        listed = [_weekday(word) for word in item.split("-")]
        is_range = len(listed) == 2
        days.update(
            ((listed[0] + ahead) % 7 for ahead in range((listed[1] - listed[0]) % 7 + 1))
            if is_range
            else listed
        )
    return frozenset(days)


def _weekday(word: str) -> int:
    fitting = [
        day for day in range(7) if f"{WEEKDAYS[day]}S".startswith(word) or _IN_HINDI[day].startswith(word)
    ]
    if len(fitting) != 1:
        raise Invalid(
            _(
                "'%(text)s' names no one day of the week. Write Daily, or days such as Mon Thu.",
                text=word[:60],
            )
        )
    return fitting[0]
