"""What is still owed, run by run, in a form that a search can try thousands of times.

It follows R3, R4, R8 and R9 as `transitions.after_learning` does, but keeps no dates, so that
two orders of the same runs come to one balance. The rule engine has the last word on every plan.
"""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.debt import Runs
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.network import Path, Stretches, Track
from crewtrack.rules.settings import Settings


class Piece(NamedTuple):
    """Stretches that are known alike, and that any ride passes wholly or not at all."""

    section: str
    stretches: Stretches
    knowledge: Knowledge
    track: Track


class _Owed(NamedTuple):
    learning: Runs
    nights: Runs
    extra: Runs
    lines: frozenset[str]
    has_risen: bool = False

    @property
    def total(self) -> int:
        return self.learning.total + self.extra.total


@lru_cache(maxsize=1 << 14)  # there are few different debts, and every search meets them again
def _after_run(owed: _Owed, up: bool, by_night: bool, line: str | None) -> _Owed:
    nights = owed.nights.after(up) if by_night else owed.nights
    extra = owed.extra if owed.learning.asks_for(up) else owed.extra.after(up)
    return _Owed(owed.learning.after(up).at_least(nights), nights, extra, owed.lines - {line}, owed.has_risen)


class Balance(NamedTuple):
    runs_left: int  # 0 when all is paid
    rises: int  # pieces on which the debt has grown since the plan's first day


class Payment(NamedTuple):
    """What a ride pays. A ride that pays nothing has no section, and is travelled spare."""

    entry: int
    section: str | None = None
    line: str | None = None
    pays_night: bool = False


class Ledger:
    """Every state of one person's debts that a search has reached. Each state is an entry with a number.

    Entry 0 is the state before any run. A piece's debt can rise until the first run over it, and not after.
    """

    def __init__(
        self, pieces: Sequence[Piece], settings: Settings, first_day: date, keep_until: date | None = None
    ) -> None:
        self._pieces = pieces
        self._settings = settings
        self._first_day = first_day
        self._keep_until = keep_until
        self._entries: list[tuple[_Owed | None, ...]] = [(None,) * len(pieces)]
        self._numbers = {self._entries[0]: 0}
        self._untouched: dict[int, list[_Owed]] = {}
        self._payments: dict[tuple[int, Path, bool, int], Payment] = {}
        self._balances: dict[tuple[int, int], Balance] = {}

    def balance(self, entry: int, day: int) -> Balance:
        """What is left to pay at that entry. `day` is a date's ordinal."""
        key = (entry, day if None in self._entries[entry] else 0)
        if key not in self._balances:
            owed = self._owed(entry, day)
            left: dict[str, int] = {}
            for piece, debt in zip(self._pieces, owed, strict=True):
                left[piece.section] = max(left.get(piece.section, 0), debt.total, len(debt.lines))
            rises = sum(1 for debt in owed if debt.has_risen)
            self._balances[key] = Balance(sum(left.values()), rises)
        return self._balances[key]

    def pay(self, entry: int, path: Path, by_night: bool, day: int) -> Payment:
        """What a learning run over that path would pay, and the entry that it leads to."""
        key = (entry, path, by_night, day if None in self._entries[entry] else 0)
        if key not in self._payments:
            self._payments[key] = self._payment(entry, path, by_night, self._owed(entry, day))
        return self._payments[key]

    def _payment(self, entry: int, path: Path, by_night: bool, owed: Sequence[_Owed]) -> Payment:
        passed = [place for place, piece in enumerate(self._pieces) if not piece.stretches & ~path.stretches]
        line = min((line for place in passed for line in owed[place].lines), default=None)
        after = {
            place: _after_run(owed[place], bool(self._pieces[place].stretches & path.forward), by_night, line)
            for place in passed
        }
        paid = [place for place in passed if after[place] != owed[place]]
        if not paid:
            return Payment(entry)
        new = tuple(after.get(place, old) for place, old in enumerate(self._entries[entry]))
        if new not in self._numbers:
            self._numbers[new] = len(self._entries)
            self._entries.append(new)
        pays_night = any(after[place].nights != owed[place].nights for place in paid)
        return Payment(self._numbers[new], self._pieces[paid[0]].section, line, pays_night)

    def _owed(self, entry: int, day: int) -> list[_Owed]:
        own = self._entries[entry]
        if None in own and day not in self._untouched:
            self._untouched[day] = [self._unpaid(piece, date.fromordinal(day)) for piece in self._pieces]
        return [debt or self._untouched[day][place] for place, debt in enumerate(own)]

    def _unpaid(self, piece: Piece, day: date) -> _Owed:
        knowledge = piece.knowledge
        then = knowledge.learning_owed(piece.track, self._first_day, self._settings)
        now = knowledge.learning_owed(piece.track, day, self._settings)
        is_fading = self._keep_until and knowledge.lapses_between(day, self._keep_until, self._settings.book)
        extra = knowledge.extra.at_least(Runs(either=1)) if is_fading else knowledge.extra
        lines = frozenset({*now.lines, *knowledge.new_lines_owed(day)})
        return _Owed(now.runs, now.nights, extra, lines, now.runs.total > then.runs.total)
