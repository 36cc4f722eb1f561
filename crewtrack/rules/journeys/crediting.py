"""From all that the sources said of a person's runs to the runs that are credited (R14)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.history import Run, in_order
from crewtrack.rules.journeys._evidence import Evidence
from crewtrack.rules.journeys._evidence import Pair as Pair
from crewtrack.rules.journeys._grouping import Tangle, find_tangles, journeys_in
from crewtrack.rules.journeys._questions import RunQuestion, clashes_among, questions_about
from crewtrack.rules.journeys._reading import Reading, read_journey
from crewtrack.rules.journeys.sameness import Leg
from crewtrack.rules.network import Stretches, union
from crewtrack.rules.terms import Duty


class Repeat(NamedTuple):
    """A record that earns nothing where another tells of the same journey."""

    run: Run
    standing: Run  # the other record, which counts
    wholly: bool  # it earns nothing anywhere
    in_doubt: bool  # the supervisor could be asked about the two


class Credited(NamedTuple):
    runs: list[Run]  # by departure; a path may be narrowed to the stretches that it earns
    repeats: list[Repeat]


class Reconciled(NamedTuple):
    """As `Credited`, with what is still in doubt."""

    runs: list[Run]
    repeats: list[Repeat]
    questions: list[RunQuestion]


def reconcile(runs: Sequence[Run], evidence: Evidence) -> Reconciled:
    """Credits each journey once, however many records tell of it. The order of `runs` makes no difference.

    The fuller record counts and takes the other's line. Where records are equally full or give
    different duties, the one that earns less counts. A stretch that only one record covers is kept.
    """
    ordered = in_order(runs)
    tangles = find_tangles(ordered, evidence)
    if not tangles:
        return Reconciled(ordered, [], [])
    whole = Reconciled([], [], [])
    done = 0
    for place, tangle in tangles:
        part = _reconcile_tangle(tangle)
        whole.runs.extend([*ordered[done : place.start], *part.runs])
        whole.repeats.extend(part.repeats)
        whole.questions.extend(part.questions)
        done = place.stop
    whole.runs.extend(ordered[done:])
    return whole


def credit_once(runs: Sequence[Run], said_two: Collection[Pair] = ()) -> Credited:
    """As `reconcile`, for records that all come from one source. `said_two` is the supervisor's word."""
    reconciled = reconcile(runs, Evidence(said_two))
    return Credited(reconciled.runs, reconciled.repeats)


@lru_cache(maxsize=1 << 12)  # every replay of a person meets their old tangles again
def _reconcile_tangle(tangle: Tangle) -> Reconciled:
    legs = tangle.as_legs()
    evidence = tangle.answers
    readings = [read_journey(journey, evidence) for journey in journeys_in(legs, evidence)]
    earned = {leg: leg.run.path.stretches for leg in legs.own}
    for reading in readings:
        for leg in reading.journey.records:
            if leg is not reading.counted:
                earned[leg] &= ~reading.journey.stretches
    counted = [leg for leg in legs.own if earned[leg]]
    questions = questions_about(readings, legs.around, evidence)
    disputed = {(dispute.other, dispute.counted) for question in questions for dispute in question.disputes}
    gave_way = dict.fromkeys(
        (leg, reading.counted)
        for reading in readings
        for leg in reading.journey.records
        if leg is not reading.counted
    )
    repeats = [
        Repeat(leg.run, fuller.run, not earned[leg], (leg.run, fuller.run) in disputed)
        for leg, fuller in gave_way
    ]
    clashes = clashes_among(counted, readings, evidence)
    unproved = set(_unproved_in(clashes, evidence))
    credited = [
        run for leg in counted if leg.run not in unproved for run in _as_credited(leg, earned[leg], readings)
    ]
    return Reconciled(in_order(credited), repeats, questions + clashes)


def _unproved_in(clashes: Sequence[RunQuestion], evidence: Evidence) -> Iterator[Run]:
    """Either of two clashing runs may be the false one, so neither counts until one is said to be right."""
    for clash in clashes:
        for run, rival in ((clash.counted[0], clash.others[0]), (clash.others[0], clash.counted[0])):
            if (run.id, rival.id) not in evidence.said_right:
                yield run


def _as_credited(leg: Leg, earned: Stretches, readings: Sequence[Reading]) -> Iterator[Run]:
    """The record on the stretches that it earns. A learning run is cut where its line or rivals change."""
    run = leg.run
    own = [reading for reading in readings if reading.counted is leg]
    if run.duty is not Duty.LEARNING:
        rivals = dict.fromkeys(rival for reading in own for rival in reading.rival_times)
        yield run._replace(path=run.path.only(earned), rivals=tuple(rivals))
        return
    parts: dict[tuple[str | None, tuple[Run, ...]], Stretches] = defaultdict(int)
    for reading in own:
        parts[reading.line, reading.rival_times] |= reading.journey.stretches
    if told_once := earned & ~union(parts.values()):
        parts[run.line, ()] |= told_once
    for (line, rival_times), stretches in parts.items():
        yield run._replace(path=run.path.only(stretches), line=line, rivals=rival_times)
