"""The product's one CSV writer and one xlsx writer. Both stream, and in both text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import IO, Any, NamedTuple

ROWS_IN_A_SHEET = 1_048_576

Value = str | int | float | date | None


class Shaded(NamedTuple):
    """A value on a coloured ground, such as "#fde2e0"."""

    value: Value
    colour: str


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value | Shaded]]
    titles: Sequence[str] = ()
    """Lines above the headings."""
    frozen_columns: int = 0
    text_columns: Sequence[str] = ()
    """Headings under which whatever is typed later stays text, so that an ID keeps its zeros."""
    notes: dict[str, str] = field(default_factory=dict)
    """By heading, a hint shown when the pointer rests on it."""


# What a spreadsheet would run as a formula or strip of its zeros, behind any apostrophes of its own.
_NEEDS_GUARD = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n]|0\d+\Z)")


def guard_text(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would otherwise run or alter it."""
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard_text(cell: str) -> str:
    """The exact inverse of `guard_text`, for a cell read from a CSV."""
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell) else cell


def write_csv(target: IO[bytes], headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
    """Writes the rows as CSV.

    It is UTF-8 with the mark that Excel needs to show Hindi. Dates are in ISO form, which no program
    misreads.
    """
    text = io.TextIOWrapper(target, encoding="utf-8-sig", newline="")
    try:
        csv.writer(text).writerows(map(_csv_cell, row) for row in chain([headings], rows))
    finally:
        text.detach()  # flushes, and leaves the caller's file open


def _csv_cell(value: Value) -> Value:
    if isinstance(value, str):
        return guard_text(value)
    return value.isoformat(" ", "minutes") if isinstance(value, datetime) else value


def write_xlsx(target: IO[bytes], sheets: Iterable[Sheet]) -> None:
    """Writes the sheets as a workbook.

    Rows that do not fit a sheet go on in "name (2)", under the same headings.
    """
    from xlsxwriter.exceptions import FileCreateError

    try:
        _write_workbook(target, sheets)
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError inside it, as any other writer would raise


def _write_workbook(target: IO[bytes], sheets: Iterable[Sheet]) -> None:
    from xlsxwriter import Workbook

    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as parts,  # which it leaves behind when it fails
        Workbook(target, {"constant_memory": True, "use_zip64": True, "tmpdir": parts}) as workbook,
    ):
        writer = _XlsxWriter(workbook)
        for sheet in sheets:
            rows = iter(sheet.rows)
            room = ROWS_IN_A_SHEET - len(sheet.titles) - 1
            writer.add(sheet, islice(rows, room))
            for first in rows:
                writer.add(sheet, chain([first], islice(rows, room - 1)))


_HEADING = {"bold": True, "bg_color": "#e6ecf3", "bottom": 1, "text_wrap": True, "valign": "top"}
_ROWS_THAT_SET_WIDTHS = 200


class _XlsxWriter:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.heading = workbook.add_format(_HEADING)
        self.title = workbook.add_format({"bold": True})
        self.formats: dict[tuple[str, str | None], Any] = {}

    def add(self, sheet: Sheet, rows: Iterable[Sequence[Value | Shaded]]) -> None:
        page = self.workbook.add_worksheet(self._free_name(sheet.name))
        sample = list(islice(rows, _ROWS_THAT_SET_WIDTHS))
        top = last = len(sheet.titles)
        for number, title in enumerate(sheet.titles):
            page.write_string(number, 0, title, self.title)
        for column, heading in enumerate(sheet.headings):
            width = _width(heading, [row[column] for row in sample if column < len(row)])
            page.set_column(
                column, column, width, self._format("@") if heading in sheet.text_columns else None
            )
            self._write_text(page, top, column, heading, self.heading)
            if heading in sheet.notes:
                page.write_comment(top, column, sheet.notes[heading])
        for last, row in enumerate(chain(sample, rows), top + 1):
            for column, cell in enumerate(row):
                self._write(page, last, column, cell)
        page.freeze_panes(top + 1, sheet.frozen_columns)
        page.autofilter(top, 0, last, len(sheet.headings) - 1)
        page.repeat_rows(top)
        page.set_paper(9)  # A4
        page.set_landscape()
        page.fit_to_pages(1, 0)

    def _write(self, page: Any, row: int, column: int, cell: Value | Shaded) -> None:
        value, colour = cell if isinstance(cell, Shaded) else (cell, None)
        if isinstance(value, str) and value:
            self._write_text(page, row, column, value, self._format("@", colour))
        elif isinstance(value, date):
            shape = "dd.mm.yyyy hh:mm" if isinstance(value, datetime) else "dd.mm.yyyy"
            page.write_datetime(row, column, value, self._format(shape, colour))
        elif isinstance(value, int | float):
            page.write_number(row, column, value, self._format("General", colour))
        elif colour:
            page.write_blank(row, column, None, self._format("General", colour))

    @staticmethod
    def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup and write it unescaped.
            page.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            page.write_string(row, column, text, style)

    def _format(self, shape: str, colour: str | None = None) -> Any:
        if (shape, colour) not in self.formats:
            ground = {"bg_color": colour} if colour else {}
            self.formats[shape, colour] = self.workbook.add_format({"num_format": shape, **ground})
        return self.formats[shape, colour]

    def _free_name(self, wanted: str) -> str:
        """A sheet name that Excel accepts: unique, at most 31 characters, and without certain signs."""
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).strip() or "1"
        taken = {page.name.lower() for page in self.workbook.worksheets()}
        names = chain([stem[:31]], (f"{stem[:25]} ({number})" for number in count(2)))
        return next(name for name in names if name.lower() not in taken)


def _width(heading: str, cells: Iterable[Value | Shaded]) -> int:
    values = (cell.value if isinstance(cell, Shaded) else cell for cell in cells)
    longest = max((len(str(value)) for value in values if value is not None), default=14)
    return min(max(longest, min(len(heading) + 2, 20)), 60) + 2
