"""What the loaders of every kind share."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from crewtrack.errors import Conflict, Forbidden, Refusal, Unavailable
from crewtrack.importing.loading.directory import Directory
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.importing.rows.report import Problem, Report
from crewtrack.services.context import Context
from crewtrack.services.provenance import HeldBack


@dataclass
class Load:
    """One file on its way in."""

    ctx: Context
    report: Report
    columns: Collection[str]
    """The names of the columns that the file has."""
    opening: bool = False
    update: bool = False
    progress: Callable[[float], None] = lambda share: None
    new: int = 0
    known: int = 0
    updated: int = 0
    breaches: int = 0
    needs_opening: bool = False
    was_forbidden: bool = False
    held_back: list[Problem] = field(default_factory=list)
    lobby: str = ""
    """The lobby of sections that name none."""
    contradicting: int = 0
    """Rows that were stored though they disagree with the record."""
    on_no_section: Mapping[str, bool] = field(default_factory=dict)
    """See `Choices.on_no_section`."""
    without_sections: list[list[Any]] = field(default_factory=list)
    """See `Summary.without_sections`."""
    conflicts: int = 0
    directory: Directory = field(init=False)

    def __post_init__(self) -> None:
        self.directory = Directory(self.ctx)

    def count(self, is_new: object) -> None:
        intake = self.ctx.intake
        if intake and intake.contradicting:  # the service found that this row disagrees with the record
            intake.contradicting = 0
            self.contradicting += 1
        elif is_new:
            self.new += 1
        else:
            self.known += 1

    def refuse(self, row: int, refusal: Refusal) -> None:
        if isinstance(refusal, Unavailable):
            raise refusal
        if isinstance(refusal, HeldBack) and self.ctx.intake is not None:
            self.ctx.intake.held_back.append(refusal.row)
            self.held_back.append(Problem(row, "", refusal.message))
            return
        if isinstance(refusal, Conflict):
            self.conflicts += 1
        self.was_forbidden |= isinstance(refusal, Forbidden)
        self.report.refuse(row, refusal.field, refusal.message)


Save = Callable[[], None]
Loader = Callable[[Load, Iterable[TypedRow]], Save]
"""Reads the rows at once, before other writers are kept waiting; what it gives back saves them."""


def row_by_row(add: Callable[..., None]) -> Loader:
    """Makes a loader from `add`, which counts one row, or refuses it before writing anything."""

    def read(load: Load, rows: Iterable[TypedRow]) -> Save:
        held = list(rows)

        def save() -> None:
            for done, (number, *values) in enumerate(held):
                load.progress(done / len(held))
                try:
                    add(load, *values)
                except Refusal as refusal:
                    load.refuse(number, refusal)

        return save

    return read
