"""The grid of the due list, as the document that an officer signs."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack import clock
from crewtrack.documents.long_pdf import Progress, render_long_pdf
from crewtrack.documents.wording import (
    due_list_title,
    show_issue,
    show_letterhead,
    show_month,
    show_runs_until,
)
from crewtrack.rules._due_grid import MOST_COLUMNS_UPRIGHT, Grid, Row, draw_grid, last_months_breaches
from crewtrack.rules._marks import Mark, key_to_marks
from crewtrack.rules.books.wording import describe_clauses, table_rows
from crewtrack.rules.dates import add_months
from crewtrack.rules.due_list import DueList, notice_horizon
from crewtrack.rules.terms import Territory


class _Cell(NamedTuple):
    """All the marks of a cell as one text, since each further element is slow to lay out."""

    tone: str
    text: str


class _Line(NamedTuple):
    """A row of the grid, ready to print."""

    row: Row
    cells: Sequence[_Cell]
    lines: int = 3  # what it costs to lay out, in the terms of long_pdf


def grid_pdf(due: DueList, made_up: bool, progress: Progress | None) -> bytes:
    """The list as a grid, with last month's breaches, the clauses and the places to sign."""
    grid = draw_grid(due)
    edition = due.book.edition_on(due.on)
    lines = [_Line(row, _cells(row, grid)) for row in grid.rows]
    return render_long_pdf(
        "due_list.html",
        lines,
        progress,
        made_up=made_up,
        due=due,
        grid=grid,
        counts=grid.counts,
        is_grid=True,
        is_wide=len(grid.columns or ()) > MOST_COLUMNS_UPRIGHT,
        title=due_list_title(due),
        letterhead=show_letterhead(due.letterhead, due.lobby, due.lobby_name),
        issue=show_issue(due),
        now=clock.now(),
        runs_until=show_runs_until(due.runs_until),
        horizon=notice_horizon(due.month, due.book),
        breaches=last_months_breaches(due, grid, show_month(add_months(due.month, -1))),
        key=key_to_marks(),
        rule=due.book.rule,
        edition=edition,
        scale=table_rows(edition),
        clauses=describe_clauses(edition),
        territories=list(Territory),
    )


def _cells(row: Row, grid: Grid) -> list[_Cell]:
    sections = row.marks.sections
    if grid.columns is None:
        named = [Mark("", f"{name}: {mark.text}") for name, marks in sections.items() for mark in marks]
        roads = [_cell(named, "; ")]
    else:
        roads = [
            _cell(sections[name], barring=("bad", "waiting")) if name in sections else _Cell("", "–")
            for name in grid.columns
        ]
    return [*roads, _cell(row.marks.papers), _cell(row.marks.diary)]


def _cell(marks: Sequence[Mark], divider: str = "\n", barring: Sequence[str] = ("bad",)) -> _Cell:
    """The cell is shaded if a mark has one of the `barring` tones."""
    bars_work = any(mark.tone in barring for mark in marks)
    return _Cell("bad" if bars_work else "", divider.join(mark.text for mark in marks))
