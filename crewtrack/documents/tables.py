"""Plain tables, to print or to open in a spreadsheet."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from crewtrack.documents.long_pdf import Progress, render_long_pdf
from crewtrack.documents.spreadsheets import Sheet, write_xlsx
from crewtrack.documents.wording import MADE_UP
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date


class _Line(NamedTuple):
    sheet: int
    cells: Sequence[object]
    lines: int = 2


def write_tables(
    title: str, sheets: Sequence[Sheet], form: str, *, made_up: bool = False, progress: Progress | None = None
) -> bytes:
    """The tables as a workbook if `form` is "xlsx", and otherwise as a PDF."""
    if form == "xlsx":
        file = io.BytesIO()
        warning = [_(MADE_UP)] if made_up else []
        write_xlsx(file, [replace(sheet, titles=[*sheet.titles, *warning]) for sheet in sheets])
        return file.getvalue()
    lines = [
        _Line(
            number,
            [show_date(cell) if isinstance(cell, date) else "" if cell is None else cell for cell in row],
        )
        for number, sheet in enumerate(sheets)
        for row in list(sheet.rows) or [[_("Nobody.")]]
    ]
    return render_long_pdf("tables.html", lines, progress, made_up=made_up, title=title, sheets=sheets)
