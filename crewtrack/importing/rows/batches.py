"""Turns a batch of rows into values a column at a time, reading each distinct cell only once."""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat, zip_longest
from types import MethodType
from typing import Any

from crewtrack.documents.spreadsheets import unguard_text
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_empty
from crewtrack.importing.rows.columns import Column, Dated
from crewtrack.importing.rows.dates import Dates
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import REGISTER
from crewtrack.importing.tables.sheet import Cell, Row

_MOST_REMEMBERED = 50_000

Faults = dict[int, list[Invalid]]
"""By a row's position in its batch."""


class _ColumnReader(dict[Cell, Any]):
    """Maps a cell to its value, or to the refusal of it."""

    def __init__(self, column: Column, heading: str, dates: Dates, guarded: bool) -> None:
        read = column.read
        self._read: Callable[[Cell], Any] = (
            MethodType(read.method, dates) if isinstance(read, Dated) else read
        )
        self._seldom_repeats = isinstance(read, Dated) and read.method is not Dates.day
        self._required = column.required and column.stand_ins is None
        self._heading = heading
        self._guarded = guarded
        self._has_refused = False

    def __missing__(self, cell: Cell) -> Any:
        try:
            value = self._read(unguard_text(cell) if self._guarded and isinstance(cell, str) else cell)
            if value is None and self._required:
                raise Invalid(_("This cell is empty. Fill it in."))
        except Invalid as refusal:
            refusal.field, self._has_refused = self._heading, True
            value = refusal.with_traceback(None)
        self[cell] = value
        return value

    def read_all(self, cells: Sequence[Cell], faults: Faults) -> list[Any]:
        if self._seldom_repeats:
            try:
                return [self._read(cell) if cell not in ("", "-") else None for cell in cells]
            except Invalid:
                pass  # found again below, with its row
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        values = list(map(self.__getitem__, cells))
        if self._has_refused:
            for position, value in enumerate(values):
                if isinstance(value, Invalid):
                    faults.setdefault(position, []).append(value)
        return values


class RowTyper:
    def __init__(self, layout: Layout, dates: Dates, guarded: bool) -> None:
        """`guarded`: text may stand behind the apostrophe that our own CSV files put before formulas."""
        self._width = len(layout.headings)
        self._too_long_is_wrong = guarded
        columns = [(column, layout.places.get(column.name)) for column in layout.kind.columns]
        if layout.section_places:
            last_trip = Column("last_trip", REGISTER.columns[-1].read, "")
            columns[1:] = [(last_trip, place) for place in layout.section_places]
        self._readers = [
            (place, _ColumnReader(column, "" if place is None else layout.headings[place], dates, guarded))
            for column, place in columns
        ]

    def values(self, batch: Sequence[Row]) -> tuple[list[Iterable[Any]], Faults]:
        """A column of values for each of the kind's columns."""
        faults: Faults = {}
        cells: list[Sequence[Cell]] = list(zip_longest(*batch, fillvalue=""))
        if self._too_long_is_wrong:
            self._find_overflow(cells[self._width :], faults)
        cells += [[""] * len(batch)] * (self._width - len(cells))
        return [
            repeat(reader[""], len(batch)) if place is None else reader.read_all(cells[place], faults)
            for place, reader in self._readers
        ], faults

    @staticmethod
    def _find_overflow(beyond: Iterable[Sequence[Cell]], faults: Faults) -> None:
        """A stray separator shifts a row's cells, and the shifted cells may well look right."""
        positions = {
            position for cells in beyond for position, cell in enumerate(cells) if cell and not is_empty(cell)
        }
        for position in positions:
            message = _(
                "This row has more cells than there are headings. "
                "Put text that holds a comma in quotation marks, or give every column a heading."
            )
            faults[position] = [Invalid(message)]
