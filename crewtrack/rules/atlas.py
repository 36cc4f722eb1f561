"""Where stations lie, and so which of them probably lie between two others. It is only ever a proposal."""

import heapq
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

_KM_A_DEGREE = 111.2
_SAME_STATION_KM = 0.2
_WIDEST_DETOUR = 1.5
_MOST_CANDIDATES = 700
# A line is a chain of short hops, so a long hop costs more than its length.
_HOP_EXPONENT = 1.7


class MappedStation(NamedTuple):
    code: str
    name: str
    latitude: float
    longitude: float

    def km_to(self, other: "MappedStation") -> float:
        across = (self.longitude - other.longitude) * math.cos(
            math.radians((self.latitude + other.latitude) / 2)
        )
        return math.hypot(across, self.latitude - other.latitude) * _KM_A_DEGREE


def named(places: Iterable[MappedStation], name: str) -> MappedStation | None:
    """The only station with that name, with or without "Jn". The list has some stations twice."""
    wanted = _bare(name)
    found = [place for place in places if _bare(place.name) == wanted]
    if not found or any(found[0].km_to(place) > _SAME_STATION_KM for place in found):
        return None
    return min(found, key=lambda place: len(place.code))


def stations_along(places: Mapping[str, MappedStation], known: Sequence[str]) -> list[str]:
    """The stations of a line that surely passes the `known` ones, in that order."""
    found = [known[0]]
    for here, there in pairwise(known):
        if here in places and there in places:
            found += [
                code for code in _between(places, places[here], places[there]) if code not in (*known, *found)
            ]
        found.append(there)
    return found


def likeliest_stretch(
    place: MappedStation, stretches: Iterable[tuple[MappedStation, MappedStation]]
) -> tuple[MappedStation, MappedStation] | None:
    """The stretch that passing the place would lengthen least, if the place lies near any."""

    def detour(ends: tuple[MappedStation, MappedStation]) -> float:
        return (ends[0].km_to(place) + place.km_to(ends[1])) / max(ends[0].km_to(ends[1]), 0.1)

    return min((ends for ends in stretches if detour(ends) < _WIDEST_DETOUR), key=detour, default=None)


def on_a_map(places: Sequence[MappedStation], size: int) -> list[tuple[float, float]]:
    """The places' x and y in a square of that size, with north up."""
    squeeze = math.cos(math.radians(places[0].latitude))
    xs = [place.longitude * squeeze for place in places]
    ys = [-place.latitude for place in places]
    scale = size / max(max(xs) - min(xs), max(ys) - min(ys), 1e-6)
    left, top = ((max(axis) + min(axis) - size / scale) / 2 for axis in (xs, ys))
    return [(round((x - left) * scale, 1), round((y - top) * scale, 1)) for x, y in zip(xs, ys, strict=True)]


def _bare(name: str) -> str:
    return re.sub(r"\b(?:JN|JUNCTION|JCT)\b|\W", "", name.upper())


def _between(places: Mapping[str, MappedStation], start: MappedStation, end: MappedStation) -> list[str]:
    def by_way_of(place: MappedStation) -> float:
        return start.km_to(place) + place.km_to(end)

    longest = start.km_to(end) * _WIDEST_DETOUR
    near = [place for place in places.values() if by_way_of(place) <= longest]
    near = [place for place in near if min(start.km_to(place), end.km_to(place)) > _SAME_STATION_KM]
    waiting = {end, *heapq.nsmallest(_MOST_CANDIDATES, near, key=by_way_of)}
    best: dict[MappedStation, tuple[float, tuple[str, ...]]] = {
        place: (start.km_to(place) ** _HOP_EXPONENT, (place.code,)) for place in waiting
    }
    while (nearest := min(waiting, key=best.__getitem__)) != end:
        waiting.remove(nearest)
        cost, way = best[nearest]
        for place in waiting:
            if (further := cost + nearest.km_to(place) ** _HOP_EXPONENT) < best[place][0]:
                best[place] = further, (*way, place.code)
    return list(best[end][1][:-1])
