"""Turns a batch of rows into values a column at a time, reading each distinct cell only once."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from itertools import repeat, zip_longest
from types import MethodType
from typing import Any

from crewtrack.documents.spreadsheets import unguard_text
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_ditto, is_empty
from crewtrack.importing.rows.columns import Column, Dated
from crewtrack.importing.rows.dates import Dates, MonthFirst
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import REGISTER, TRIPS
from crewtrack.importing.rows.register_cells import day_or_word
from crewtrack.importing.rows.words import UnknownWord
from crewtrack.importing.tables.sheet import Cell, Row, plain

_MOST_REMEMBERED = 50_000
_DOTTED_TIME = re.compile(r"(?:[1-9]|[012]\d)\.[0-5]\d?")

Faults = dict[int, list[Invalid]]
"""By a row's position in its batch."""

MeaningOf = Callable[[UnknownWord], str]
"""Gives the term that the user has said a word means; empty if they have not."""


class LostCell(Invalid):
    """A wrong cell that its row can do without."""


class _ColumnReader(dict[Cell, Any]):
    """Maps a cell to its value, or to the refusal of it."""

    def __init__(
        self, column: Column, heading: str, dates: Dates, guarded: bool, meaning_of: MeaningOf
    ) -> None:
        read = column.read
        self._read: Callable[[Cell], Any] = (
            MethodType(read.method, dates) if isinstance(read, Dated) else read
        )
        self._seldom_repeats = isinstance(read, Dated) and read.method in (
            Dates.stated,
            Dates.stated_among_times,
        )
        self._dates = dates if read == Dated(Dates.stated) else None
        self._column = column
        self._heading = heading
        self._guarded = guarded
        self._meaning_of = meaning_of
        self._has_refused = self._has_ditto = False
        self._above: Cell = ""  # the last cell of the batch before

    def __missing__(self, cell: Cell) -> Any:
        try:
            if is_ditto(cell):
                self._has_ditto = True
                raise Invalid(_("A ditto mark needs a filled cell above it."))
            value = self._value(unguard_text(cell) if self._guarded and isinstance(cell, str) else cell)
            if value is None and self._column.required and self._column.stand_ins is None:
                raise Invalid(_("This cell is empty. Fill it in."))
        except Invalid as refusal:
            lost = self._column.dispensable and not isinstance(refusal, MonthFirst)
            value = LostCell(refusal.message) if lost else refusal.with_traceback(None)
            value.field = self._heading
            self._has_refused = True
        self[cell] = value
        return value

    def _value(self, cell: Cell) -> Any:
        try:
            return self._read(cell)
        except UnknownWord as unknown:
            if meaning := self._meaning_of(unknown):
                return self._read(meaning)
            raise

    def read_all(self, cells: Sequence[Cell], faults: Faults) -> list[Any]:
        above = self._above
        self._above = cells[-1] if cells else ""
        if self._seldom_repeats:
            try:
                if self._dates and set(map(type, cells)) == {str} and "" not in cells:
                    return self._dates.stated_in_each(cells)
                return [self._read(cell) if cell not in ("", "-") else None for cell in cells]
            except Invalid:
                pass  # found again below, with its row
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        values = list(map(self.__getitem__, cells))
        if self._has_ditto:
            meant = [above := above if is_ditto(cell) and not is_empty(above) else cell for cell in cells]
            values = list(map(self.__getitem__, meant))
            self._above = above
        if self._has_refused:
            for position, value in enumerate(values):
                if isinstance(value, Invalid):
                    faults.setdefault(position, []).append(value)
                    values[position] = None
        return values


class RowTyper:
    def __init__(
        self, layout: Layout, dates: Dates, guarded: bool, meaning_of: MeaningOf = lambda unknown: ""
    ) -> None:
        """In a `guarded` file, text may follow the apostrophe that our CSV files put before a formula."""
        self._width = len(layout.headings)
        self._too_long_is_wrong = guarded
        self._readers = []
        for column, place in _columns(layout):
            heading = "" if place is None else layout.headings[place]
            self._readers.append((place, _ColumnReader(column, heading, dates, guarded, meaning_of)))
        timed = ("departure", "arrival", "departure_time", "arrival_time") if layout.kind is TRIPS else ()
        self._times = [layout.places[name] for name in timed if name in layout.places]
        self._departure = layout.places.get("departure") if timed and not guarded else None

    def values(self, batch: Sequence[Row]) -> tuple[list[Iterable[Any]], Faults]:
        """The batch's values, a list for each of the kind's columns, and its faults."""
        faults: Faults = {}
        cells: list[Sequence[Cell]] = list(zip_longest(*batch, fillvalue=""))
        if self._too_long_is_wrong:
            self._find_overflow(cells[self._width :], faults)
        cells += [[""] * len(batch)] * (self._width - len(cells))
        if self._departure is not None:
            cells[self._departure] = _with_midnights(cells[self._departure])
        if any(_is_dotted_time(cell) for place in self._times for cell in cells[place][:20]):
            for place in self._times:
                cells[place] = list(map(_as_dotted_time, cells[place]))
        return [
            repeat(None if isinstance(reader[""], Invalid) else reader[""], len(batch))
            if place is None
            else reader.read_all(cells[place], faults)
            for place, reader in self._readers
        ], faults

    @staticmethod
    def _find_overflow(beyond: Iterable[Sequence[Cell]], faults: Faults) -> None:
        """Refuses rows with too many cells. A stray separator shifts cells, which may still look right."""
        positions = {
            position for cells in beyond for position, cell in enumerate(cells) if cell and not is_empty(cell)
        }
        for position in positions:
            message = _(
                "This row has more cells than there are headings. "
                "Put text that holds a comma in quotation marks, or give every column a heading."
            )
            faults[position] = [Invalid(message)]


def _columns(layout: Layout) -> list[tuple[Column, int | None]]:
    columns = [(column, layout.places.get(column.name)) for column in layout.kind.columns]
    one_of_many = Column("", Dated(Dates.day), "", dispensable=True)
    if layout.section_places:
        return [
            columns[0],
            *((replace(one_of_many, read=Dated(day_or_word)), at) for at in layout.section_places),
        ]
    if layout.test_places:
        return [columns[0], *((one_of_many, at) for pair in layout.test_places.values() for at in pair)]
    if layout.kind is REGISTER:
        columns[2:] = [(replace(column, read=Dated(day_or_word)), at) for column, at in columns[2:]]
    return columns


def _with_midnights(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Reads bare dates as midnight if most cells have times. A workbook stores the two alike."""
    timed = sum(isinstance(cell, datetime) and cell.time() != time() for cell in cells)
    if timed <= sum(type(cell) is date for cell in cells):
        return cells
    return [datetime.combine(cell, time()) if type(cell) is date else cell for cell in cells]


def _is_dotted_time(cell: Cell) -> bool:
    text = cell if isinstance(cell, str) else plain(cell)
    return len(text) < 6 and bool(_DOTTED_TIME.fullmatch(text))


def _as_dotted_time(cell: Cell) -> Cell:
    """A cell in a column of times such as 21.30. There, 9 is 09:00, and 0.45 is 00:45."""
    if isinstance(cell, float) and 0 <= cell <= 24 and round(cell, 2) == cell:
        return f"{cell:05.2f}"
    return f"0{cell}" if isinstance(cell, str) and re.fullmatch(r"0\.[0-5]\d", cell) else cell
