"""Dates and times as they are typed in India: day first, and in Indian Standard Time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from dateutil.parser import parserinfo

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_void, require_no_error
from crewtrack.importing.tables.sheet import Cell, fold, one_line, plain
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of, to_minute


class DateOrder(StrEnum):
    UNSTATED = ""
    DAY_FIRST = "day"
    MONTH_FIRST = "month"


class MonthFirst(Invalid):
    """A date that can only be month first: it puts every other date of its file in doubt."""


@dataclass(frozen=True)
class TimeOfDay:
    minutes: int  # after midnight; 24:00 is a whole day's


Stated = Minute | date | TimeOfDay
"""What a cell says: a date with its time, a date alone, or a time alone."""

When = int
"""`Stated` as earlier programs know it: a date alone is the negative of its midnight."""

_YEARS = range(1950, 2101)
_SERIAL_ZEROS = (to_minute(date(1899, 12, 30)), to_minute(date(1904, 1, 1)))
_NO_END_YET = {
    fold(words)
    for words in (
        *("till date", "till today", "till now", "to date", "up to date", "continuing", "continue", "contd"),
        *("ongoing", "still", "till further orders", "until further notice", "अब तक", "आज तक", "जारी"),
    )
}
_IST_OFFSET = 330
_HINDI_MONTHS = "जन फ मार् अप् मई जून जुल अग सित अक् नव दिस".split()  # noqa: SIM905
_NAMES = parserinfo()
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.](?P<minute>\d\d)(?:[:.][0-5]\d(?:[.,]\d+)?)?|(?P<packed>\d\d))?"
    r" ?(?:(?P<half>[AP])\.? ?M\.?|HRS?\.?|HOURS|बजे)? ?"
    r"(?:IST|(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)?)"
)
_DOTTED = re.compile(r"\d\d?\.\d\d\.\d\d")  # 15.03.26 is a date or a time, by its column
_WORD = r"[A-Z\u0900-\u097f]+"
_DATE = re.compile(
    r"(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*[,. ]+)?"
    rf"(\d{{1,4}}|{_WORD})(?:ST|ND|RD|TH)?(?:[-/., ]+|(?<=\d)(?=\D))"
    rf"(\d\d?|{_WORD})(?:ST|ND|RD|TH)?(?:[-/.,' ]+|(?<=\D))(\d{{1,4}})"
    r"(?:\.|(?:T|[-, ]+(?:AT )?)(.*))?"
)


class Dates:
    """One file's dates."""

    def __init__(self, order: DateOrder = DateOrder.UNSTATED) -> None:
        self._order = order
        self.from_1904 = False  # the calendar of the sheet being read
        self._cell_days: set[date] = set()
        self._typed_days: set[date] = set()
        # Times come by the million, but their halves repeat.
        self._heads: dict[str, Minute] = {}
        self._tails: dict[str, int] = {}

    def day(self, cell: Cell) -> date | None:
        stated = self._dotted_day(cell) or self.stated(cell)
        if isinstance(stated, TimeOfDay):
            raise _no_date(cell)
        return day_of(stated) if isinstance(stated, Minute) else stated

    def last_day(self, cell: Cell) -> date | None:
        """As `day`; "till date" and its like mean that there is none yet."""
        return None if fold(cell) in _NO_END_YET else self.day(cell)

    def stated(self, cell: Cell) -> Stated | None:
        """A date alone is not its midnight: that could earn a night trip."""
        if isinstance(cell, str):
            cut = cell.find(":") - 2
            try:
                return self._heads[cell[:cut]] + self._tails[cell[cut:]]
            except KeyError:
                return self._parse(cell, cut)
        if isinstance(cell, date):
            self._cell_days.add(_checked(cell, cell.year, cell.month, cell.day))
            return to_minute(cell) if isinstance(cell, datetime) else cell
        return _number(cell, f"{cell:.2f}" if 1 <= cell <= 24 and cell % 1 else plain(cell), self.from_1904)

    def stated_in_each(self, cells: Sequence[Any]) -> list[Stated | None]:
        """As `stated`, in half the time for a column of text whose times all stand in one place."""
        heads = self._heads
        tails = self._tails
        cut = cells[0].find(":") - 2
        return [
            midnight + time
            if (midnight := heads.get(cell[:cut])) and (time := tails.get(cell[cut:])) is not None
            else self.stated(cell)
            for cell in cells
        ]

    def stated_among_times(self, cell: Cell) -> Stated | None:
        """As `stated`, in a column of times, where 21-30 and 21.30.00 are times too."""
        if isinstance(cell, str) and ":" not in cell:
            text = re.sub(r"^(\d\d?)-(\d\d)$", r"\1:\2", plain(cell))
            if not text.startswith("0.") and (time := _time_of_day(text)):
                return time
        try:
            return self.stated(cell)
        except MonthFirst:
            raise
        except Invalid:
            require_no_error(one_line(cell))
            raise _no_time(one_line(cell)[:60]) from None

    def when(self, cell: Cell) -> When | None:
        return _as_when(self.stated(cell))

    start = when

    def time(self, cell: Cell) -> When | None:
        return _as_when(self.stated_among_times(cell))

    @property
    def seem_swapped(self) -> bool:
        """A month-first Excel turns 03/04 into 4 March, and leaves as text only what it cannot: 13/04."""
        return (
            self._order is DateOrder.UNSTATED
            and min((day.day for day in self._typed_days), default=0) > 12
            and max((day.day for day in self._cell_days), default=31) <= 12
            and any(day.day != day.month for day in self._cell_days)
        )

    @property
    def unproven(self) -> date | None:
        """A date that could be month first, if the file has no other that settles the order."""
        if self._order is DateOrder.UNSTATED and all(day.day <= 12 for day in self._typed_days):
            return min((day for day in self._typed_days if day.day != day.month), default=None)
        return None

    def _dotted_day(self, cell: Cell) -> date | None:
        if isinstance(cell, str) and _DOTTED.fullmatch(text := plain(cell)):
            return self._date(cell, *text.split("."))
        return None

    def _parse(self, cell: str, cut: int) -> Stated | None:
        if is_void(cell):
            return None
        require_no_error(one_line(cell))
        text = plain(cell)
        if re.fullmatch(r"\d+([.,]\d+)?(E\+?\d+)?", text):
            return _number(cell, text.replace(",", "."), self.from_1904)
        if not text.endswith(".00") and (day := self._dotted_day(cell)):  # no run is from the year 2000
            return day
        if time_alone := _time_of_day(text):
            return time_alone
        found = _DATE.fullmatch(text)
        if not found:
            raise _no_date(cell)
        day = self._date(cell, found[1], found[2], found[3])
        if not found[4]:
            return day
        midnight = to_minute(day)
        if (time := _clock(found[4])) is None:
            raise _no_time(found[4])
        if cut > 0 and plain(cell[cut:]) == found[4] and (cell[cut] == " " or cell[cut - 1] in " T"):
            self._heads[cell[:cut]] = midnight
            self._tails[cell[cut:]] = time
        return midnight + time

    def _date(self, cell: str, first: str, second: str, third: str) -> date:
        if len(first) == 4 and first.isdigit():
            return _checked(cell, int(first), _month(second), int(third))
        year = int(third) + (0 if len(third) != 2 else 2000 if third < "70" else 1900)
        if not first.isdigit():
            return _checked(cell, year, _month(first), int(second) if second.isdigit() else 0)
        if not second.isdigit():
            return _checked(cell, year, _month(second), int(first))
        day = int(first)
        month = int(second)
        if self._order is DateOrder.MONTH_FIRST:
            day, month = month, day
        elif self._order is DateOrder.UNSTATED and day <= 12 < month:
            _checked(cell, year, day, month)
            raise MonthFirst(one_line(cell))
        found = _checked(cell, year, month, day)
        if "." not in cell:  # Excel leaves dotted dates alone
            self._typed_days.add(found)
        return found


def _no_date(cell: Cell) -> Invalid:
    return Invalid(_("'%(text)s' is not a date. Write it as DD.MM.YYYY.", text=one_line(cell)[:60]))


def _no_time(text: str) -> Invalid:
    return Invalid(_("'%(text)s' is not a time. Write it as 21:30.", text=text))


def _checked(cell: Cell, year: int, month: int, day: int) -> date:
    try:
        found = date(year, month, day)
    except ValueError:
        raise _no_date(cell) from None
    if year not in _YEARS:
        raise Invalid(_("The year of '%(text)s' cannot be right.", text=one_line(cell)))
    return found


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    hindi = (number for number, stem in enumerate(_HINDI_MONTHS, 1) if word.startswith(stem))
    return _NAMES.month(word) or next(hindi, 0)


def _number(cell: Cell, text: str, from_1904: bool) -> Stated:
    """A spreadsheet's count of days, 20260304, or a time such as 2130 or 21.30."""
    number = float(text)
    if 18264 <= number < 73416:  # the years 1950 to 2100
        moment = _SERIAL_ZEROS[from_1904] + round(number * 86400) // 60
        return moment if number % 1 else day_of(moment)
    if re.fullmatch(r"\d{8}", text):
        return _checked(cell, int(text[:4]), int(text[4:6]), int(text[6:]))
    if re.fullmatch(r"0\.\d{3,}", text):  # with fewer digits, 0.25 may be 00:25 or 06:00
        return TimeOfDay(round(number * 86400) // 60)
    if text.startswith("0.") or (time := _time_of_day(text)) is None:
        raise _no_date(cell)
    return time


def _as_when(stated: Stated | None) -> When | None:
    if isinstance(stated, TimeOfDay):
        return stated.minutes
    return -to_minute(stated) if isinstance(stated, date) else stated


def _time_of_day(text: str) -> TimeOfDay | None:
    minutes = _clock(text)
    return TimeOfDay(minutes) if minutes is not None and 0 <= minutes <= MINUTES_A_DAY else None


def _clock(text: str) -> int | None:
    """Minutes from midnight in India."""
    found = _CLOCK.fullmatch(text)
    if not found or not (found["minute"] or found["packed"] or found["half"]):
        return None
    hour = int(found["hour"])
    minute = int(found["minute"] or found["packed"] or 0)
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "P" else 0)
    elif found["half"] == "A":
        return None
    if minute > 59 or hour * 60 + minute > MINUTES_A_DAY:
        return None
    if found["utc"] or found["sign"]:
        offset = int(found["hours"] or 0) * 60 + int(found["minutes"] or 0)
        minute += _IST_OFFSET + (offset if found["sign"] == "-" else -offset)
    return hour * 60 + minute
