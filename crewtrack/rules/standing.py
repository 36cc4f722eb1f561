"""A person's standing on their sections, and its public form."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from crewtrack.rules.grades import Grade
from crewtrack.rules.reasons import explain
from crewtrack.rules.verdicts import Portion


class Member(NamedTuple):
    """Who a person is on a given day: their ID, name, grade and lobby."""

    id: int
    crew_id: str
    name: str
    grade: Grade
    lobby: str


class Standing(NamedTuple):
    """All of a person's verdicts on one day, portion by portion."""

    member: Member
    on: date
    portions: tuple[Portion, ...]

    def rows(self) -> Iterator[dict[str, object]]:
        """Portion rows, as the command line and the API give them."""
        for section, start, end, verdict in self.portions:
            yield {
                "crew_id": self.member.crew_id,
                "section": section,
                "from": start,
                "to": end,
                "state": verdict.state.value,
                "last_run": verdict.last_run.isoformat() if verdict.last_run else None,
                "valid_until": verdict.valid_until.isoformat() if verdict.valid_until else None,
                "owed_up": verdict.debt.up,
                "owed_down": verdict.debt.down,
                "night_up": verdict.debt.night_up,
                "night_down": verdict.debt.night_down,
                "lines_owed": list(verdict.debt.lines),
                "rule": verdict.rule,
                "reason": explain(verdict, self.on),
            }
