"""Brings the ways in which sections, staff and tests are laid out to one shape each."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import Any

from crewtrack.i18n import _
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import CREW, REGISTER, SECTIONS
from crewtrack.importing.rows.register_cells import RegisterCells
from crewtrack.importing.rows.report import Report
from crewtrack.importing.tables.sheet import fold, plain
from crewtrack.rules import atlas
from crewtrack.rules._renamed_stations import present_code
from crewtrack.store.station_list import places

Rows = Iterable[tuple[Any, ...]]
_NAMES_A_STATION = re.compile("STATION|STN|POST|स्टेशन")


def shape(layout: Layout, report: Report, lobby: str = "") -> Callable[[Rows], Rows]:
    """The function that brings this layout's rows to its kind's shape. `lobby` is for staff with none."""
    if layout.kind is REGISTER:
        return partial(RegisterCells(Choices(), report).entries, layout)
    if layout.test_places:
        return partial(_test_per_cell, layout, report)
    if layout.kind is SECTIONS:
        return _SectionsByEnds(report).stops if layout.is_by_ends else _SectionNames(report).fill_down
    if layout.kind is CREW:
        return partial(_with_lobbies, layout, lobby, report)
    return lambda rows: rows


def _test_per_cell(layout: Layout, report: Report, rows: Rows) -> Iterator[tuple[Any, ...]]:
    for number, crew_id, *days in rows:
        if not any(days):
            report.ignored[_("Rows without a date")] += 1
        for test, due, tested_on in zip(layout.test_places, days[::2], days[1::2], strict=True):
            # Without its day of examination, a test would cover the days before it too.
            examined = layout.test_places[test][1]
            is_lost = examined is not None and any(
                (problem.row, problem.column) == (number, layout.headings[examined])
                for problem in report.problems[-500:]
            )
            if due and not is_lost:
                yield number, crew_id, test, due, tested_on


class _SectionNames:
    """Copies a section's name down, since it often stands on the first row only."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._name: str | None = None

    def fill_down(self, rows: Rows) -> Iterator[tuple[Any, ...]]:
        for number, name, station, *rest, _from, _to, _via, _remark in rows:
            self._name = name or self._name
            if not name and station == "TOTAL":
                self._report.ignored[_("Titles, totals and remarks")] += 1
            elif self._name:
                yield number, self._name, station, *rest
            else:
                self._report.refuse(number, "section", _("This cell is empty. Fill it in."))


class _SectionsByEnds:
    """Turns a row for each section into rows for its stations. Rows that follow on are parts of one."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._ends: dict[str, str] = {}  # where each section has come to

    def stops(self, rows: Rows) -> Iterator[tuple[Any, ...]]:
        for *as_for_stations, start, end, via, remark in rows:
            number, name, _station, _name, _km, territory, lines, _aliases, lobbies = as_for_stations
            in_name = [part.strip() for part in re.split("-|/| TO ", plain(name or ""))]
            way = [start, *via, end] if start or end else [in_name[0], *(via or in_name[1:-1]), in_name[-1]]
            if not (name or start or end):
                self._report.ignored[_("Titles, totals and remarks")] += 1
            elif not all(way) or (len(in_name) < 2 and not (start or end)):
                message = _("Give both ends of the section: as From and To, or in its name, such as BPL-ET.")
                self._report.refuse(number, "from" if end else "to" if start else "section", message)
            elif self._ends.get((name := name or f"{start}-{end}").upper(), way[0]) != way[0]:
                message = _("This section has a row above. Is a column 'station' missing?")
                self._report.refuse(number, "section", message)
            else:
                self._ends[name.upper()] = way[-1]
                self._report.by_ends.add(number)
                self._report.remarks[number] = remark or ""
                yield from (
                    (number, name, station, None, None, territory, lines, (), lobbies) for station in way
                )


def _code_for(station: str, report: Report) -> str:
    """A code for a place of posting that a staff list gives by its name."""
    code = _listed_code(station) or station.replace(" ", "-")
    report.note(_("'%(name)s' is kept under the code %(code)s.", name=station, code=code))
    return code


@lru_cache(maxsize=1000)
def _listed_code(station: str) -> str | None:
    place = atlas.named(places().values(), station)
    return present_code(place.code) if place else None


def _with_lobbies(layout: Layout, otherwise: str, report: Report, rows: Rows) -> Iterator[tuple[Any, ...]]:
    """Gives each person a lobby. CMS names none, but its crew IDs begin with the lobby's code."""
    is_cms = layout.is_cms
    names_stations = _NAMES_A_STATION.search(fold(layout.heading_of("lobby")))
    for number, crew_id, name, grade, lobby, *rest in rows:
        if names_stations and grade.is_running and (is_cms or otherwise):
            lobby = None  # running staff belong to their lobby, wherever they are posted
        if not lobby and is_cms and (found := re.fullmatch(r"([A-Z]+)@*\d{4}", crew_id)):
            lobby = found[1]
        if lobby and " " in lobby:
            lobby = _code_for(lobby, report)
        if lobby or otherwise:
            yield number, crew_id, name, grade, lobby or otherwise, *rest
        else:
            report.refuse(number, "lobby", _("This cell is empty. Fill it in."))
