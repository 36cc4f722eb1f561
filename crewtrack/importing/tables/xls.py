"""xls, by xlrd, which gives each cell's format and error as well as its value."""

import io
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

import xlrd

from crewtrack.importing.tables.spreadsheet_cells import Fonts, Opened, as_shown, filled_down


class Xls:
    def __init__(self, path: Path) -> None:
        self._book = xlrd.open_workbook(
            file_contents=path.read_bytes(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.from_1904 = bool(self._book.datemode)
        self.count: int = self._book.nsheets

    def sheets(self, fonts: Fonts) -> Iterator[Opened]:
        for sheet in self._book.sheets():
            rows = (
                [self._shown(cell, number, fonts) for cell in sheet.row(number)]
                for number in range(sheet.nrows)
            )
            merges = [(top, below - 1, left) for top, below, left, _right in sheet.merged_cells]
            yield Opened(sheet.name, None if sheet.visibility else filled_down(rows, merges), sheet.nrows)

    def _shown(self, cell: Any, row: int, fonts: Fonts) -> Any:
        book = self._book
        kind = cell.ctype
        value = cell.value
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if value == "":
            return ""
        style = book.xf_list[cell.xf_index]
        fonts.note(book.font_list[style.font_index].name, row, value)
        number_format = book.format_map[style.format_key].format_str or ""
        if kind == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            is_a_time = value < 2 or "[h" in number_format.lower()
            value = timedelta(days=value) if is_a_time else xlrd.xldate_as_datetime(value, book.datemode)
        return as_shown(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value, number_format)
