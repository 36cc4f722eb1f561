"""Stations, the stretches between them, and the paths and sections made of those."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.terms import Territory

Stretches = int
"""A set of stretches, one bit each: `a & b` is what two paths share, however long they are."""

EVERYWHERE: Stretches = -1


class Track(NamedTuple):
    territory: Territory = Territory.PLAIN
    extra_lines: tuple[str, ...] = ()


class Stretch(NamedTuple):
    """The line between two neighbouring stations.

    Its own UP direction is from `start` to `end`. A section may pass over it in either direction.
    """

    number: int
    start: str
    end: str
    track: Track = Track()


class Span(NamedTuple):
    """Neighbouring stretches of a path, by the positions of their end stations."""

    first: int
    last: int
    forward: bool


@dataclass(frozen=True, eq=False, slots=True)
class Path:
    """Stations in travelling order.

    A network makes each path only once, so two equal paths are the same object.
    """

    stations: tuple[str, ...]
    steps: tuple[Stretches, ...]
    stretches: Stretches
    forward: Stretches  # those passed in their own UP direction
    both_ways: Stretches = 0  # those passed again after reversing

    @property
    def backward(self) -> Stretches:
        return self.stretches ^ self.forward | self.both_ways

    def only(self, stretches: Stretches) -> "Path":
        """A copy of this path that earns credit on these stretches alone."""
        if stretches == self.stretches:
            return self
        return Path(
            self.stations,
            self.steps,
            self.stretches & stretches,
            self.forward & stretches,
            self.both_ways & stretches,
        )

    @property
    def start(self) -> str:
        return self.stations[0]

    @property
    def end(self) -> str:
        return self.stations[-1]


@lru_cache(maxsize=1 << 15)
def spans(path: Path, stretches: Stretches) -> tuple[Span, ...]:
    """The parts of the path that lie on these stretches, each of them in one direction."""
    found = []
    position = 0
    for (inside, forward), steps in groupby(
        path.steps, lambda step: (bool(step & stretches), bool(step & path.forward))
    ):
        first = position
        position = position + len(list(steps))
        if inside:
            found.append(Span(first, position, forward))
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Section:
    name: str
    path: Path  # in the UP direction
    lobbies: frozenset[str] = frozenset()
    km: tuple[float | None, ...] = ()


@dataclass(eq=False)
class Network:
    stretches: Sequence[Stretch]
    names: Mapping[str, str] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)  # a section's name, by a former one in capitals

    def __post_init__(self) -> None:
        self._numbers = {(stretch.start, stretch.end): stretch.number for stretch in self.stretches}
        self._paths: dict[tuple[str, ...], Path] = {}

    def path(self, stations: Iterable[str]) -> Path:
        """The path through exactly these stations. Each must be a neighbour of the one before it."""
        key = tuple(stations)
        return self._paths.get(key) or self._paths.setdefault(key, self._trace(key))

    def are_neighbours(self, one: str, other: str) -> bool:
        return (one, other) in self._numbers or (other, one) in self._numbers

    def _trace(self, stations: tuple[str, ...]) -> Path:
        steps = []
        forward = 0
        backward = 0
        for here, there in pairwise(stations):
            number = self._numbers.get((here, there), self._numbers.get((there, here)))
            if number is None:
                raise Invalid(_("%(a)s and %(b)s are not neighbouring stations.", a=here, b=there))
            steps.append(1 << number)
            if (here, there) in self._numbers:
                forward |= 1 << number
            else:
                backward |= 1 << number
        return Path(stations, tuple(steps), forward | backward, forward, forward & backward)

    def between_reversals(self, path: Path) -> list[Path]:
        """The path, cut where the train reverses, so that no part passes a station twice."""
        if len(set(path.stations)) == len(path.stations):
            return [path]
        parts = [[path.start]]
        for here, there in pairwise(path.stations):
            if there in parts[-1]:
                parts.append([here])
            parts[-1].append(there)
        return [self.path(part) for part in parts]

    def sections_of(self, lobby: str) -> list[Section]:
        return [section for section in self.sections.values() if lobby in section.lobbies]


def union(sets: Iterable[Stretches]) -> Stretches:
    whole = 0
    for stretches in sets:
        whole |= stretches
    return whole


def same_way(one: Path, other: Path) -> Stretches:
    """The stretches that both paths pass in the same direction."""
    return one.forward & other.forward | one.backward & other.backward
