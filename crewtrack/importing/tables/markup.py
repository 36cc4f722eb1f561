"""The ".xls" files that web applications write: an HTML table, or Excel 2003's XML."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import IO

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables.limits import MOST_COLUMNS, MOST_ROWS, check_columns
from crewtrack.importing.tables.sheet import Row

_ROWS = {"tr", "row"}
_CELLS = {"td", "th", "cell"}
_UNSEEN = {"script", "style", "comment"}


def is_markup(head: str) -> bool:
    return bool(re.match(r"\s*<(?:[!?]|[a-z][\w:]*[\s/>])", head, re.I))


def markup_rows(text: IO[str]) -> Iterator[Row]:
    parser = _TableParser()
    try:
        while chunk := text.read(1 << 16):
            parser.feed(chunk)
            yield from parser.rows
            parser.rows.clear()
        parser.close()
    except (AssertionError, ValueError) as error:  # how HTMLParser reports what it cannot follow
        raise Invalid(_("The file is damaged. Export or save it again.")) from error
    parser.end_row()
    yield from parser.rows


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._row: Row | None = None
        self._cell: list[str] | None = None
        self._across = self._down = 0
        self._merged: dict[int, tuple[int, str]] = {}  # by column: rows still to fill, and with what
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _ROWS:
            self.end_row()
            self._row = []
        elif tag in _CELLS:
            self._start_cell({name: int(n) for name, n in attrs if n and re.fullmatch("[0-9]{1,7}", n)})
        elif tag in _UNSEEN:
            self._unseen = True
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell()
        elif tag in _ROWS or tag == "table":
            self.end_row()
        elif tag in _UNSEEN:
            self._unseen = False

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self._unseen:
            self._cell.append(data)

    def end_row(self) -> None:
        self._end_cell()
        if self._row is not None:
            self._fill(self._row, max(self._merged, default=-1) + 1)
            self.rows.append(self._row)
        self._row = None

    def _start_cell(self, numbers: dict[str, int]) -> None:
        self._end_cell()
        if self._row is None:
            self._row = []
        self._fill(self._row, min(numbers.get("ss:index", 1) - 1, MOST_COLUMNS))
        self._cell = []
        self._across = min(numbers.get("ss:mergeacross", numbers.get("colspan", 1) - 1), 100)
        self._down = min(numbers.get("ss:mergedown", numbers.get("rowspan", 1) - 1), MOST_ROWS)

    def _end_cell(self) -> None:
        if self._row is None or self._cell is None:
            return
        text = " ".join("".join(self._cell).split())
        if self._down > 0:
            self._merged[len(self._row)] = (self._down, text)
        self._row += [text] + [""] * self._across
        self._cell = None
        check_columns(len(self._row))

    def _fill(self, row: Row, width: int) -> None:
        """Up to `width`, and on through any cells merged down from above."""
        while len(row) < width or len(row) in self._merged:
            left, text = self._merged.pop(len(row), (0, ""))
            if left > 1:
                self._merged[len(row)] = (left - 1, text)
            row.append(text)
