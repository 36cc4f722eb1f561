"""The register of last trips, staff by section, as a PDF and as a workbook."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.documents.long_pdf import Progress, render_long_pdf
from crewtrack.documents.spreadsheets import Shaded, Sheet, Value, write_xlsx
from crewtrack.documents.wording import MADE_UP, show_letterhead, show_runs_until
from crewtrack.i18n import _
from crewtrack.rules._due_grid import MOST_COLUMNS, MOST_COLUMNS_UPRIGHT
from crewtrack.rules.dates import show_date
from crewtrack.rules.register import Cell, Line, Register
from crewtrack.rules.terms import State

SECTIONS_ACROSS_A_PAGE = MOST_COLUMNS

_GROUNDS = {
    State.NOT_LEARNT: "#e7eaee",
    State.LAPSED: "#fbe0de",
    State.EXTRA_DUE: "#ece2f8",
    State.DECLARATION_DUE: "#dceafa",
    State.CURRENT: "#fdf0c8",  # about to lapse; a section in order has no ground
}


class Block(NamedTuple):
    """One person's row in one printed table."""

    sections: Sequence[str]  # those of the table that it stands in
    line: Line

    @property
    def lines(self) -> int:
        return 4


def remark(cell: Cell) -> str:
    """The words that go with a cell's colour. A section that is in order has none."""
    if cell.is_in_order:
        return ""
    state = _("Expiring") if cell.worst.expiring else cell.worst.state.label
    return _("%(state)s, in part", state=state) if cell.in_part else state


def write_register(
    register: Register, file_format: str, *, made_up: bool = False, progress: Progress | None = None
) -> bytes:
    if file_format == "xlsx":
        return _workbook(register, made_up)
    names = register.sections
    tables = [
        names[first : first + SECTIONS_ACROSS_A_PAGE]
        for first in range(0, len(names), SECTIONS_ACROSS_A_PAGE)
    ]
    blocks = [Block(table, line) for table in tables for line in register.lines if line.cells.keys() & table]
    return render_long_pdf(
        "register.html",
        blocks,
        progress,
        made_up=made_up,
        register=register,
        lines_of=_lines_of,
        is_grid=True,
        is_wide=len(names) > MOST_COLUMNS_UPRIGHT,
        letterhead=show_letterhead(register.letterhead, register.lobby, register.lobby_name),
        runs_until=show_runs_until(register.runs_until),
        rule=register.book.cite(register.book.edition_on(register.on).clauses.register),
    )


def _lines_of(cell: Cell) -> list[str]:
    lines = []
    if cell.last_trip and cell.valid_until:
        lines += [show_date(cell.last_trip), _("Due %(day)s", day=show_date(cell.valid_until))]
    if not cell.is_in_order:
        lines.append(remark(cell))
    return lines


def _workbook(register: Register, made_up: bool) -> bytes:
    as_on = _("Lobby %(lobby)s, as on %(day)s", lobby=register.lobby, day=show_date(register.on))
    titles = [
        _("Register of last trips"),
        f"{as_on}. {show_runs_until(register.runs_until)}",
        *([_(MADE_UP)] if made_up else []),
    ]
    headings = [_("Crew ID"), _("Name"), _("Grade"), *register.sections, _("Remarks")]
    rows = (
        [
            member.crew_id,
            member.name,
            member.grade.value,
            *(_shaded(cells.get(section)) for section in register.sections),
            "; ".join(
                f"{section}: {remark(cell)}" for section, cell in cells.items() if not cell.is_in_order
            ),
        ]
        for member, cells in register.lines
    )
    file = io.BytesIO()
    write_xlsx(file, [Sheet(_("Register"), headings, rows, titles, frozen_columns=2)])
    return file.getvalue()


def _shaded(cell: Cell | None) -> Value | Shaded:
    if cell is None or cell.is_in_order:
        return cell and cell.last_trip
    return Shaded(cell.last_trip, _GROUNDS[cell.worst.state])
