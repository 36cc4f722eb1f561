"""The one reader: a file of any format and kind, as a stream of typed rows."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows import shapes
from crewtrack.importing.rows.batches import RowTyper
from crewtrack.importing.rows.cells import is_empty
from crewtrack.importing.rows.dates import DateOrder, Dates, MonthFirst
from crewtrack.importing.rows.furniture import is_furniture
from crewtrack.importing.rows.headings import ROWS_SEARCHED, HeadingFinder, Layout, is_heading
from crewtrack.importing.rows.kinds import KINDS, TRIPS
from crewtrack.importing.rows.legs import Legs
from crewtrack.importing.rows.report import ROWS_A_SHEET, Report
from crewtrack.importing.tables.encodings import WESTERN
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.limits import check_columns, check_rows
from crewtrack.importing.tables.sheet import Row, Sheet, fold, one_line
from crewtrack.rules.terms import Duty

_BATCH = 500

TypedRow = tuple[Any, ...]
"""The row's number, then its values."""


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file; left empty, each is worked out."""

    kind: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder = DateOrder.UNSTATED
    encoding: str = ""


class Reading:
    def __init__(
        self,
        path: Path,
        choices: Choices,
        sections: Collection[str] = (),
        duty_codes: Mapping[str, Duty | None] | None = None,
    ) -> None:
        self.table = Table(path, is_heading, choices.encoding)
        self.report = Report()
        if self.table.encoding == WESTERN and not choices.encoding:
            self.report.note(
                _("The file was read as Western Windows text (cp1252). Check any accented names.")
            )
        self._choices = choices
        self._finder = HeadingFinder(choices.columns, sections)
        self._dates = Dates(choices.date_order)
        self._legs = Legs(self.report, duty_codes or {})
        self._month_first: list[str] = []
        self._rows_seen = 0
        self.layout = self._first_layout()
        """Of the first sheet that fits best. It may lack columns: `rows` refuses it then."""

    def rows(self, progress: Callable[[float], None] = lambda share: None) -> Iterator[TypedRow]:
        """The good rows; the rest go to `report`. A fault of the whole file may be raised at the very end."""
        return chain.from_iterable(self._batches(progress))

    def _first_layout(self) -> Layout:
        layouts = []
        with closing(self.table.sheets()) as sheets:
            for sheet in sheets:
                top = list(islice(sheet.rows, ROWS_SEARCHED))
                kind = KINDS.get(self._choices.kind)
                layouts.append(self._finder.find(kind, top) if kind else self._finder.guess(top))
                if not layouts[-1].missing:
                    break
        if not any(layout.headings for layout in layouts):
            raise Invalid(_("The file is empty, or holds no table. Export or save it again."))
        return max(layouts, key=lambda layout: layout.merit)

    def _batches(self, progress: Callable[[float], None]) -> Iterator[Iterable[TypedRow]]:
        self.layout.check()
        for name, heading in self._choices.columns.items():
            if name not in (column.name for column in self.layout.kind.columns):
                raise Invalid(_("This kind of file has no column '%(name)s'.", name=name), "columns")
            if heading and fold(self.layout.heading_of(name)) != fold(heading):
                raise Invalid(_("The file has no heading '%(heading)s'.", heading=heading), "columns")
        with closing(self.table.sheets()) as sheets:
            for position, sheet in enumerate(sheets):
                self.report.sheets.append(sheet.name)
                for batch in self._read_sheet(sheet, position * ROWS_A_SHEET):
                    yield batch
                    progress(sheet.share_read())
        yield self._legs.left_over()
        self._check_dates()

    def _read_sheet(self, sheet: Sheet, offset: int) -> Iterator[Iterable[TypedRow]]:
        top = list(islice(sheet.rows, ROWS_SEARCHED))
        layout = self._finder.find(self.layout.kind, top)
        if layout.missing:
            if layout.headings:
                self.report.note(
                    _("Sheet %(sheet)s was not read: its headings do not fit.", sheet=sheet.name)
                )
            return
        rows, first = chain(top[layout.row :], sheet.rows), offset + layout.row + 1
        typer, shape = self._begin(layout, first - 1)
        batch: list[Row] = []
        while batch := batch or list(islice(rows, _BATCH)):
            check_columns(max(map(len, batch)))
            columns, faults = typer.values(batch)
            typed: Iterable[TypedRow] = zip(range(first, first + len(batch)), *columns, strict=True)
            end, changed = self._sort_out(batch, first, faults, layout)
            if faults:
                typed = [row for position, row in enumerate(islice(typed, end)) if position not in faults]
            yield shape(typed)
            self._rows_seen += end
            check_rows(self._rows_seen)
            batch, first = batch[end:], first + end
            if changed:
                layout = changed
                typer, shape = self._begin(layout, first - 1)

    def _begin(
        self, layout: Layout, row: int
    ) -> tuple[RowTyper, Callable[[Iterable[TypedRow]], Iterable[TypedRow]]]:
        layout.check()
        self.report.headings[row] = layout.headings
        if sections := ", ".join(layout.headings[place] for place in layout.section_places):
            self.report.note(_("The dates are read as last trips on: %(sections)s.", sections=sections))
        if layout.unread:
            self.report.note(_("Columns not read: %(headings)s.", headings=", ".join(layout.unread)))
            # One of them may be what is missing, under a heading that is not known.
            for column in layout.absent:
                if column.if_absent:
                    self.report.note(_(column.if_absent))
        shape = self._legs.shape(layout) if layout.kind is TRIPS else shapes.shape(layout, self.report)
        return RowTyper(layout, self._dates, guarded=not self.table.is_workbook), shape

    def _sort_out(
        self, batch: list[Row], first: int, faults: Mapping[int, list[Invalid]], layout: Layout
    ) -> tuple[int, Layout | None]:
        """Reports the faulty rows, as far as any headings in a new order; gives how far, and those."""
        for position in sorted(faults):
            row, number = batch[position], first + position
            if all(map(is_empty, row)):
                continue
            if (
                sum(isinstance(cell, str) and is_heading(cell) for cell in row) + len(layout.section_places)
                > 1
            ):
                again = self._finder.match(layout.kind, row, number)
                if not again.missing:
                    if again.headings != layout.headings:
                        return position + 1, again
                    continue
            if is_furniture(row, layout):
                self._pass_over(number, row)
                continue
            for fault in faults[position]:
                if not isinstance(fault, MonthFirst):
                    self.report.refuse(number, fault.field, fault.message)
                elif len(self._month_first) < 5:
                    self._month_first.append(f"{self.report.place(number)}, {fault.field}: {fault.message}")
        return len(batch), None

    def _pass_over(self, number: int, row: Row) -> None:
        reason = _("Titles, totals and remarks")
        self.report.ignored[reason] += 1
        if self.report.ignored[reason] <= 5:
            text = " ".join(filter(None, map(one_line, row)))[:60]
            self.report.note(
                _("%(row)s is not a record: '%(text)s'.", row=self.report.place(number), text=text)
            )

    def _check_dates(self) -> None:
        if self._month_first:
            message = _(
                "Some dates have the month first (%(rows)s), so none of the file's dates can be trusted. "
                "Correct them, or say that the file is month first.",
                rows="; ".join(self._month_first),
            )
            raise Invalid(message, "date_order")
        if day := self._dates.unproven:
            message = _(
                "No date in the file shows whether the day or the month comes first. "
                "%(day)s/%(month)s was read as day %(day)s of month %(month)s.",
                day=day.day,
                month=day.month,
            )
            self.report.note(message)
        if self._dates.seem_swapped:
            message = _(
                "Excel seems to have swapped days and months: dates after the 12th are text, and the rest "
                "are not. Check the dates; if they are right, say that the file is day first."
            )
            raise Invalid(message, "date_order")
