"""One workbook with a sheet for each kind."""

from collections.abc import Collection, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path

from crewtrack.i18n import N_
from crewtrack.importing._guessing import guess_kind, is_named
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.rows.headings import ROWS_SEARCHED, HeadingFinder, is_heading
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.sheet import Row

WORKBOOK = "workbook"
TITLES = {name: kind.title for name, kind in KINDS.items()} | {
    WORKBOOK: N_("Several kinds, a sheet for each")
}


class Sheets:
    """A workbook's sheets by kind. A register is known by its sections, so ask again after each kind."""

    def __init__(self, path: Path, choices: Choices) -> None:
        table = Table(path, is_heading, choices.encoding)
        self._has_lobby = bool(choices.lobby)
        self._tops: dict[str, list[Row]] = {}
        if table.is_workbook:
            with closing(table.sheets()) as sheets:
                self._tops = {sheet.name: list(islice(sheet.rows, ROWS_SEARCHED)) for sheet in sheets}

    def by_kind(self, sections: Collection[str]) -> dict[str, list[str]]:
        """By kind, the sheets that are still to be read. Those that fit no kind have an empty key."""
        finder = HeadingFinder({}, sections, self._has_lobby)
        found: dict[str, list[str]] = {}
        for name, top in self._tops.items():
            if any(top):
                found.setdefault(_kind_of(finder, name, top), []).append(name)
        return found

    def done_with(self, names: Collection[str]) -> None:
        self._tops = {name: top for name, top in self._tops.items() if name not in names}


def _kind_of(finder: HeadingFinder, sheet: str, top: Sequence[Row]) -> str:
    guess = guess_kind(finder, top, [sheet, ""], has_staff=True)
    if guess.is_sure:
        return guess.kinds[0]
    # Nobody can be asked, so a sheet's name decides, and after it the number of headings explained.
    named = (finder.find(kind, top) for kind in KINDS.values() if is_named(kind, [sheet]))
    return next((layout.kind.name for layout in (*named, finder.guess(top)) if not layout.missing), "")
