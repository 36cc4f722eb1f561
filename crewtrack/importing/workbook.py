"""One workbook with a sheet for each kind."""

from collections.abc import Collection
from contextlib import closing
from itertools import islice
from pathlib import Path

from crewtrack.i18n import N_, _
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.rows.headings import ROWS_SEARCHED, HeadingFinder, is_heading
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.sheet import Row, fold

WORKBOOK = "workbook"
TITLES = {name: kind.title for name, kind in KINDS.items()} | {
    WORKBOOK: N_("Several kinds, a sheet for each")
}


class Sheets:
    """A register's columns can be told only once its sections are in, so ask again after each kind."""

    def __init__(self, path: Path, choices: Choices) -> None:
        table = Table(path, is_heading, choices.encoding)
        self._has_lobby = bool(choices.lobby)
        self._tops: dict[str, list[Row]] = {}
        if table.is_workbook:
            with closing(table.sheets()) as sheets:
                self._tops = {one.name: list(islice(one.rows, ROWS_SEARCHED)) for one in sheets}

    def by_kind(self, sections: Collection[str]) -> dict[str, list[str]]:
        """The names of the sheets that are still to be read; under "", of those that fit no kind."""
        finder = HeadingFinder({}, sections, self._has_lobby)
        found = dict[str, list[str]]()
        for name, top in self._tops.items():
            named = (
                kind
                for kind in KINDS.values()
                if fold(name) in map(fold, (kind.name, kind.title, _(kind.title)))
            )
            layouts = [*(finder.find(kind, top) for kind in named), finder.guess(top)]
            if any(top):
                found.setdefault(next((one.kind.name for one in layouts if not one.missing), ""), []).append(
                    name
                )
        return found

    def done_with(self, names: Collection[str]) -> None:
        self._tops = {name: top for name, top in self._tops.items() if name not in names}
