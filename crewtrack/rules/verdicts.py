"""How a person stands on a stretch, and on each portion of a section, on a date."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.debt import Debt
from crewtrack.rules.editions import cite, edition_on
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


class Verdict(NamedTuple):
    state: State
    last_run: date | None
    valid_until: date | None
    debt: Debt  # extra trips included
    rule: str
    grounds: Grounds | None = None
    extra_runs: int = 0
    learnt_on: date | None = None  # while the declaration is due
    expiring: bool = False  # current, and in its last 15 days


class Portion(NamedTuple):
    """UP and DOWN in the verdict are as this section has them."""

    section: str
    start: str
    end: str
    verdict: Verdict


@lru_cache(maxsize=1 << 15)
def judge(knowledge: Knowledge, track: Track, day: date, settings: Settings) -> Verdict:
    edition, state = edition_on(day), knowledge.state(day)
    last_day = valid_until(knowledge.last_run) if knowledge.last_run else None
    learning = knowledge.learning_owed(track, day, settings)
    new_lines = knowledge.new_lines_owed(day)
    debt = Debt(
        learning.runs.plus(knowledge.extra), learning.nights, tuple(sorted({*learning.lines, *new_lines}))
    )
    grounds, clauses = None, set()
    if state in UNKNOWN_STATES:
        case = knowledge.case(day, settings)
        scale = case.scale(edition)
        trips, under_way = scale.trips(track.territory), bool(knowledge.lessons_that_count(day, settings))
        grounds = Grounds(
            case,
            track.territory,
            trips,
            scale.by_night,
            knowledge.reset,
            under_way,
            settings.trip_is_both_ways,
        )
        promoted = knowledge.reset and knowledge.reset.change is None
        clauses.add(edition.lapse_clause if state is State.LAPSED else "(b)" if promoted else "(a)")
        if track.territory is not Territory.PLAIN:
            clauses.add("(h)")
    if knowledge.extra.total:
        clauses.add("(d)")
    if new_lines:
        clauses.add("(a)")
    if not clauses:
        clauses.add("(i)" if state is State.DECLARATION_DUE else edition.lapse_clause)
    return Verdict(
        state,
        knowledge.last_run,
        last_day,
        debt,
        cite(*sorted(clauses)),
        grounds,
        extra_runs=knowledge.extra.total,
        learnt_on=knowledge.undeclared_since if state is State.DECLARATION_DUE else None,
        expiring=state is State.CURRENT and last_day is not None and is_expiring(last_day, day),
    )


def is_expiring(last_day: date, day: date) -> bool:
    """The notice of clause (f) falls due 15 days before the last valid day."""
    return 0 <= (last_day - day).days <= edition_on(day).notice_days


def portions(memory: Memory, section: Section, day: date, railway: Railway) -> list[Portion]:
    """The whole section, in order. `memory` must be as on that day."""
    path, tracks = section.path, railway.tracks_on(day).items()
    pieces = []
    for knowledge, members in groups_over(memory.groups, path.stretches):
        for track, laid_so in tracks:
            if alike := members & laid_so:
                verdict = judge(knowledge, track, day, railway.settings)
                pieces += [(span, verdict) for span in spans(path, alike)]
    found: list[Portion] = []
    for span, verdict in sorted(pieces):
        if not span.forward:
            verdict = verdict._replace(debt=verdict.debt.turned())
        start = found.pop().start if found and found[-1].verdict == verdict else path.stations[span.first]
        found.append(Portion(section.name, start, path.stations[span.last], verdict))
    return found
