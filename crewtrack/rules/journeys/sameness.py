"""When two records of a run tell of the same journey (R14)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.history import Run
from crewtrack.rules.network import Stretches, same_way
from crewtrack.rules.trains.timetable import train_key

LONGEST_HALT = 120  # minutes between the legs of one journey
SAME_DEPARTURE = 60  # minutes by which two records of one departure may differ


@dataclass(eq=False, slots=True)
class Leg:
    """A record of a run, in the journey that it is a part of."""

    run: Run
    train: str | None  # as compared: its own, or else that of the leg before
    behind: Stretches  # passed by the journey so far
    journey: list["Leg"] = field(repr=False)  # all of its legs, by departure


def as_legs(runs: Sequence[Run]) -> list[Leg]:
    """Legs that follow on in one direction within two hours are one journey. Give them by departure."""
    legs: list[Leg] = []
    arrived: dict[str, list[Leg]] = {}
    for run in runs:
        leg = Leg(run, train_key(run.train) if run.train else None, run.path.stretches, [])
        earlier = [one for one in arrived.get(run.path.start, ()) if _follows(run, one)]
        if earlier:
            before = max(earlier, key=lambda one: (one.train == leg.train, _ends(one.run)))
            leg.train = leg.train or before.train
            leg.journey = before.journey
            leg.behind |= before.behind
        leg.journey.append(leg)
        legs.append(leg)
        if run.is_timed:
            arrived.setdefault(run.path.end, []).append(leg)
    return legs


def same_journey(one: Leg, other: Leg) -> Stretches:
    """The stretches on which the two are one journey: those shared, unless something tells them apart."""
    shared = same_way(one.run.path, other.run.path)
    return shared if shared and (overlap(one.run, other.run) or not told_apart(one, other)) else 0


def told_apart(one: Leg, other: Leg) -> bool:
    """By their trains or their times. Legs that leave from one station must differ in themselves too."""
    if one.train and other.train and one.train != other.train:
        return True
    same_train = one.train is not None and one.train == other.train
    legs_differ = _times_differ([one.run], [other.run], same_train)
    if one.journey is other.journey:
        return legs_differ
    if one.run.path.start == other.run.path.start and not legs_differ:
        return False
    return _times_differ([leg.run for leg in one.journey], [leg.run for leg in other.journey], same_train)


def overlap(one: Run, other: Run) -> bool:
    """Both are under way at one moment. One may start as the other ends."""
    if not (one.is_timed and other.is_timed):
        return False
    return one.departs == other.departs or (one.departs < _ends(other) and other.departs < _ends(one))


def are_plainly_apart(runs: Sequence[Run]) -> bool:
    """Each has arrived when the next departs, as nearly all do. Give them by departure."""
    left = -1
    arrived = -1
    for run in runs:
        if run.arrives is None or run.departs < arrived or run.departs <= left:
            return False
        left = run.departs
        arrived = run.arrives
    return True


def are_unrelated(tangle: Sequence[Run]) -> bool:
    """No two of them could be one journey, or clash."""
    return are_plainly_apart(tangle) or not any(
        same_way(one.path, other.path) or overlap(one, other) for one, other in combinations(tangle, 2)
    )


def tangles(runs: Sequence[Run]) -> Iterator[Sequence[Run]]:
    """Groups of records, by departure, such that none has any bearing on another group."""
    first = 0
    reach = 0
    for place, run in enumerate(runs):
        if place and run.departs > reach:
            yield runs[first:place]
            first = place
        end_of_day = run.departs - run.departs % MINUTES_A_DAY + MINUTES_A_DAY - 1
        reach = max(reach, end_of_day, _ends(run) + LONGEST_HALT)
    if runs:
        yield runs[first:]


def _ends(run: Run) -> Minute:
    return run.arrives or run.departs


def _follows(run: Run, before: Leg) -> bool:
    in_time = run.departs > before.run.departs and 0 <= run.departs - _ends(before.run) <= LONGEST_HALT
    return in_time and run.is_timed and not run.path.stretches & before.behind


def _times_differ(one: Sequence[Run], other: Sequence[Run], same_train: bool) -> bool:
    """Of two journeys, each of which starts with its first leg."""
    first = one[0]
    second = other[0]
    same_date = first.day == second.day
    if not (first.is_timed and second.is_timed):
        return not same_date
    if all(run.arrives for run in (*one, *other)) and not any(overlap(a, b) for a in one for b in other):
        return True
    return abs(first.departs - second.departs) > SAME_DEPARTURE and not (same_train and same_date)
