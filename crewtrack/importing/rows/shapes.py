"""Brings the ways in which sections, staff and registers are laid out to one shape each."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from crewtrack.i18n import _
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import CREW, SECTIONS
from crewtrack.importing.rows.report import Report

Rows = Iterable[tuple[Any, ...]]


def shape(layout: Layout, report: Report) -> Callable[[Rows], Rows]:
    if layout.section_places:
        return partial(_entry_per_cell, [layout.headings[place] for place in layout.section_places], report)
    if layout.kind is SECTIONS:
        return _SectionNames(report).fill_down
    if layout.kind is CREW:
        return partial(_with_lobbies, layout.is_cms, report)
    return lambda rows: rows


def _entry_per_cell(sections: list[str], report: Report, rows: Rows) -> Iterator[tuple[Any, ...]]:
    for number, crew_id, *days in rows:
        if not any(days):
            report.ignored[_("Rows without a date")] += 1
        for section, day in zip(sections, days, strict=True):
            if day:
                yield number, crew_id, section, day


class _SectionNames:
    """A section is often named on its first row only."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._name: str | None = None

    def fill_down(self, rows: Rows) -> Iterator[tuple[Any, ...]]:
        for number, name, station, *rest in rows:
            self._name = name or self._name
            if not name and station == "TOTAL":
                self._report.ignored[_("Titles, totals and remarks")] += 1
            elif self._name:
                yield number, self._name, station, *rest
            else:
                self._report.refuse(number, "section", _("This cell is empty. Fill it in."))


def _with_lobbies(is_cms: bool, report: Report, rows: Rows) -> Iterator[tuple[Any, ...]]:
    """CMS names no lobby, but its crew IDs begin with the lobby's code."""
    for number, crew_id, name, grade, lobby, *rest in rows:
        if not lobby and is_cms and (found := re.fullmatch(r"([A-Z]+)@*\d{4}", crew_id)):
            lobby = found[1]
        if lobby:
            yield number, crew_id, name, grade, lobby, *rest
        else:
            report.refuse(number, "lobby", _("This cell is empty. Fill it in."))
