"""Readers of one cell. Each gives None for an empty cell and refuses what it cannot be sure of."""

import math
import re

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables.sheet import Cell, as_written, fold, one_line, plain
from crewtrack.importing.tables.spreadsheet_cells import NO_RESULT
from crewtrack.rules.contacts import ContactKind, checked_contact

_LONGEST_TEXT = 200
_LONGEST_PROSE = 4000
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|GETTING_DATA|[A-Z/0_]+!|#+)|Err:\d{3}")
_DASHES = "-\u2010-\u2015\u2212\uff0d_~"
_DITTO = re.compile(
    rf"[{_DASHES}\s]*(?:do|(?i:ditto)|वही|तदैव|[\"”“″〃]|,,|'')[{_DASHES}.\s]*"
    rf"|[{_DASHES}]+\s?(?i:do)\.?\s?[{_DASHES}]+"
)


class Digits(str):
    """An ID that a workbook held as a number, so any leading zeros are gone."""


def is_empty(cell: Cell) -> bool:
    return not plain(cell).strip("- ")


def is_void(cell: Cell) -> bool:
    """Whether a date or number cell is empty or says NIL. Not for codes: NIL and NA may be stations."""
    return is_empty(cell) or (fold(cell) in ("NA", "NIL", "NULL", "NONE") and not plain(cell).startswith("#"))


def is_ditto(cell: Cell) -> bool:
    """Whether the cell means "as above". DO alone does not, because it is a station."""
    return isinstance(cell, str) and bool(_DITTO.fullmatch(cell.strip()))


def require_no_error(written: str) -> None:
    if written == NO_RESULT:
        raise Invalid(_("The cell's formula has no result. Open the workbook, save it, and try again."))
    if _SPREADSHEET_ERROR.fullmatch(written):
        raise Invalid(_("The cell holds the spreadsheet error %(text)s. Type its value.", text=written))


def _checked(written: str, longest: int) -> str | None:
    require_no_error(written)
    if len(written) > longest:
        raise Invalid(_("The text is longer than %(most)s characters. Shorten it.", most=longest))
    return None if is_empty(written) else written


def text(cell: Cell) -> str | None:
    written = one_line(cell)
    if "\ufffd" in written or re.fullmatch(r"\?{2}[? .]*", written):
        raise Invalid(_("The letters were lost when the file was saved. Save it as 'CSV UTF-8' or xlsx."))
    return _checked(written, _LONGEST_TEXT)


def prose(cell: Cell) -> str | None:
    return _checked(as_written(cell).replace("\r\n", "\n"), _LONGEST_PROSE)


def label(cell: Cell) -> str | None:
    """A name or number that must keep its case, such as a certificate's or a train's."""
    written = text(cell)
    if written and re.fullmatch(r"\d(\.\d+)?E\+\d+", written, re.I):
        raise Invalid(_("Excel has shortened this to %(text)s. Retype it in a text column.", text=written))
    whole = re.fullmatch(r'="(.+)"|\'(\d+)|(\d+)\.0+', written or "")
    return next(filter(None, whole.groups())) if whole else written


def code(cell: Cell) -> str | None:
    return plain(label(cell) or "").rstrip(". ") or None


def abbreviation(cell: Cell) -> str | None:
    """A code without its full stops: P.M.E. is PME."""
    return re.sub(r"\. ?", "", code(cell) or "") or None


def crew_id(cell: Cell) -> str | None:
    found = (code(cell) or "").strip("@ ").replace(" ", "")
    return (Digits(found) if isinstance(cell, float) else found) or None


def codes(cell: Cell) -> tuple[str, ...]:
    """A list of codes. If it ends in a semicolon, only semicolons split it, so a code may have a space."""
    listed = plain(prose(cell) or "")
    return tuple(
        filter(
            None, (word.strip(". ") for word in re.split(";" if listed.endswith(";") else "[ ;,]", listed))
        )
    )


def chainage(cell: Cell) -> float | None:
    """A kilometre. 831/12 is the twelfth mast of kilometre 831."""
    by_mast = re.fullmatch(r"(\d+)/\d+(-\d+)?", plain(cell))
    return float(by_mast[1]) if by_mast else number(cell)


def number(cell: Cell) -> float | None:
    if is_void(cell):
        return None
    require_no_error(one_line(cell))
    written = plain(cell).removesuffix("KM").strip()
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", written):
        written = written.replace(",", "")
    elif not re.fullmatch(r"[1-9]\d{0,2},\d{3}", written):  # 1,234 could be either
        written = written.replace(",", ".")
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?", written) and math.isfinite(float(written)):
        return float(written)
    raise Invalid(_("'%(text)s' is not a number. Write it as 1234.5.", text=one_line(cell)[:60]))


def count(cell: Cell) -> int | None:
    found = number(cell)
    if found is not None and (found % 1 or not 0 < found < 1000):
        raise Invalid(_("'%(text)s' is not a whole number from 1 to 999.", text=one_line(cell)))
    return None if found is None else int(found)


def contact(kind: ContactKind, cell: Cell) -> str | None:
    return None if is_void(cell) else checked_contact(kind, label(cell) or "")
