"""The text files inside a GTFS zip, as rows that know their file and line."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import PurePosixPath
from typing import IO, TypeVar

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables.limits import check_rows

T = TypeVar("T")
_LONGEST_ROW = 20_000  # characters


class FeedRow:
    def __init__(self, file: str, line: int, cells: Mapping[str, str]) -> None:
        self._file = file
        self.line = line
        self._cells = cells

    def __getitem__(self, column: str) -> str:
        return self._cells.get(column, "").strip()

    def read(self, column: str, reader: Callable[[str], T]) -> T:
        try:
            return reader(self[column])
        except (ValueError, KeyError):
            message = _(
                "%(file)s, line %(line)s, %(column)s: '%(text)s' is wrong or unknown.", **self._at(column)
            )
            raise Invalid(message) from None

    def repeated(self, column: str) -> Invalid:
        """The refusal of a value that may come only once."""
        return Invalid(_("%(file)s, line %(line)s, %(column)s: '%(text)s' comes twice.", **self._at(column)))

    def _at(self, column: str) -> dict[str, object]:
        return {"file": self._file, "line": self.line, "column": column, "text": self[column][:60]}


class Feed:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = members(archive)

    def rows(self, name: str, *needed: str, optional: bool = False) -> Iterator[FeedRow]:
        """The rows of one file, which must have the `needed` columns."""
        if name not in self._members:
            if optional:
                return
            raise Invalid(_("The GTFS file lacks %(file)s.", file=name))
        try:
            with io.TextIOWrapper(self._archive.open(self._members[name]), "utf-8-sig", newline="") as text:
                records = _records(name, text)
                _line, headings = next(records, (0, []))
                columns = [heading.strip() for heading in headings]
                missing = [column for column in needed if column not in columns]
                if missing and (columns or not optional):
                    raise Invalid(_("%(file)s has no column %(column)s.", file=name, column=missing[0]))
                for line, cells in records:
                    if any(cells):
                        yield FeedRow(name, line, dict(zip(columns, cells, strict=False)))
        except (UnicodeError, csv.Error, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise Invalid(_("%(file)s is damaged, locked, or not UTF-8 text.", file=name)) from None


def members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each file's path in the zip, by its name. The files belong at the top, but are often in a folder."""
    return {PurePosixPath(name).name: name for name in sorted(archive.namelist(), key=len, reverse=True)}


def _records(name: str, text: IO[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells. A row that is too long is refused before it is all in memory."""
    length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        while line := text.readline(_LONGEST_ROW + 1):
            length += len(line)  # a quoted cell can carry one row over many lines
            if length > _LONGEST_ROW:
                raise Invalid(_("%(file)s has a line that is far too long. Get the file again.", file=name))
            yield line

    reader = csv.reader(lines())
    for cells in reader:
        length = 0
        check_rows(reader.line_num)
        yield reader.line_num, cells
