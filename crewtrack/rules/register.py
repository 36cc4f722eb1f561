"""R10: the register of each person's last trip on each section."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Verdict

_WORST_FIRST = {state: rank for rank, state in enumerate(State)}


class Cell(NamedTuple):
    """A section is only as good as its worst portion."""

    worst: Verdict
    last_trip: date | None  # on the portion least lately run; none if any is not learnt
    in_part: bool  # other portions stand better

    @property
    def is_in_order(self) -> bool:
        return self.worst.state is State.CURRENT and not self.worst.expiring


class Line(NamedTuple):
    member: Member
    cells: Mapping[str, Cell]  # for the sections that they are rostered on


class Register(NamedTuple):
    lobby: str
    on: date
    sections: Sequence[str]
    lines: Sequence[Line]
    book: RuleBook = DEFAULT_BOOK


def draw_register(
    lobby: str, on: date, standings: Iterable[Standing], book: RuleBook = DEFAULT_BOOK
) -> Register:
    lines = [_line(standing) for standing in standings if standing.portions]
    return Register(lobby, on, sorted({section for line in lines for section in line.cells}), lines, book)


def _line(standing: Standing) -> Line:
    by_section = groupby(standing.portions, lambda portion: portion.section)
    cells = {section: _cell([portion.verdict for portion in portions]) for section, portions in by_section}
    return Line(standing.member, cells)


def _cell(verdicts: list[Verdict]) -> Cell:
    worst = min(verdicts, key=lambda verdict: (_WORST_FIRST[verdict.state], verdict.last_run or date.min))
    last_trip = worst.last_run and min(verdict.last_run for verdict in verdicts if verdict.last_run)
    in_part = any((other.state, other.expiring) != (worst.state, worst.expiring) for other in verdicts)
    return Cell(worst, last_trip, in_part)
