"""Records of runs that cannot both be true."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from crewtrack.i18n import _
from crewtrack.rules.dates import from_minute, show_date, show_time
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.crediting import Pair, credit_once
from crewtrack.rules.journeys.sameness import Leg, as_legs, overlap, same_journey, told_apart
from crewtrack.rules.network import same_way


def describe_run(run: Run) -> str:
    when = show_time(from_minute(run.departs)) if run.is_timed else show_date(run.day)
    if run.arrives is not None:
        when += " – " + show_time(from_minute(run.arrives))
    details = [run.duty.label, when, *filter(None, (run.line, run.train))]
    return f"{run.path.start}–{run.path.end} ({', '.join(details)})"


def conflicts(runs: Sequence[Run], said_two: Collection[Pair]) -> Iterator[tuple[Run, Run]]:
    """Two duties for one journey, two equally full accounts of it that differ, or two places at once."""
    for repeat in credit_once(runs, said_two).repeats:
        if repeat.run.duty is not repeat.standing.duty:
            yield repeat.run, repeat.standing
    for one, other in combinations(as_legs(runs), 2):
        if _differ(one, other) or (overlap(one.run, other.run) and not _may_overlap(one, other)):
            yield one.run, other.run


def describe_conflict(refused: Run, other: Run) -> str:
    if other.path is not refused.path and overlap(refused, other):
        return _("This overlaps the same person's run %(run)s.", run=describe_run(other))
    return _("This disagrees with the same person's run %(run)s.", run=describe_run(other))


def _differ(one: Leg, other: Leg) -> bool:
    first = one.run
    second = other.run
    if first.path is not second.path or not same_journey(one, other):
        return False
    equally_full = (first.is_timed, first.arrives is None) == (second.is_timed, second.arrives is None)
    other_times = (first.departs, first.arrives) != (second.departs, second.arrives)
    other_line = bool(first.line and second.line and first.line != second.line)
    return (equally_full and other_times) or (other_line and (equally_full or overlap(first, second)))


def _may_overlap(one: Leg, other: Leg) -> bool:
    """As accounts of one journey do, or a leg and the whole run that it lies in."""
    shared = same_way(one.run.path, other.run.path)
    if shared and not told_apart(one, other):
        return True
    if one.train and other.train and one.train != other.train:
        return False
    if shared and one.run.path.start != other.run.path.start:
        return True
    return one.journey is not other.journey and any(
        same_way(a.run.path, b.run.path) and not told_apart(a, b) for a in one.journey for b in other.journey
    )
