"""The line as it stood on any date, and what each change to it did to people's knowledge (R9)."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from crewtrack.rules.books.road import BookEdition
from crewtrack.rules.network import EVERYWHERE, Network, Path, Stretches, Track, union
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import ChangeKind, Territory

Tracks = dict[Track, Stretches]


@dataclass(frozen=True)
class LineChange:
    day: date
    kind: ChangeKind
    path: Path
    line: str | None = None
    details: str = ""
    id: int = 0


@dataclass(frozen=True)
class Renewal:
    """These stretches became new to everyone."""

    day: date
    stretches: Stretches
    kind: ChangeKind


@dataclass(frozen=True)
class AddedLine:
    """Whoever knew these stretches owes a run on the line, until a later slip waives it."""

    day: date
    stretches: Stretches
    line: str
    waived_from: date | None


@dataclass(frozen=True)
class EasierEdition:
    """An edition of the rule book came into force that may ask for fewer learning runs than the last."""

    day: date
    stretches: Stretches = EVERYWHERE


Effect = Renewal | AddedLine

_PARTNER = {ChangeKind.NEW_LINE: ChangeKind.AUTOMATIC, ChangeKind.AUTOMATIC: ChangeKind.NEW_LINE}


@dataclass(frozen=True, eq=False)
class Railway:
    """Everything that the rules need and that is not about one person."""

    network: Network
    changes: Sequence[LineChange] = ()
    settings: Settings = field(default_factory=Settings)

    def tracks_on(self, day: date) -> Tracks:
        days, tracks = self._track_history
        return tracks[bisect_right(days, day)]

    def track_of(self, stretch: Stretches, day: date) -> Track:
        return next(track for track, stretches in self.tracks_on(day).items() if stretches & stretch)

    def exemptible(self, change: LineChange) -> Stretches:
        """Where an added line or an upgrade meets the terms of an exemption, whatever its date."""
        exempting = self._exempting(change)
        if self.settings.each_change_exempt_alone or (exempting and not exempting.changes.exempt_by_setting):
            return change.path.stretches
        return change.path.stretches & union(
            other.path.stretches
            for other in self.changes
            if (other.day, other.kind) == (change.day, _PARTNER[change.kind])
        )

    @cached_property
    def effects(self) -> list[Effect]:
        """In date order. On one day an added line comes before a renewal, which then wipes it."""
        effects = (effect for change in self.changes for effect in self._effects_of(change))
        return sorted(
            (effect for effect in effects if effect.stretches),
            key=lambda effect: (effect.day, effect.kind if isinstance(effect, Renewal) else ""),
        )

    @cached_property
    def for_everyone(self) -> list[Effect | EasierEdition]:
        """All that changes people's knowledge without being a record of theirs, in date order."""
        easier = [
            EasierEdition(edition.start)
            for last, edition in pairwise(self.settings.book.editions)
            if _table_of(edition) != _table_of(last)
        ]
        dated: list[Effect | EasierEdition] = [*self.effects, *easier]
        return sorted(dated, key=attrgetter("day"))

    def _exempting(self, change: LineChange) -> BookEdition | None:
        """The edition of the change's day or, failing that, the first later one that exempts its kind."""
        book = self.settings.book
        editions = book.editions[book.editions.index(book.edition_on(change.day)) :]
        return next((edition for edition in editions if change.kind in edition.changes.exempt), None)

    def _effects_of(self, change: LineChange) -> Iterator[Effect]:
        stretches = change.path.stretches
        terms = self.settings.book.edition_on(change.day).changes
        if change.kind in terms.learnt_afresh:
            yield Renewal(change.day, stretches, change.kind)
        elif change.kind is ChangeKind.AUTOMATIC and change.kind in terms.exempt:
            yield Renewal(change.day, stretches & ~self.exemptible(change), change.kind)
        elif change.kind is ChangeKind.NEW_LINE and change.line:
            exemptible = self.exemptible(change)
            yield AddedLine(change.day, stretches & ~exemptible, change.line, None)
            if change.kind not in terms.exempt:
                waiver = self._exempting(change)
                yield AddedLine(change.day, exemptible, change.line, waiver.start if waiver else None)

    @cached_property
    def _track_history(self) -> tuple[list[date], list[Tracks]]:
        first: Tracks = defaultdict(int)
        for stretch in self.network.stretches:
            first[stretch.track] |= 1 << stretch.number
        days = []
        history = [dict(first)]
        for change in sorted(self.changes, key=lambda change: change.day):
            if change.kind in _PARTNER:
                days.append(change.day)
                history.append(_tracks_after(history[-1], change))
        return days, history


def _table_of(edition: BookEdition) -> list[object]:
    """The trips that an edition asks for, in a form that can be compared."""
    rows = [edition.first_learning, *(band.asked for band in edition.bands)]
    bounds = [(band.high, band.includes_high) for band in edition.bands]
    return [*bounds, *((row.trips, row.night_trips) for row in rows)]


def _tracks_after(before: Tracks, change: LineChange) -> Tracks:
    after: Tracks = defaultdict(int)
    for track, stretches in before.items():
        if change.kind is ChangeKind.AUTOMATIC:
            changed = track._replace(territory=Territory.AUTOMATIC)
        else:
            changed = track._replace(
                extra_lines=tuple(sorted({*track.extra_lines, change.line or ""} - {""}))
            )
        after[track] |= stretches & ~change.path.stretches
        after[changed] |= stretches & change.path.stretches
    return {track: stretches for track, stretches in after.items() if stretches}
