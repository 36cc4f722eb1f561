"""The rule book in use, and the readings of it that a railway may change."""

from datetime import date
from functools import cache
from typing import NamedTuple

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.grades import ASSISTANTS, STATION_GRADES, Grade


class Settings(NamedTuple):
    trip_is_both_ways: bool = True
    night_starts: int = 22 * 60  # minutes after midnight
    night_ends: int = 6 * 60
    least_night_minutes: int = 0  # 0: any overlap will do
    learning_run_months: int = 3
    assistants_declare: bool = False
    each_change_exempt_alone: bool = True
    book: RuleBook = DEFAULT_BOOK

    @property
    def readings(self) -> dict[str, int]:
        """Every setting except the book, by name."""
        return {name: value for name, value in self._asdict().items() if name != "book"}

    def spared_declaring(self, day: date) -> frozenset[Grade]:
        """The grades that make no declaration after learning (R5)."""
        return _spared(self.book.edition_on(day).declarers, self.assistants_declare)

    def is_by_night(self, departs: Minute, arrives: Minute | None) -> bool:
        """Whether a run overlaps the night (R3). A run with no arrival is by day."""
        if arrives is None:
            return False
        length = (self.night_ends - self.night_starts) % MINUTES_A_DAY
        latest_dusk = departs - (departs - self.night_starts) % MINUTES_A_DAY
        overlap = sum(
            max(0, min(arrives, dusk + length) - max(departs, dusk))
            for dusk in range(latest_dusk, arrives, MINUTES_A_DAY)
        )
        return overlap >= max(1, self.least_night_minutes)


@cache
def _spared(declarers: frozenset[Grade], assistants_declare: bool) -> frozenset[Grade]:
    if not declarers:
        return frozenset(Grade)
    return frozenset(Grade) - STATION_GRADES - declarers - (ASSISTANTS if assistants_declare else set())
