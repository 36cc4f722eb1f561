"""From all that the sources said of a person's runs to the runs that are credited (R14)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from crewtrack.rules.history import Run, in_order
from crewtrack.rules.journeys.sameness import (
    Leg,
    are_plainly_apart,
    are_unrelated,
    as_legs,
    overlap,
    same_journey,
    tangles,
)
from crewtrack.rules.network import Stretches
from crewtrack.rules.terms import Duty

Pair = frozenset[int]
"""The numbers of two records."""

_LEAST_CREDIT_FIRST = (Duty.SPARE, Duty.WORKING, Duty.LEARNING)


class Repeat(NamedTuple):
    """A record that earns nothing where another tells of the same journey."""

    run: Run
    standing: Run  # the other
    wholly: bool  # it earns nothing anywhere
    in_doubt: bool  # they could be two runs, and it would matter


class Credited(NamedTuple):
    runs: list[Run]  # by departure; a path may be narrowed to the stretches that it earns
    repeats: list[Repeat]


@dataclass(eq=False)
class _Claim:
    """A record, the stretches on which it stands, and the records that gave way to it there."""

    leg: Leg
    stretches: Stretches
    taken_over: list[tuple[Leg, Stretches]] = field(default_factory=list)


def credit_once(runs: Sequence[Run], said_two: Collection[Pair] = ()) -> Credited:
    """The fuller record stands and takes the other's line; a stretch that only the thinner covers is kept.

    The outcome does not depend on the order of `runs`. `said_two` are the supervisor's word.
    """
    ordered = in_order(runs)
    if are_plainly_apart(ordered):
        return Credited(ordered, [])
    credited = Credited([], [])
    for tangle in tangles(ordered):
        if are_unrelated(tangle):
            credited.runs.extend(tangle)
        else:
            claims = _settle_claims(as_legs(tangle), said_two)
            credited.runs.extend(in_order([run for claim in claims for run in _with_lines(claim)]))
            credited.repeats.extend(_repeats(claims))
    return credited


def _fullest_first(leg: Leg) -> tuple[object, ...]:
    """Opening history is taken on trust as it stands. Then times, an arrival, legs before a whole run."""
    run = leg.run
    gaps = (not run.opening, not run.is_timed, run.arrives is None)
    details = (run.departs, run.arrives or 0, run.path.stations, run.line or "", run.train or "")
    return *gaps, len(run.path.steps), run.train is None, run.line is None, *details, abs(run.id)


def _settle_claims(legs: Sequence[Leg], said_two: Collection[Pair]) -> list[_Claim]:
    claims: list[_Claim] = []
    for leg in sorted(legs, key=_fullest_first):
        claim = _Claim(leg, leg.run.path.stretches)
        alike = [one for one in claims if one.leg.run.duty is leg.run.duty and one.stretches]
        for fuller in sorted(alike, key=lambda one: _distance(leg, one.leg)):
            _give_way(claim, fuller, said_two)
        claims.append(claim)
    # Two duties for one journey are refused on the way in; any that stand all the same earn the lesser.
    by_credit = sorted(claims, key=lambda claim: _LEAST_CREDIT_FIRST.index(claim.leg.run.duty))
    for lesser, greater in combinations(by_credit, 2):
        if lesser.leg.run.duty is not greater.leg.run.duty:
            _give_way(greater, lesser, said_two)
    return claims


def _distance(leg: Leg, other: Leg) -> tuple[bool, int]:
    return leg.train != other.train, abs(leg.run.departs - other.run.departs)


def _give_way(claim: _Claim, standing: _Claim, said_two: Collection[Pair]) -> None:
    """One record stands for a single run, so not for two that are told apart from each other."""

    def shared_with(other: Leg) -> Stretches:
        one = claim.leg.run
        two = other.run
        is_two = frozenset((one.id, two.id)) in said_two and not overlap(one, two)
        return 0 if is_two else same_journey(claim.leg, other)

    if shared := claim.stretches & standing.stretches:
        shared &= shared_with(standing.leg)
    for other, there in standing.taken_over:
        if shared & there and not shared_with(other):
            shared &= ~there
    if shared:
        claim.stretches &= ~shared
        standing.taken_over.append((claim.leg, shared))


def _with_lines(claim: _Claim) -> Iterator[Run]:
    """A line is taken over only as far as the record that names it goes."""
    run = claim.leg.run
    left = claim.stretches
    if run.line is None and run.duty is Duty.LEARNING:
        for thinner, there in claim.taken_over:
            if thinner.run.line and there & left:
                yield run._replace(path=run.path.only(there & left), line=thinner.run.line)
                left &= ~there
    if left:
        yield run._replace(path=run.path.only(left))


def _repeats(claims: Sequence[_Claim]) -> Iterator[Repeat]:
    earning = {claim.leg for claim in claims if claim.stretches}
    for claim in claims:
        for leg, _stretches in claim.taken_over:
            yield Repeat(leg.run, claim.leg.run, leg not in earning, _could_be_two(leg, claim.leg))


def _could_be_two(one: Leg, other: Leg) -> bool:
    """Neither time nor train ties them together. Only learning runs add up, so only there does it matter."""
    first = one.run
    second = other.run
    if first.duty is not second.duty:
        return not overlap(first, second)
    tied = (first.is_timed and second.is_timed) or (one.train is not None and one.train == other.train)
    # A booking gives its line to the row that fulfils it, and that row may come again.
    lent_a_line = (first.path, first.departs) == (second.path, second.departs) and first.line != second.line
    return first.duty is Duty.LEARNING and not tied and not lent_a_line
