"""The cells of an old register: last trips or due dates, and words such as NA among them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_empty, is_void, require_no_error
from crewtrack.importing.rows.choices import Choices, RegisterDates
from crewtrack.importing.rows.dates import Dates
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.report import Report
from crewtrack.importing.tables.sheet import Cell, Row, fold, one_line, plain
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.services.files.file_codes import WordMeaning

_SPEAKS_OF_DUE_DATES = re.compile(r"\b(?:DUE|VALID|VALIDITY|EXPIRY|NEXT)\b|देय|वैध")
_LONGEST_WORD = 30


def day_or_word(dates: Dates, cell: Cell) -> date | str | None:
    """A register's cell: a date, a word or a dash. Text with a digit in it is a date gone wrong."""
    if is_empty(cell) and plain(cell):
        return "-"
    if (
        isinstance(cell, str)
        and not is_empty(cell)
        and len(cell) <= _LONGEST_WORD
        and not re.search(r"\d", cell)
    ):
        require_no_error(one_line(cell))
        return one_line(cell)
    return dates.day(cell)


class RegisterCells:
    """Brings one file's registers to a row for each person and section."""

    def __init__(self, choices: Choices, report: Report, book: RuleBook = DEFAULT_BOOK) -> None:
        self._choices = choices
        self._report = report
        self._book = book
        self._said_due = False
        self._days = self._days_to_come = 0

    def note_titles(self, rows: Sequence[Row]) -> None:
        self._said_due |= any(_SPEAKS_OF_DUE_DATES.search(plain(cell)) for row in rows for cell in row)

    def entries(self, layout: Layout, rows: Iterable[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
        """Yields a row for each cell. Its last value is the last trip, or `WordMeaning.NOT_WORKED`."""
        sections = [layout.headings[place] for place in layout.section_places]
        for number, crew_id, *cells in rows:
            if sections:
                if not any(cells):
                    self._report.ignored[_("Rows without a date")] += 1
                found = [
                    (section, section, cell) for section, cell in zip(sections, cells, strict=True) if cell
                ]
            else:
                section, last_trip, due = cells
                self._said_due |= "last_trip" not in layout.places
                found = [(section, "last_trip", last_trip if "last_trip" in layout.places else due)]
            for section, column, cell in found:
                if cell is None:
                    self._report.refuse(number, column, _("This cell is empty. Fill it in."))
                elif meant := self._day(cell) if isinstance(cell, date) else self._word(number, column, cell):
                    yield number, crew_id, section, meant

    def check(self) -> None:
        """Refuses dates that look like due dates. Read as last trips, they would give too much time."""
        if (
            not self._choices.register_dates
            and self._days
            and (self._said_due or self._days_to_come * 4 > self._days)
        ):
            message = _("Are this register's dates last trips, or due dates? They look like due dates.")
            raise Invalid(message, "register_dates")

    def _day(self, day: date) -> date:
        self._days += 1
        self._days_to_come += day > clock.today()
        if self._choices.register_dates == RegisterDates.DUE_DATES:
            return self._book.edition_on(clock.today()).valid_for.before(day)
        return day

    def _word(self, number: int, column: str, word: str) -> WordMeaning | None:
        key = fold(word) or word
        meaning = self._choices.words.get(key) or (WordMeaning.NOT_KNOWN if is_void(word) else "")
        self._report.words.setdefault(key, [word, meaning])
        if not meaning:
            self._report.refuse(number, column, _("'%(text)s' is not a date. Say what it means.", text=word))
        elif meaning == WordMeaning.NOT_KNOWN:
            self._report.ignored[_("Cells that say '%(text)s'", text=self._report.words[key][0])] += 1
        return WordMeaning.NOT_WORKED if meaning == WordMeaning.NOT_WORKED else None
