"""The one reader: a file of any format and kind, as a stream of typed rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows import shapes
from crewtrack.importing.rows.batches import LostCell, RowTyper
from crewtrack.importing.rows.cells import is_empty
from crewtrack.importing.rows.choices import Choices as Choices
from crewtrack.importing.rows.choices import RegisterDates
from crewtrack.importing.rows.columns import Kind
from crewtrack.importing.rows.dates import Dates, MonthFirst
from crewtrack.importing.rows.furniture import is_furniture, opens_furniture
from crewtrack.importing.rows.headings import ROWS_SEARCHED, HeadingFinder, Layout, is_heading
from crewtrack.importing.rows.kinds import CERTIFICATES, CREW, KINDS, REGISTER, SECTIONS, TRIPS
from crewtrack.importing.rows.legs import Legs
from crewtrack.importing.rows.register_cells import RegisterCells
from crewtrack.importing.rows.report import ROWS_A_SHEET, Report
from crewtrack.importing.rows.words import UnknownWord
from crewtrack.importing.tables.encodings import WESTERN
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.limits import check_columns, check_rows
from crewtrack.importing.tables.sheet import Row, Sheet, fold, one_line, plain
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.terms import Duty

_BATCH = 500
_ISSUE_DATES = {fold(heading) for heading in ("date of issue", "issue date", "issued on", "जारी करने की तिथि")}
_LIKE_A_DATE = re.compile(r"\d{1,4}([-./ ])(?:\d{1,2}|[A-Z]{3,9})\1\d{2,4}\b")

TypedRow = tuple[Any, ...]
"""The row's number, then its values."""


class Reading:
    def __init__(
        self,
        path: Path,
        choices: Choices,
        sections: Collection[str] = (),
        duty_codes: Mapping[str, Duty | None] | None = None,
        book: RuleBook = DEFAULT_BOOK,
        kind: Kind | None = None,
    ) -> None:
        """`kind` is for a file of a kind that is not among `KINDS`."""
        self._kind = kind or KINDS.get(choices.kind)
        self.table = Table(path, is_heading, choices.encoding)
        self.report = Report()
        if self.table.encoding == WESTERN and not choices.encoding:
            self.report.note(
                _("The file was read as Western Windows text (cp1252). Check any accented names.")
            )
        self._choices = choices
        self._finder = HeadingFinder(choices.columns, sections, bool(choices.lobby))
        self._register = RegisterCells(choices, self.report, book)
        self._dates = Dates(choices.date_order)
        self._legs = Legs(self.report, duty_codes or {})
        self._month_first: list[str] = []
        self._rows_seen = 0
        self.layout = self._first_layout()
        """The layout of the sheet that fits best. If it lacks columns, `rows` refuses it."""

    def rows(self, progress: Callable[[float], None] = lambda share: None) -> Iterator[TypedRow]:
        """The good rows; the rest go to `report`. A fault of the whole file may be raised at the very end."""
        return chain.from_iterable(self._batches(progress))

    def sheets(self) -> Generator[Sheet]:
        """The file's sheets, with the user's corrections. A sheet that was not asked for has no rows."""
        corrected: dict[int, dict[int, str]] = defaultdict(dict)
        for cell, text in self._choices.cells.items():
            number, place = map(int, cell.split(":"))
            corrected[number][place] = text
        with closing(self.table.sheets()) as sheets:
            for position, sheet in enumerate(sheets):
                if self._choices.sheets and sheet.name not in self._choices.sheets:
                    yield Sheet(sheet.name, iter(()), sheet.share_read, sheet.hidden)
                elif corrected:
                    numbered = enumerate(sheet.rows, position * ROWS_A_SHEET + 1)
                    yield sheet._replace(
                        rows=(_put_right(row, corrected.get(at, {})) for at, row in numbered)
                    )
                else:
                    yield sheet

    def _first_layout(self) -> Layout:
        layouts = []
        with closing(self.sheets()) as sheets:
            for sheet in sheets:
                top = list(islice(sheet.rows, ROWS_SEARCHED))
                layouts.append(self._finder.find(self._kind, top) if self._kind else self._finder.guess(top))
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
        with closing(self.sheets()) as sheets:
            for position, sheet in enumerate(sheets):
                self.report.sheets.append(sheet.name)
                self._dates.from_1904 = sheet.from_1904
                for batch in self._read_sheet(sheet, position * ROWS_A_SHEET):
                    yield batch
                    progress(sheet.share_read())
                self._note_what_is_unseen(sheet, position * ROWS_A_SHEET)
        yield self._legs.left_over()
        self._check_dates()
        self._register.check()

    def _note_what_is_unseen(self, sheet: Sheet, offset: int) -> None:
        if sheet.hidden:
            self.report.note(_("Sheet %(sheet)s is hidden, so it was not read.", sheet=sheet.name))
        for font, rows in sheet.legacy_fonts.items():
            message = _(
                "%(row)s and %(more)s more: Hindi in the font %(font)s is stored as Latin letters, and will "
                "show so here. Type such names again in Unicode Hindi or in English.",
                row=self.report.place(offset + rows[0]),
                more=len(set(rows)) - 1,
                font=font,
            )
            self.report.note(message)

    def _read_sheet(self, sheet: Sheet, offset: int) -> Iterator[Iterable[TypedRow]]:
        top = list(islice(sheet.rows, ROWS_SEARCHED))
        layout = self._finder.find(self.layout.kind, top)
        if layout.missing:
            if layout.headings:
                self.report.note(
                    _("Sheet %(sheet)s was not read: its headings do not fit.", sheet=sheet.name)
                )
            return
        if layout.kind is REGISTER:
            self._register.note_titles(top[: layout.row - 1])
        rows = chain(top[layout.row :], sheet.rows)
        first = offset + layout.row + 1
        typer, shape = self._begin(layout, first - 1)
        self.report.unread_dates += _unread_dates(layout, top[layout.row :])
        batch: list[Row] = []
        while batch := batch or list(islice(rows, _BATCH)):
            check_columns(max(map(len, batch)))
            columns, faults = typer.values(batch)
            typed: Iterable[TypedRow] = zip(range(first, first + len(batch)), *columns, strict=True)
            self._note_headings_among(batch, faults, layout)
            end, changed, kept = self._sort_out(batch, first, faults, layout)
            if faults:
                typed = [
                    row
                    for position, row in enumerate(islice(typed, end))
                    if position not in faults or position in kept
                ]
            yield shape(typed)
            self._rows_seen += end
            check_rows(self._rows_seen)
            batch = batch[end:]
            first = first + end
            if changed:
                layout = changed
                typer, shape = self._begin(layout, first - 1)

    def _begin(
        self, layout: Layout, row: int
    ) -> tuple[RowTyper, Callable[[Iterable[TypedRow]], Iterable[TypedRow]]]:
        layout.check()
        self.report.headings[row] = layout.headings
        sections = ", ".join(layout.headings[place] for place in layout.section_places)
        if sections and self._choices.register_dates != RegisterDates.DUE_DATES:
            self.report.note(_("The dates are read as last trips on: %(sections)s.", sections=sections))
        if tests := ", ".join(layout.headings[due] for due, _examined in layout.test_places.values()):
            self.report.note(_("These columns are read as due dates: %(headings)s.", headings=tests))
        if layout.kind is SECTIONS and "territory" not in layout.places:
            no_ghats = next(column.if_absent for column in SECTIONS.columns if column.name == "territory")
            but_for_remarks = _("Sections are taken as plain, unless a remark names a ghat.")
            self.report.note(but_for_remarks if "remarks" in layout.places else _(no_ghats))
        if layout.kind is CERTIFICATES and fold(layout.heading_of("tested_on")) in _ISSUE_DATES:
            self.report.note(_("No column gives the day of the test, so the date of issue is taken for it."))
        if layout.unread:
            self.report.mention(_("Columns not read: %(headings)s.", headings=", ".join(layout.unread)))
            # One of them may be what is missing, under a heading that is not known.
            for column in layout.absent:
                if column.if_absent and not (layout.kind is SECTIONS and "remarks" in layout.places):
                    self.report.note(_(column.if_absent))
        shape: Callable[[Iterable[TypedRow]], Iterable[TypedRow]]
        if layout.kind is TRIPS:
            shape = self._legs.shape(layout)
        elif layout.kind is REGISTER:
            shape = partial(self._register.entries, layout)
        else:
            shape = shapes.shape(layout, self.report, self._choices.lobby)
        return RowTyper(layout, self._dates, not self.table.is_workbook, self._meaning_of), shape

    def _meaning_of(self, unknown: UnknownWord) -> str:
        meaning = self._choices.terms.get(unknown.key, "")
        self.report.terms.setdefault(unknown.key, [unknown.word, meaning])
        return meaning

    def _note_headings_among(
        self, batch: list[Row], faults: dict[int, list[Invalid]], layout: Layout
    ) -> None:
        """Marks repeated headings and totals. Where any cell may be a word, they would pass for records."""
        if layout.kind is REGISTER or layout.is_by_ends:
            whose = layout.places.get("crew_id", min(layout.places.values()))
            for position, row in enumerate(batch):
                text = one_line(row[whose]) if whose < len(row) else ""
                if not text or is_heading(text) or opens_furniture(text):
                    faults.setdefault(position, [])

    def _sort_out(
        self, batch: list[Row], first: int, faults: Mapping[int, list[Invalid]], layout: Layout
    ) -> tuple[int, Layout | None, set[int]]:
        """Reports the faulty rows, as far as any headings in a new order.

        Gives how far, those headings, and the rows that lose only a cell.
        """
        kept: set[int] = set()
        for position in sorted(faults):
            row = batch[position]
            number = first + position
            if all(map(is_empty, row)):
                continue
            if (
                sum(isinstance(cell, str) and is_heading(cell) for cell in row) + len(layout.section_places)
                > 1
            ):
                again = self._finder.match(layout.kind, row, number)
                if not again.missing:
                    if again.headings != layout.headings:
                        return position + 1, again, kept
                    continue
            if is_furniture(row, layout):
                self._pass_over(number, row)
                continue
            if all(isinstance(fault, LostCell) for fault in faults[position]):
                kept.add(position)
            for fault in faults[position]:
                self._report_fault(number, fault, layout)
        return len(batch), None, kept

    def _report_fault(self, number: int, fault: Invalid, layout: Layout) -> None:
        described = f"{self.report.place(number)}, {fault.field}: {fault.message}"
        if isinstance(fault, LostCell) and layout.kind is CREW:
            self.report.note(described + " " + _("It is left out."))  # no answer depends on it
        elif not isinstance(fault, MonthFirst):
            self.report.refuse(number, fault.field, fault.message)
        elif len(self._month_first) < 5:
            self._month_first.append(described)

    def _pass_over(self, number: int, row: Row) -> None:
        reason = _("Titles, totals and remarks")
        self.report.ignored[reason] += 1
        if self.report.ignored[reason] <= 5:
            text = " ".join(filter(None, map(one_line, row)))[:60]
            self.report.mention(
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


def _unread_dates(layout: Layout, rows: Sequence[Row]) -> list[str]:
    """The headings of the columns that are not read, though most of their first cells are dates."""
    headings = []
    for heading in layout.unread:
        place = layout.headings.index(heading)
        cells = [row[place] for row in rows if place < len(row) and not is_empty(row[place])]
        dates = [cell for cell in cells if _LIKE_A_DATE.match(plain(cell))]
        if dates and len(dates) >= len(cells) / 2:
            headings.append(heading)
    return headings


def _put_right(row: Row, cells: Mapping[int, str]) -> Row:
    if not cells:
        return row
    padded = [*row, *[""] * (max(cells) + 1 - len(row))]
    return [cells.get(place, cell) for place, cell in enumerate(padded)]
