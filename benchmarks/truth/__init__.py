"""The whole promise, against a known truth: no wrong "fit", and no wrong "unfit" without a question.

`year` makes up what happened and how it was reported, `telling` gives the reports to the product,
and `reference` replays the truth. Each night, every person's verdict on every stretch is compared.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine

from benchmarks.measuring import report
from benchmarks.truth.answering import answer_truly
from benchmarks.truth.reference import HOME
from benchmarks.truth.telling import Lobby
from benchmarks.truth.year import SECTIONS, Person, Year
from crewtrack.clock import IST
from crewtrack.rules.clearance import Clearance
from crewtrack.rules.doubts import Doubt, DoubtKind
from crewtrack.rules.standing import Standing
from crewtrack.rules.terms import State
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import lobby_clearances
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.installation import Installation
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.standing import lobby_standings
from crewtrack.services.upkeep.upgrading import upgrade

SEED = 1
STAFF = 165
DAYS = 365
_ANSWERS_EVERY = 7  # days
_ABOUT_RUNS = {DoubtKind.SAME_JOURNEY, DoubtKind.RUNS_DISAGREE, DoubtKind.HELD_BACK}
_HALTS = {section.name: section.halt for section in SECTIONS}
_STRETCHES = 2 * len(SECTIONS)

_Stretch = tuple[str, str]  # its section, and the station at which it starts


@dataclass
class Score:
    runs: int = 0
    verdicts: int = 0
    truly_fit: int = 0
    too_early: int = 0  # verdicts left out, since the true report was not in
    unfit_with_a_question: int = 0
    wrong_fit: list[str] = field(default_factory=list)
    unfit_without_a_question: list[str] = field(default_factory=list)
    questions: set[tuple[DoubtKind, int]] = field(default_factory=set)
    told: Counter[str] = field(default_factory=Counter)

    @property
    def questions_for_100_runs(self) -> float:
        return 100 * len(self.questions) / self.runs


def main() -> None:
    started = time.process_time()
    with TemporaryDirectory() as place:
        folder = Path(place)
        with (
            closing(Installation(folder / "home")) as installation,
            time_machine.travel(_at(date(2024, 12, 31))),
        ):
            upgrade(installation)
        score = measure(folder / "home", SEED, STAFF, DAYS)
    print(
        f"\nA true year for {STAFF} staff on {len(SECTIONS)} sections, as a lobby would hear it (seed {SEED})"
    )
    print_score(score)
    report("CPU time", f"{time.process_time() - started:.0f} s")


def print_score(score: Score) -> None:
    told = ", ".join(f"{count:,} {name}" for name, count in score.told.items())
    report("true runs", f"{score.runs:,}", told)
    report("verdicts compared", f"{score.verdicts:,}", f"{score.truly_fit:,} truly fit")
    report("left out, as the true report was not in", f"{score.too_early:,}")
    report('wrong "fit"', len(score.wrong_fit), "; ".join(score.wrong_fit[:3]))
    unasked = score.unfit_without_a_question
    report('wrong "unfit" with no question waiting', len(unasked), "; ".join(unasked[:3]))
    report('wrong "unfit" with a question waiting', f"{score.unfit_with_a_question:,}")
    kinds = Counter(kind.value for kind, _number in score.questions)
    by_kind = ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
    report("questions for each 100 runs", f"{score.questions_for_100_runs:.2f}", by_kind)


def measure(home: Path, seed: int, staff: int, days: int) -> Score:
    """Lives through the days in an installation that has no records yet."""
    year = Year(seed, staff, days)
    score = Score(runs=sum(len(person.trips) for person in year.people))
    truths = {person.crew_id: _true_stretches(person, year.days) for person in year.people}
    with (
        time_machine.travel(_at(year.days[0]), tick=False) as clock,
        closing(Installation(home)) as installation,
        Context(installation, OPERATOR) as ctx,
    ):
        desk = Lobby(ctx, year, home.parent, seed)
        desk.open()
        for age, day in enumerate(year.days):
            clock.move_to(_at(day))
            desk.book(day)
            clock.move_to(_at(day, hour=23, minute=59))
            desk.hear_the_day(day)
            ctx.start_afresh()
            lobby = find_lobby(ctx, HOME)
            doubts = lobby_doubts(ctx, lobby)
            clearances = lobby_clearances(ctx, lobby, day)
            asked = _kinds_by_person(doubts)
            for person, standing in zip(year.people, lobby_standings(ctx, lobby, day), strict=True):
                known = next(truths[person.crew_id])
                if day in person.waiting_for_the_truth:
                    score.too_early += _STRETCHES
                else:
                    truly_fit = set() if person.papers.bars(day) else known
                    _compare(
                        score, truly_fit, standing, clearances[standing.member.id], asked[person.crew_id]
                    )
            score.questions.update((doubt.kind, doubt.number) for doubt in doubts)
            if age % _ANSWERS_EVERY == _ANSWERS_EVERY - 1:
                answer_truly(ctx, year, day, doubts)
        score.told = desk.counts
    return score


def _at(day: date, hour: int = 0, minute: int = 0) -> datetime:
    return datetime(day.year, day.month, day.day, hour, minute, tzinfo=IST)


def _true_stretches(person: Person, days: Sequence[date]) -> Iterator[set[_Stretch]]:
    """For each day in turn, the stretches whose road the person may truly work at its end."""
    roads = person.new_roads()
    trips = defaultdict(list)
    for trip in person.trips:
        trips[trip.legs[-1][0].date()].append(trip)
    for day in days:
        for trip in trips[day]:
            roads.run(trip)
        for signed_on, section in person.declarations:
            if signed_on == day:
                roads.declare(section)
        yield roads.current_stretches(day)


def _kinds_by_person(doubts: Sequence[Doubt]) -> dict[str, set[DoubtKind]]:
    kinds = defaultdict(set)
    for doubt in doubts:
        kinds[doubt.member.crew_id if doubt.member else ""].add(doubt.kind)
    return kinds


def _current_stretches(standing: Standing) -> set[_Stretch]:
    current = set()
    for section, start, end, verdict in standing.portions:
        if verdict.state is State.CURRENT:
            current.add((section, start))
            if end != _HALTS[section]:
                current.add((section, _HALTS[section]))
    return current


def _compare(
    score: Score, truly_fit: set[_Stretch], standing: Standing, clearance: Clearance, asked: set[DoubtKind]
) -> None:
    """A wrong "unfit" has its question only if one waits about each thing that bars the person."""
    current = _current_stretches(standing)
    fit = set() if clearance.away or clearance.from_all_duty else current
    score.verdicts += _STRETCHES
    score.truly_fit += len(truly_fit)

    def describe(stretch: _Stretch) -> str:
        return f"{standing.member.crew_id} on {' from '.join(stretch)}, {standing.on}"

    score.wrong_fit += map(describe, sorted(fit - truly_fit))
    for stretch in sorted(truly_fit - fit):
        is_asked = (
            (stretch in current or not asked.isdisjoint(_ABOUT_RUNS))
            and (not clearance.from_all_duty or DoubtKind.DUE_DATE in asked)
            and (not clearance.away or DoubtKind.ABSENCE in asked)
        )
        if is_asked:
            score.unfit_with_a_question += 1
        else:
            score.unfit_without_a_question.append(describe(stretch))
