"""When two records of a run tell of the same journey (R14)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.history import Run, departure
from crewtrack.rules.journeys._evidence import Source
from crewtrack.rules.network import Path, Stretches, same_way, union

LONGEST_HALT = 120  # minutes between the legs of one journey
SAME_DEPARTURE = 60  # minutes by which two records of one departure may differ
NEAR = 6 * 60  # minutes between the starts of two journeys that may be one, if their dates differ
ROUND_TRIP = MINUTES_A_DAY  # a run back that starts within this of a run makes a round trip with it
_FURTHEST_APART = 3 * MINUTES_A_DAY  # two legs of journeys that start near each other


@dataclass(eq=False, slots=True)
class Leg:
    """A record of a run, in the journey that it is a part of."""

    run: Run
    train: str | None  # as compared: its own, or else that of the leg before
    behind: Stretches  # passed by the journey so far
    journey: list["Leg"] = field(repr=False)  # all of its legs, by departure
    sources: frozenset[Source] = frozenset()  # none: it is not known, and so taken to be any other's


def as_legs(runs: Sequence[Run]) -> list[Leg]:
    """Joins runs that follow on in one direction within two hours into journeys. Give them by departure."""
    legs: list[Leg] = []
    arrived: dict[str, list[Leg]] = {}
    for run in runs:
        leg = Leg(run, _train_name(run.train), run.path.stretches, [])
        leading_here = [earlier for earlier in arrived.get(run.path.start, ()) if _follows(run, earlier)]
        if leading_here:
            before = max(leading_here, key=lambda earlier: (earlier.train == leg.train, _ends(earlier.run)))
            leg.train = leg.train or before.train
            leg.journey = before.journey
            leg.behind |= before.behind
        leg.journey.append(leg)
        legs.append(leg)
        if run.is_timed:
            arrived.setdefault(run.path.end, []).append(leg)
    return legs


def same_journey(one: Leg, other: Leg, around: Sequence[Leg] = ()) -> Stretches:
    """The stretches on which two records tell of one journey. This is the whole test of R14.

    Within one source, trains and times tell journeys apart. Between sources they prove little, so
    journeys that are near are one, unless a run back among the records `around` shows that both were made.
    """
    shared = same_way(one.run.path, other.run.path)
    if not shared or overlap(one.run, other.run):
        return shared
    if share_a_source(one, other):
        return 0 if told_apart(one, other) else shared
    if not _are_near(one, other):
        return 0
    came_back_over = shared & runs_back_between(one, other, around)
    if came_back_over and not _may_be_one_round_trip(one, other, around):
        return shared & ~came_back_over
    return shared


def share_a_source(one: Leg, other: Leg) -> bool:
    return not (one.sources and other.sources and one.sources.isdisjoint(other.sources))


def told_apart(one: Leg, other: Leg) -> bool:
    """Whether two records of one source differ in their trains or their times.

    Legs that leave from one station must differ in themselves, and not only in their journeys.
    """
    if one.train and other.train and one.train != other.train:
        return True
    same_train = one.train is not None and one.train == other.train
    legs_differ = _times_differ([one.run], [other.run], same_train)
    if one.journey is other.journey:
        return legs_differ
    if one.run.path.start == other.run.path.start and not legs_differ:
        return False
    return _times_differ([leg.run for leg in one.journey], [leg.run for leg in other.journey], same_train)


def name_different_trains(one: str | None, other: str | None) -> bool:
    """Whether both name a train and the names differ, leading zeros, letter case and punctuation aside."""
    names = {_train_name(one), _train_name(other)}
    return None not in names and len(names) > 1


def overlap(one: Run, other: Run) -> bool:
    """Whether both are under way at one moment. One may start as the other ends."""
    if not (one.is_timed and other.is_timed):
        return False
    return one.departs == other.departs or (one.departs < _ends(other) and other.departs < _ends(one))


def runs_back_between(one: Leg, other: Leg, around: Sequence[Leg]) -> Stretches:
    """The stretches over which the person is known, from the times, to have come back between the two."""
    first, second = sorted((one.run, other.run), key=departure)
    first_is_over = _ends(first) if first.is_timed else _end_of_day(first)
    return union(
        _opposite_way(back.run.path, first.path)
        for back in around
        if back.run.is_timed
        and first.departs < back.run.departs < second.departs
        and first_is_over <= back.run.departs
        and _ends(back.run) <= second.departs
    )


def are_plainly_apart(runs: Sequence[Run]) -> bool:
    """Whether each has arrived when the next departs. Give them by departure.

    That makes them separate journeys only if one source tells of them all.
    """
    left = -1
    arrived = -1
    for run in runs:
        if run.arrives is None or run.departs < arrived or run.departs <= left:
            return False
        left = run.departs
        arrived = run.arrives
    return True


def are_unrelated(tangle: Sequence[Run]) -> bool:
    """Whether no two of them go the same way or overlap, whatever their sources. Give them by departure."""
    forward = 0
    backward = 0
    free_from = -1
    for run in tangle:
        path = run.path
        if path.forward & forward or path.backward & backward:
            return False
        forward |= path.forward
        backward |= path.backward
        if run.is_timed:
            if run.departs < free_from:
                return False
            free_from = max(_ends(run), run.departs + 1)
    return True


def tangles(runs: Sequence[Run]) -> Iterator[Sequence[Run]]:
    """Groups of records, by departure, such that no record can be one journey with another group's."""
    return (runs[first:end] for first, end in _tangle_bounds(runs))


def related_places(runs: Sequence[Run]) -> list[slice]:
    """Where in the list the tangles lie in which some records may be one journey, or clash."""
    return [
        slice(first, end)
        for first, end in _tangle_bounds(runs)
        if end - first > 1 and not are_unrelated(runs[first:end])
    ]


def close_pairs(legs: Sequence[Leg]) -> Iterator[tuple[Leg, Leg]]:
    """The pairs that lie close enough to be one journey, or to overlap. Give the legs by departure."""
    for place, one in enumerate(legs):
        reach = max(_ends(one.run), one.run.departs + _FURTHEST_APART)
        for later in range(place + 1, len(legs)):
            if legs[later].run.departs > reach:
                break
            yield one, legs[later]


def _tangle_bounds(runs: Sequence[Run]) -> Iterator[tuple[int, int]]:
    # This is where a replay of a million runs spends its time, so it calls as little as it can.
    first = 0
    reach = 0
    for place, run in enumerate(runs):
        departs = run.departs
        if departs > reach and place:
            yield first, place
            first = place
        midnight = departs - departs % MINUTES_A_DAY + MINUTES_A_DAY
        arrives = run.arrives or departs
        reach = max(reach, midnight - 1, departs + NEAR, arrives + LONGEST_HALT)
        has_no_time = arrives == midnight - MINUTES_A_DAY
        if has_no_time and _has_a_timed_run(runs, midnight, midnight + NEAR):
            reach = max(reach, midnight + NEAR)
    if runs:
        yield first, len(runs)


def _has_a_timed_run(runs: Sequence[Run], earliest: Minute, latest: Minute) -> bool:
    between = runs[bisect_left(runs, earliest, key=departure) : bisect_right(runs, latest, key=departure)]
    return any(run.is_timed for run in between)


def _may_be_one_round_trip(one: Leg, other: Leg, around: Sequence[Leg]) -> bool:
    """Whether each has a run back of its own, so that the sources may tell one round trip at two hours.

    It is enough that one of them has it in its own source, since daily lists cut a round trip in two.
    """
    for leg, rival in ((one, other), (other, one)):
        own = [
            back
            for back in _runs_back(leg, around)
            if share_a_source(back, leg) and not share_a_source(back, rival)
        ]
        for rivals_back in _runs_back(rival, around):
            if not share_a_source(rivals_back, leg) and any(
                share_a_source(rivals_back, rival) or not overlap(back.run, rivals_back.run) for back in own
            ):
                return True
    return False


def _runs_back(leg: Leg, around: Sequence[Leg]) -> list[Leg]:
    return [
        back
        for back in around
        if back is not leg
        and abs(back.run.departs - leg.run.departs) <= ROUND_TRIP
        and _opposite_way(back.run.path, leg.run.path)
    ]


def _opposite_way(one: Path, other: Path) -> Stretches:
    return one.forward & other.backward | one.backward & other.forward


def _are_near(one: Leg, other: Leg) -> bool:
    """Whether the two journeys start on one date or within six hours.

    A journey that starts further along the way is also compared with the other's leg there.
    """
    first_legs = (one.journey[0].run, other.journey[0].run)
    start_together = first_legs[0].path.start == first_legs[1].path.start and one.journey is not other.journey
    return _start_near(*first_legs) or (not start_together and _start_near(one.run, other.run))


def _start_near(one: Run, other: Run) -> bool:
    if one.day == other.day:
        return True
    first, second = sorted((one, other), key=departure)
    if first.is_timed:
        return second.departs - first.departs <= NEAR
    # A record without a time stands for its whole date.
    return second.is_timed and second.departs - _end_of_day(first) <= NEAR


@lru_cache(maxsize=1 << 12)
def _train_name(typed: str | None) -> str | None:
    name = "".join(filter(str.isalnum, typed or "")).upper()
    return (name.lstrip("0") or "0") if name else None


def _ends(run: Run) -> Minute:
    return run.arrives or run.departs


def _end_of_day(run: Run) -> Minute:
    return run.departs - run.departs % MINUTES_A_DAY + MINUTES_A_DAY


def _follows(run: Run, before: Leg) -> bool:
    in_time = run.departs > before.run.departs and 0 <= run.departs - _ends(before.run) <= LONGEST_HALT
    return in_time and run.is_timed and not run.path.stretches & before.behind


def _times_differ(one: Sequence[Run], other: Sequence[Run], same_train: bool) -> bool:
    """Compares two journeys, each of which starts with its first leg."""
    first = one[0]
    second = other[0]
    same_date = first.day == second.day
    if not (first.is_timed and second.is_timed):
        return not same_date
    if all(run.arrives for run in (*one, *other)) and not any(overlap(a, b) for a in one for b in other):
        return True
    return abs(first.departs - second.departs) > SAME_DEPARTURE and not (same_train and same_date)
