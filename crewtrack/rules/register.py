"""R10: the register of each person's last trip on each section."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.due_list import Letterhead
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Verdict

_WORST_FIRST = {state: rank for rank, state in enumerate(State)}


class Cell(NamedTuple):
    """How one person stands on one section, which is only as good as its worst portion."""

    worst: Verdict
    last_trip: date | None  # on the portion least lately run; none if any is not learnt
    in_part: bool  # other portions stand better
    valid_until: date | None = None  # of that same portion

    @property
    def is_in_order(self) -> bool:
        return self.worst.state is State.CURRENT and not self.worst.expiring


class Line(NamedTuple):
    """One person's row of the register."""

    member: Member
    cells: Mapping[str, Cell]  # for the sections that they are rostered on


class Register(NamedTuple):
    """A lobby's running staff by section, as on one day."""

    lobby: str
    on: date
    sections: Sequence[str]
    lines: Sequence[Line]
    book: RuleBook = DEFAULT_BOOK
    runs_until: date | None = None
    letterhead: Letterhead = Letterhead()
    lobby_name: str = ""


def draw_register(
    lobby: str, on: date, standings: Iterable[Standing], book: RuleBook = DEFAULT_BOOK
) -> Register:
    lines = [_line(standing) for standing in standings if standing.portions]
    return Register(lobby, on, sorted({section for line in lines for section in line.cells}), lines, book)


def _line(standing: Standing) -> Line:
    by_section = groupby(standing.portions, lambda portion: portion.section)
    cells = {section: cell_of([portion.verdict for portion in portions]) for section, portions in by_section}
    return Line(standing.member, cells)


def cell_of(verdicts: Sequence[Verdict]) -> Cell:
    """The cell for a section whose portions have these verdicts."""
    worst = min(verdicts, key=lambda verdict: (_WORST_FIRST[verdict.state], verdict.last_run or date.min))
    last_trip = worst.last_run and min(verdict.last_run for verdict in verdicts if verdict.last_run)
    in_part = any((other.state, other.expiring) != (worst.state, worst.expiring) for other in verdicts)
    valid_until = last_trip and min(verdict.valid_until or date.max for verdict in verdicts)
    return Cell(worst, last_trip, in_part, valid_until)
