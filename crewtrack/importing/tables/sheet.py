"""What every format is read into."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from types import MappingProxyType
from typing import NamedTuple

from crewtrack.rules.dates import show_date, show_time

Cell = str | float | date
"""Only a workbook gives numbers and dates; a time of day is always text."""

Row = list[Cell]


class Sheet(NamedTuple):
    name: str
    rows: Iterator[Row]
    """Every row from the first, empty ones too, so that counting them gives a spreadsheet's numbers."""
    share_read: Callable[[], float]
    """How far the reading of the whole file has come, from 0 to 1."""
    hidden: bool = False
    """It then has no rows."""
    from_1904: bool = False
    """Its workbook counts days from 1904, as old Macs did."""
    legacy_fonts: Mapping[str, list[int]] = MappingProxyType({})
    """Once its rows are read: by font, those with Hindi typed as Latin letters."""


# The joiners U+200C and U+200D are kept: they shape Devanagari.
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_DIGIT = re.compile(r"(?![0-9])\d")


def as_written(cell: Cell) -> str:
    """The cell as text, without what cannot be seen."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()
    if isinstance(cell, date):
        return show_time(cell) if isinstance(cell, datetime) else show_date(cell)
    return f"{cell:.15g}"


def one_line(cell: Cell) -> str:
    return " ".join(as_written(cell).split())


def plain(cell: Cell) -> str:
    """In capitals, with the digits and dashes of any script or width as ASCII."""
    text = one_line(cell)
    if not text.isascii():
        text = _DIGIT.sub(lambda digit: str(int(digit[0])), unicodedata.normalize("NFKC", text))
        text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    return text.upper()


def fold(cell: Cell) -> str:
    """What is left to compare when case, spacing and punctuation do not count."""
    return "".join(letter for letter in plain(cell) if unicodedata.category(letter)[0] in "LNM")
