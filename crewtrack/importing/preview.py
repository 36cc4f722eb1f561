"""A file's first rows as they were understood, and its wrong cells as they were written."""

from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from datetime import date
from typing import Any

from babel.dates import get_day_names

from crewtrack.errors import Refusal
from crewtrack.i18n import _, language
from crewtrack.importing.loading.load import Load
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import KINDS, TIMETABLE, TRIPS
from crewtrack.importing.rows.legs import Trip
from crewtrack.importing.rows.reading import Reading, TypedRow
from crewtrack.importing.rows.report import ROWS_A_SHEET, Problem
from crewtrack.importing.rows.train_cells import DayNumber
from crewtrack.importing.tables.sheet import fold, one_line
from crewtrack.rules.dates import MINUTES_A_DAY, day_of, from_minute, show_date, show_time
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Term
from crewtrack.services.audit.labels import LABELS

ROWS_SHOWN = 30
MOST_CELLS = 50
MOST_COMPARED = 2000  # wrong cells, to find those with the same mistake

_LABEL_KEYS = {
    "date": "day",
    "departure": "departs",
    "arrival": "arrives",
    "sections": "roster",
    "station": "code",
}


def understood(load: Load, layout: Layout, rows: Sequence[TypedRow]) -> dict[str, Any]:
    """A table of texts, without the columns that are empty throughout. The page translates its headings."""
    names = [column.name for column in layout.kind.columns]
    shown = [
        {name: _shown(load, layout, name, value, row) for name, value in zip(names, row[1:], strict=False)}
        for row in rows
    ]
    filled = [name for name in names if any(row.get(name) for row in shown)]
    left_out = {(problem.row, problem.column) for problem in (*load.report.problems, *load.held_back)}
    is_a_matrix = bool(layout.section_places or layout.test_places)
    wrong = {number for number, column in left_out if not is_a_matrix or column in ("", "crew_id")}
    return {
        "title": KINDS[layout.kind.name].title,
        "headings": [_label(name) for name in filled],
        "rows": [
            {
                "place": load.report.place(row[0]),
                "cells": [texts.get(name, "") for name in filled],
                "left_out": row[0] in wrong or (is_a_matrix and (row[0], row[2]) in left_out),
            }
            for row, texts in zip(rows, shown, strict=True)
        ],
    }


def wrong_cells(reading: Reading, problems: Sequence[Problem]) -> list[dict[str, str]]:
    """The cell of each problem, read from the file again. A cell with no `key` cannot be corrected."""
    wanted = {problem.row for problem in problems}
    written = {}
    with closing(reading.sheets()) as sheets:
        for position, sheet in enumerate(sheets):
            for number, row in enumerate(sheet.rows, position * ROWS_A_SHEET + 1):
                if number in wanted:
                    written[number] = list(map(one_line, row))
                if len(written) == len(wanted):
                    return [_wrong_cell(reading, problem, written[problem.row]) for problem in problems]
    return []


def distinct_faults(
    layout: Layout, problems: Sequence[Problem], cells: Sequence[dict[str, str]], asked: Collection[str]
) -> list[dict[str, Any]]:
    """The wrong cells of these problems, with each mistake once. `keys` lists the cells that it is in.

    A cell whose folded text is in `asked` gets no keys, because a question about that word deals with it.
    """
    faults: dict[tuple[str, str], dict[str, Any]] = {}
    boxed = set()
    for problem, cell in zip(problems, cells, strict=False):
        # Two empty cells, or two wrong dates, may look the same and still need different values.
        may_repeat = cell["text"] and layout.place_of(problem.column) not in layout.dated_places
        mistake = (cell["text"] if may_repeat else cell["place"], cell["message"])
        fault = faults.setdefault(mistake, cell | {"keys": "", "count": 0})
        fault["count"] += 1
        if cell["key"] not in boxed and fold(cell["text"]) not in asked:
            boxed.add(cell["key"])
            fault["keys"] = f"{fault['keys']} {cell['key']}".strip()
    return list(faults.values())[:MOST_CELLS]


def _wrong_cell(reading: Reading, problem: Problem, row: list[str]) -> dict[str, str]:
    report = reading.report
    heading = reading.layout.heading_of(problem.column)
    headings = report.headings[max(number for number in report.headings if number < problem.row)]
    place = headings.index(heading) if heading and heading in headings else None
    return {
        "key": "" if place is None else f"{problem.row}:{place}",
        "place": ", ".join(filter(None, (report.place(problem.row), heading))),
        "row": " · ".join(filter(None, row))[:120],
        "text": "".join(row[place : place + 1]) if place is not None else "",
        "message": problem.message,
    }


def _label(name: str) -> str:
    key = _LABEL_KEYS.get(name, name)
    return LABELS.get(key, name)


def _shown(load: Load, layout: Layout, name: str, value: Any, row: TypedRow) -> str:
    if value is None or value == ():
        return ""
    if name == "crew_id" and layout.kind.name != "crew":
        with suppress(Refusal):
            return f"{value} {load.directory.person(value).name}"
    if layout.kind is TRIPS and name in ("departure", "arrival"):
        return _moment(load, name, value, row)
    if layout.kind is TIMETABLE and name in ("arrival", "departure"):
        return f"{value // 60:02}:{value % 60:02}"
    if layout.kind is TIMETABLE and name in ("also_on", "not_on"):
        return " ".join(map(show_date, value))
    if isinstance(value, DayNumber):
        return str(value[0] + 1)
    if layout.kind is TIMETABLE and name in ("days", "day"):
        return " ".join(get_day_names("abbreviated", locale=language.get())[day] for day in value)
    if isinstance(value, Term | Grade):
        return value.label
    if isinstance(value, date):
        return show_date(value)
    return (
        " ".join(value)
        if isinstance(value, tuple)
        else f"{value:g}"
        if isinstance(value, float)
        else str(value)
    )


def _moment(load: Load, name: str, minute: int, row: TypedRow) -> str:
    departs, arrives = row[4:6]
    if arrives is None and not minute % MINUTES_A_DAY:
        return show_date(day_of(minute))
    if name == "arrival" and isinstance(row, Trip) and row.signed_on:
        departs = arrives - 1  # a sign-on does not show that the run itself began by night
    by_night = name == "arrival" and load.ctx.railway.settings.is_by_night(departs, arrives)
    return show_time(from_minute(minute)) + (f" ({_('By night')})" if by_night else "")
