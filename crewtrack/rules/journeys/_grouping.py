"""Sorting records that lie close together into journeys, stretch by stretch (R14)."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.history import Run, departure
from crewtrack.rules.journeys._evidence import Evidence, Source
from crewtrack.rules.journeys.sameness import (
    ROUND_TRIP,
    Leg,
    are_plainly_apart,
    as_legs,
    close_pairs,
    overlap,
    related_places,
    same_journey,
)
from crewtrack.rules.network import Stretches, same_way, union

_Link = tuple[Leg, Leg]


class Tangle(NamedTuple):
    """Records of one person, some of which may be one journey. It has all that decides which, and no more."""

    runs: tuple[Run, ...]  # by departure, with those of the day before and the day after
    sources: tuple[frozenset[Source], ...]  # of each of them
    first: int  # where its own records begin and end among them
    end: int
    answers: Evidence  # those about its own records

    def as_legs(self) -> "Legs":
        around = as_legs(self.runs)
        for leg, sources in zip(around, self.sources, strict=True):
            leg.sources = sources
        return Legs(around[self.first : self.end], around)


class Legs(NamedTuple):
    """The records of a tangle, joined into journeys."""

    own: list[Leg]
    around: list[Leg]  # with those of the day before and the day after


class Journey(NamedTuple):
    """Two or more records that are one journey on these stretches."""

    records: list[Leg]
    stretches: Stretches


def find_tangles(runs: Sequence[Run], evidence: Evidence) -> list[tuple[slice, Tangle]]:
    """The tangles that need sorting out, each with its place in the list. Give the runs by departure."""
    if evidence.find_sources is None and are_plainly_apart(runs):
        return []
    places = [(place, _with_a_day_each_side(runs, place)) for place in related_places(runs)]
    numbers = {run.id for _place, wider in places for run in runs[wider]}
    known = evidence.find_sources(numbers) if evidence.find_sources and numbers else {}
    unsaved = frozenset([evidence.unsaved_source])
    found = []
    for place, wider in places:
        sources = tuple(known.get(run.id, unsaved) for run in runs[wider])
        first = place.start - wider.start
        end = place.stop - wider.start
        has_one_source = frozenset.intersection(*sources[first:end])
        if not (has_one_source and are_plainly_apart(runs[place])):
            answers = _answers_about({run.id for run in runs[place]}, evidence)
            found.append((place, Tangle(tuple(runs[wider]), sources, first, end, answers)))
    return found


def _answers_about(numbers: set[int], evidence: Evidence) -> Evidence:
    return Evidence(
        said_two=frozenset(pair for pair in evidence.said_two if pair <= numbers),
        said_one=frozenset(pair for pair in evidence.said_one if pair <= numbers),
        said_right=tuple(pair for pair in evidence.said_right if numbers.issuperset(pair)),
    )


def journeys_in(legs: Legs, evidence: Evidence) -> Iterator[Journey]:
    """The journeys that are told more than once. The records make as few journeys as they can."""
    links: dict[_Link, Stretches] = {}
    for one, other in close_pairs(legs.own):
        if same_way(one.run.path, other.run.path) and not _is_said_two(one.run, other.run, evidence):
            links[one, other] = same_journey(one, other, legs.around)
    places = {leg: place for place, leg in enumerate(legs.own)}
    for stretches in _split_by(links.values()):
        here = [link for link, where in links.items() if where & stretches]
        for records in _fewest_groups(here, evidence):
            yield Journey(sorted(records, key=places.__getitem__), stretches)


def distance(one: Leg, other: Leg) -> tuple[int, ...]:
    """How unlike two records are. Of two that a record could be the same as, the less unlike is taken."""
    return (
        not overlap(one.run, other.run),
        one.run.duty is not other.run.duty,
        one.run.day != other.run.day,
        one.train != other.train,
        abs(one.run.departs - other.run.departs),
    )


def _with_a_day_each_side(runs: Sequence[Run], place: slice) -> slice:
    first = bisect_left(runs, runs[place.start].departs - ROUND_TRIP, key=departure)
    return slice(first, bisect_right(runs, runs[place.stop - 1].departs + ROUND_TRIP, key=departure))


def _is_said_two(one: Run, other: Run, evidence: Evidence) -> bool:
    return frozenset((one.id, other.id)) in evidence.said_two and not overlap(one, other)


def _split_by(sets: Iterable[Stretches]) -> list[Stretches]:
    """Cuts the stretches of these sets into parts, each wholly inside or wholly outside every set."""
    distinct = sorted(set(sets))
    parts = [union(distinct)]
    for stretches in distinct:
        parts = [piece for part in parts for piece in (part & stretches, part & ~stretches) if piece]
    return parts


def _fewest_groups(links: Sequence[_Link], evidence: Evidence) -> list[list[Leg]]:
    """Groups the records so that any two in a group are linked.

    The most alike are joined first. That can leave a record without its partner, as when a train
    leaves after midnight on two nights running. So joining in order of time is tried as well.
    """

    def is_unproved(link: _Link) -> bool:
        one, other = link
        return (
            not overlap(one.run, other.run) and frozenset((one.run.id, other.run.id)) not in evidence.said_one
        )

    by_likeness = _joined(links, lambda link: (is_unproved(link), *distance(*link)))
    if len(links) < 3:
        return _several(by_likeness)
    by_time = _joined(links, lambda link: (is_unproved(link), *sorted(map(_middle_start, link))))
    return _several(min(by_likeness, by_time, key=lambda groups: len(set(groups.values()))))


def _joined(links: Sequence[_Link], order: Callable[[_Link], tuple[int, ...]]) -> dict[Leg, tuple[Leg, ...]]:
    """Each record's group, after trying the links in that order."""
    linked = set(map(frozenset, links))
    groups: dict[Leg, tuple[Leg, ...]] = {leg: (leg,) for link in links for leg in link}
    for one, other in sorted(links, key=order):
        if all(frozenset((mine, theirs)) in linked for mine in groups[one] for theirs in groups[other]):
            joined = groups[one] + groups[other]
            groups |= dict.fromkeys(joined, joined)
    return groups


def _several(groups: Mapping[Leg, tuple[Leg, ...]]) -> list[list[Leg]]:
    return [list(group) for group in dict.fromkeys(groups.values()) if len(group) > 1]


def _middle_start(leg: Leg) -> Minute:
    return leg.run.departs if leg.run.is_timed else leg.run.departs + MINUTES_A_DAY // 2
