"""How a person stands on a stretch, and on each portion of a section, on a date."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.books.road import Band, Clauses, RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.debt import Debt
from crewtrack.rules.grades import Grade
from crewtrack.rules.knowledge import Case, Knowledge, Reset, valid_until
from crewtrack.rules.memory import Memory, groups_over
from crewtrack.rules.network import Section, Track, spans
from crewtrack.rules.railway import Railway
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import UNKNOWN_STATES, State, Territory


class Grounds(NamedTuple):
    """The row and column of R3's table that an unknown stretch falls under."""

    case: Case
    territory: Territory
    trips: int
    night_trips: int
    reset: Reset | None
    under_way: bool  # some learning run counts
    both_ways: bool = True  # a trip is a run each way
    band: Band | None = None  # of time away
    reset_grades: frozenset[Grade] = frozenset({Grade.LPG})  # to which a promotion resets


class Verdict(NamedTuple):
    state: State
    last_run: date | None
    valid_until: date | None
    debt: Debt  # extra trips included
    rule: str
    grounds: Grounds | None = None
    extra_runs: int = 0
    learnt_on: date | None = None  # while the declaration is due
    expiring: bool = False  # current, and within the days of notice


class Portion(NamedTuple):
    """Neighbouring stretches of a section with one verdict. UP and DOWN are as this section has them."""

    section: str
    start: str
    end: str
    verdict: Verdict


@lru_cache(maxsize=1 << 15)
def judge(knowledge: Knowledge, track: Track, day: date, settings: Settings) -> Verdict:
    book = settings.book
    edition = book.edition_on(day)
    state = knowledge.state(day, book)
    last_day = valid_until(knowledge.last_run, book) if knowledge.last_run else None
    learning = knowledge.learning_owed(track, day, settings)
    new_lines = knowledge.new_lines_owed(day)
    debt = Debt(
        learning.runs.plus(knowledge.extra), learning.nights, tuple(sorted({*learning.lines, *new_lines}))
    )
    grounds = None
    if state in UNKNOWN_STATES:
        band = knowledge.band(day, settings)
        asked = band.asked if band else edition.first_learning
        grounds = Grounds(
            knowledge.case(day, settings),
            track.territory,
            asked.trips[track.territory],
            asked.night_trips[track.territory],
            knowledge.reset,
            bool(knowledge.lessons_that_count(day, settings)),
            settings.trip_is_both_ways,
            band,
            edition.resetting_grades,
        )
    clauses = edition.clauses
    cited = list(_learning_clauses(grounds, clauses, bool(learning.lines))) if grounds else []
    if knowledge.extra.total:
        cited.append(clauses.extra_trips)
    if new_lines:
        cited.append(clauses.each_line)
    if not cited:
        cited.append(clauses.declaration if state is State.DECLARATION_DUE else clauses.time_away)
    return Verdict(
        state,
        knowledge.last_run,
        last_day,
        debt,
        book.cite(*cited),
        grounds,
        extra_runs=knowledge.extra.total,
        learnt_on=knowledge.undeclared_since if state is State.DECLARATION_DUE else None,
        expiring=state is State.CURRENT and last_day is not None and is_expiring(last_day, day, book),
    )


def _learning_clauses(grounds: Grounds, clauses: Clauses, owes_lines: bool) -> Iterator[str]:
    is_plain = grounds.territory is Territory.PLAIN
    if grounds.band:
        yield clauses.time_away
    elif grounds.reset and grounds.reset.change is None:
        yield clauses.promotion
    else:
        yield clauses.first_learning if is_plain else clauses.first_learning_ghat_or_automatic
        if owes_lines:
            yield clauses.each_line
    if not is_plain:
        yield clauses.those_portions_alone


def is_expiring(last_day: date, day: date, book: RuleBook = DEFAULT_BOOK) -> bool:
    """Whether the last valid day is so near that notice of the lapse is due (R10)."""
    return 0 <= (last_day - day).days <= book.edition_on(day).notice_days


def portions(memory: Memory, section: Section, day: date, railway: Railway) -> list[Portion]:
    """The portions of the whole section, in order. `memory` must be as on that day."""
    path = section.path
    tracks = railway.tracks_on(day).items()
    pieces = []
    for knowledge, members in groups_over(memory.groups, path.stretches):
        for track, of_that_track in tracks:
            if alike := members & of_that_track:
                verdict = judge(knowledge, track, day, railway.settings)
                pieces += [(span, verdict) for span in spans(path, alike)]
    found: list[Portion] = []
    for span, verdict in sorted(pieces):
        if not span.forward:
            verdict = verdict._replace(debt=verdict.debt.turned())
        start = found.pop().start if found and found[-1].verdict == verdict else path.stations[span.first]
        found.append(Portion(section.name, start, path.stations[span.last], verdict))
    return found
