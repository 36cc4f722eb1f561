"""R16: a person's grade, lobby, roster and spells in service each have dates, which may lie ahead."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History, Leaving

NO_SECTIONS = "(none)"
"""The one name in the roster of someone who works no section on purpose. An empty roster means all."""


class Posting(NamedTuple):
    """Where someone served and on which sections, up to the day on which that changed."""

    changed_on: date  # date.max for the last
    crew_id: str
    lobby_id: int
    roster: Sequence[str]


class Period(NamedTuple):
    """A span of days on which nothing about a person's service changes."""

    first_day: date
    last_day: date
    crew_id: str
    lobby_id: int
    grade: Grade
    roster: list[str]
    left_on: date | None  # while out of service, the last day served


def periods(history: History, postings: Sequence[Posting]) -> Iterator[Period]:
    """Divides all time into the periods of one person's service.

    `postings` must be in date order. The history's runs are not read.
    """
    changes = {date.min, date.max, *history.grade_changes, *(posting.changed_on for posting in postings)}
    for leaving in history.leavings:
        changes |= {leaving.last_day + timedelta(days=1), leaving.back_on or date.max}
    for first, following in pairwise(sorted(changes)):
        posting = next(later for later in postings if first < later.changed_on)
        grade = history.grade_on(first)
        yield Period(
            first,
            following if following == date.max else following - timedelta(days=1),
            posting.crew_id,
            posting.lobby_id,
            grade,
            list(posting.roster) if grade.is_running else [],
            _left_on(history.leavings, first),
        )


def _left_on(leavings: Sequence[Leaving], day: date) -> date | None:
    return next((leaving.last_day for leaving in leavings if leaving.keeps_out(day)), None)
