"""Records of runs that cannot both be true."""

from collections.abc import Collection, Iterator, Sequence

from crewtrack.i18n import _
from crewtrack.rules.dates import from_minute, show_date, show_time
from crewtrack.rules.history import Run
from crewtrack.rules.journeys._evidence import Pair
from crewtrack.rules.journeys.sameness import (
    Leg,
    as_legs,
    close_pairs,
    name_different_trains,
    overlap,
    told_apart,
)
from crewtrack.rules.network import same_way


def describe_run(run: Run) -> str:
    when = show_time(from_minute(run.departs)) if run.is_timed else show_date(run.day)
    if run.arrives is not None:
        when += " – " + show_time(from_minute(run.arrives))
    details = [run.duty.label, when, *filter(None, (run.line, run.train))]
    return f"{run.path.start}–{run.path.end} ({', '.join(details)})"


def conflicts(runs: Sequence[Run], said_two: Collection[Pair]) -> Iterator[tuple[Run, Run]]:
    """The pairs of records that put the person in two places at once. Give the runs by departure."""
    for one, other in close_pairs(as_legs(runs)):
        if are_in_two_places(one, other) and frozenset((one.run.id, other.run.id)) not in said_two:
            yield one.run, other.run


def describe_conflict(refused: Run, other: Run) -> str:
    if other.path is not refused.path and overlap(refused, other):
        return _("This overlaps the same person's run %(run)s.", run=describe_run(other))
    return _("This disagrees with the same person's run %(run)s.", run=describe_run(other))


def are_in_two_places(one: Leg, other: Leg) -> bool:
    """Whether both are under way at one moment, and cannot be two records of one journey."""
    if not overlap(one.run, other.run) or same_way(one.run.path, other.run.path):
        return False
    if one.journey is other.journey or name_different_trains(one.train, other.train):
        return True
    # Different legs of one journey may overlap, where each is from another record of it.
    return not any(
        same_way(mine.run.path, theirs.run.path) and not told_apart(mine, theirs)
        for mine in one.journey
        for theirs in other.journey
    )
