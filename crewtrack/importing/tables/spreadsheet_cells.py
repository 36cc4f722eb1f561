"""What a workbook's cell shows, alike in every format."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any, NamedTuple

NO_RESULT = "#NO RESULT"
"""For a formula that was never worked out. It is refused as a spreadsheet's own errors are."""

_EPOCH = datetime(1899, 12, 31)
_LEGACY_HINDI = re.compile(r"kruti|dev ?lys|chanakya|shusha|shree.?dev|aps.?dv|dv.?tt|kundli|^agra", re.I)
_DIGITS_FORMAT = re.compile(r"[0#]+(?:[-:./ ][0#]+)*")

Merge = tuple[int, int, int]
"""The first row, the last row and the first column of merged cells."""


class Opened(NamedTuple):
    """A visible sheet, or one that is hidden and has no rows here."""

    name: str
    rows: Iterator[list[Any]] | None
    height: int = 0


class Fonts:
    """Notes the cells whose letters are Hindi only in the font that they are set in."""

    def __init__(self) -> None:
        self.legacy: dict[str, list[int]] = defaultdict(list)  # rows, by font

    def note(self, font: str, row: int, value: object) -> None:
        if (
            is_legacy_hindi(font)
            and isinstance(value, str)
            and value.isascii()
            and re.search("[a-zA-Z]", value)
        ):
            self.legacy[font].append(row + 1)


def is_legacy_hindi(font: str) -> bool:
    return bool(_LEGACY_HINDI.search(font))


def changes_the_reading(number_format: str) -> bool:
    return shows_a_time(number_format) or bool(
        _DIGITS_FORMAT.fullmatch(_bare(number_format)) and number_format != "0"
    )


def shows_a_time(number_format: str) -> bool:
    return "h" in re.sub(r'"[^"]*"|\\.|\[[^h\]]*\]', "", number_format.lower())


def as_shown(cell: object, number_format: str = "") -> str | float | date:
    """A number keeps the zeros and the colon of its format; a time of day becomes text."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return _with_format(float(cell), number_format) if number_format else float(cell)
    if isinstance(cell, time):
        cell = datetime.combine(_EPOCH, cell)
    if isinstance(cell, date) and (cell.year, cell.month) in ((1899, 12), (1900, 1), (1904, 1)):
        # 24:00 in a cell formatted as a time is the first day of the workbook's calendar.
        cell = _as_datetime(cell) - (datetime(1904, 1, 1) if cell.year == 1904 else _EPOCH)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds()) // 60, 60))
    if isinstance(cell, date) and cell.year < 9999:
        moment = (_as_datetime(cell) + timedelta(milliseconds=500)).replace(
            microsecond=0
        )  # 08:59:59.999 is 09:00
        return moment if moment.time() != time() or shows_a_time(number_format) else moment.date()
    return cell if isinstance(cell, date) else str(cell)


def filled_down(rows: Iterable[list[Any]], merges: Iterable[Merge]) -> Iterator[list[Any]]:
    """A cell merged downward stands for each of its rows. Empty cells at a row's end are dropped."""
    starting = defaultdict(list)
    for top, bottom, column in merges:
        starting[top].append((column, bottom - top))
    filling: dict[int, Iterator[Any]] = {}
    for number, row in enumerate(rows):
        for column, values in filling.items():
            if value := next(values, ""):
                row += [""] * (column + 1 - len(row))
                row[column] = value
        for column, more in starting.get(number, ()):
            if column < len(row):
                filling[column] = repeat(row[column], more)
        while row and row[-1] == "":
            row.pop()
        yield row


def _as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def _bare(number_format: str) -> str:
    return re.sub(r'["\\]|_.', "", number_format.partition(";")[0])


def _with_format(number: float, number_format: str) -> str | float:
    """Never at the cost of a digit that the format would round away."""
    shape = _bare(number_format)
    if number < 0 or shape == "0" or not _DIGITS_FORMAT.fullmatch(shape):
        return number
    if decimal := re.fullmatch(r"([0#]+)\.(0+)", number_format.partition(";")[0]):
        places = len(decimal[2])
        shown = f"{number:0{decimal[1].count('0') + 1 + places}.{places}f}"
        return shown if abs(float(shown) - number) < 1e-9 else number
    if number % 1:
        return number
    digits = f"{number:.0f}"
    shown = ""
    for mark in reversed(shape):
        if mark in "0#":
            digits, shown = digits[:-1], (digits[-1:] or mark.strip("#")) + shown
        else:
            shown = mark + shown
    return digits + shown
