"""What became of the rows that gave no record."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from crewtrack.i18n import _

ROWS_A_SHEET = 1 << 24
"""A row's number is its sheet's position times this, plus the number that a spreadsheet shows."""


class Problem(NamedTuple):
    row: int
    column: str
    message: str


@dataclass
class Report:
    problems: list[Problem] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)
    """How many rows were ignored, by the reason in words."""
    notes: list[str] = field(default_factory=list)
    unknown_duties: Counter[str] = field(default_factory=Counter)
    held_back: list[int] = field(default_factory=list)
    """Rows that cannot be taken without a wrong one."""
    sheets: list[str] = field(default_factory=list)
    headings: dict[int, list[str]] = field(default_factory=dict)
    """Each row of headings, by its number."""
    words: dict[str, list[str]] = field(default_factory=dict)
    """The words in a register's cells, by their folded form: each as written, and its meaning if known."""
    by_ends: set[int] = field(default_factory=set)
    """Rows that give a section by its two ends."""
    warnings: list[str] = field(default_factory=list)
    """The notes that must stand out."""
    minor_notes: list[str] = field(default_factory=list)
    """The notes that seldom matter, which the pages fold away."""
    terms: dict[str, list[str]] = field(default_factory=dict)
    """Unknown words for grades and leave, by `UnknownWord.key`: each as written, and its meaning if said."""
    remarks: dict[int, str] = field(default_factory=dict)
    """The remarks on sections that are given by their ends, by row."""
    unread_dates: list[str] = field(default_factory=list)
    """The headings of columns that hold dates and were not read."""

    @property
    def rows_left_out(self) -> set[int]:
        return {problem.row for problem in self.problems}.union(self.held_back)

    def refuse(self, row: int, column: str | None, message: str) -> None:
        self.problems.append(Problem(row, column or "", message))

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        """Adds a note that must stand out in the preview."""
        self.note(message)
        self.warnings.append(message)

    def mention(self, message: str) -> None:
        """Adds a note that seldom matters."""
        self.note(message)
        self.minor_notes.append(message)

    def place(self, row: int) -> str:
        sheet, number = divmod(row, ROWS_A_SHEET)
        if len(self.sheets) > 1:
            return _("Sheet %(sheet)s, row %(row)s", sheet=self.sheets[sheet], row=number)
        return _("Row %(row)s", row=number)

    def describe(self, problem: Problem) -> str:
        where = ", ".join(filter(None, (self.place(problem.row), problem.column)))
        return f"{where}: {problem.message}"
