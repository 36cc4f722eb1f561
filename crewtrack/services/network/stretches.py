"""Laying the stretches of a section among those that other sections already hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from sqlalchemy import select

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.network import Network, Path, Section, Stretch, Stretches, Track, union
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network.stops import Stop, StopRefused
from crewtrack.services.replaying import restate_all_over
from crewtrack.services.transactions import edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.network import ChangeRow, Route, SectionRow, StretchRow
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, RunRow

ALTERED = Action.STRETCH_ALTERED


def holders(network: Network, stretches: Stretches) -> list[Section]:
    return [section for section in network.sections.values() if section.path.stretches & stretches]


def require_a_hand_in(ctx: Context, sections: Iterable[Section]) -> None:
    """What sections share may be altered only by someone with a lobby on each of them."""
    ctx.require(Permission.MANAGE_STAFF)
    for section in sections:
        if not section.lobbies:
            if ctx.actor.lobbies is not None:
                ctx.require(Permission.ADMINISTER)
        elif not any(ctx.actor.may(Permission.MANAGE_STAFF, lobby) for lobby in section.lobbies):
            ctx.require(Permission.MANAGE_STAFF, min(section.lobbies))


def outdate_forms(ctx: Context, sections: Iterable[Section]) -> None:
    """A form already open on one of these would put back what has just been changed."""
    names = [section.name for section in sections]
    for row in ctx.db.scalars(select(SectionRow).where(SectionRow.name.in_(names))):
        edit(row, None)


def agreed(ctx: Context, stops: Sequence[Stop], old: Section | None, for_all: bool) -> list[Stop]:
    """R1: the stops, with every further line that another section names on a shared stretch.

    With `for_all`, a section that already holds a stretch corrects it for all who share it.
    """
    network = ctx.railway.network
    found = list(stops)
    laid = _by_ends(network)
    for way in _divisions(network, old, stops):
        laid |= dict.fromkeys(map(frozenset, pairwise(way)), laid[frozenset((way[0], way[-1]))])
    for position, (stop, following) in enumerate(pairwise(stops)):
        stretch = laid.get(frozenset((stop.code, following.code)))
        sections = holders(network, 1 << stretch.number) if stretch else []
        others = [section for section in sections if section is not old]
        if stretch is None or not others:
            continue
        if not (for_all and old in sections):
            if stop.territory is not stretch.track.territory:
                raise StopRefused(position, _disagreement(stop, following, stretch, others[0]), "territory")
            lines = tuple(sorted({*stop.extra_lines, *stretch.track.extra_lines}))
            found[position] = stop._replace(extra_lines=lines)
        if found[position].track != stretch.track:
            require_a_hand_in(ctx, others)
    return found


def lay(ctx: Context, stops: Sequence[Stop], old: Section | None, name: str = "") -> Path:
    """Takes stops that are `agreed`; `name` is their section's."""
    for way in list(_divisions(ctx.railway.network, old, stops)):
        divide(ctx, way)
    laid = _by_ends(ctx.railway.network)
    altered = {}
    for stop, following in pairwise(stops):
        stretch = laid.get(frozenset((stop.code, following.code)))
        if stretch is None:
            _add(ctx, stop.code, following.code, stop.track)
        elif stretch.track != stop.track:
            altered[stretch] = stop.track
    ctx.railway_changed()
    for stretch, track in altered.items():
        if ctx.intake is not None:  # so that an undo can put it back, whichever sections hold it
            ends = {"from": stretch.start, "to": stretch.end}
            before, after = (ends | side._asdict() for side in (stretch.track, track))
            ctx.audit(Entry(ALTERED, name, before=before, after=after))
    set_tracks(ctx, altered)
    return ctx.railway.network.path(stop.code for stop in stops)


def set_tracks(ctx: Context, tracks: Mapping[Stretch, Track]) -> None:
    for stretch, track in tracks.items():
        row = ctx.db.get_one(StretchRow, stretch.number)
        row.territory, row.extra_lines = track.territory, list(track.extra_lines)
    if altered := union(1 << stretch.number for stretch in tracks):
        outdate_forms(ctx, holders(ctx.railway.network, altered))
        ctx.railway_changed()
        restate_all_over(ctx, altered)


def between(network: Network, one: str, other: str) -> Stretch | None:
    return _by_ends(network).get(frozenset((one, other)))


def divide(ctx: Context, way: Sequence[str]) -> None:
    """Puts stations between two neighbours, the ends of `way`: every route over those now passes them too."""
    network = ctx.railway.network
    stretch = _by_ends(network)[frozenset((way[0], way[-1]))]
    way = way if way[0] == stretch.start else way[::-1]
    restate_all_over(ctx, 1 << stretch.number)
    outdate_forms(ctx, holders(network, 1 << stretch.number))
    whole = ctx.db.get_one(StretchRow, stretch.number)
    left_over = {}
    for here, there in pairwise(way):
        if part := between(network, here, there):  # another section's, or from a division that was undone
            if not holders(network, 1 << part.number):
                left_over[part] = stretch.track
        elif here == way[0]:
            whole.end_code = there
        else:
            _add(ctx, here, there, stretch.track)
    if whole.end_code == way[-1]:
        ctx.db.delete(whole)
    for stations in (way, way[::-1]):
        reroute(ctx, (stations[0], stations[-1]), stations)
    ctx.railway_changed()
    set_tracks(ctx, left_over)


def join(ctx: Context, way: Sequence[str]) -> None:
    """Takes back `divide`. The parts remain, on no section, for withdrawn records that name them."""
    network = ctx.railway.network
    parts = network.path(way)
    _require_passed_whole(ctx, way, parts.stretches)
    restate_all_over(ctx, parts.stretches)
    outdate_forms(ctx, holders(network, parts.stretches))
    _add(ctx, way[0], way[-1], _by_ends(network)[frozenset(way[:2])].track)
    for stations in (way, way[::-1]):
        reroute(ctx, stations, (stations[0], stations[-1]))
    ctx.railway_changed()


def paths_in_use(ctx: Context, *more: type[SectionRow]) -> Iterator[Path]:
    """Of the records in force that bear on anyone's standing, and of `more` kinds."""
    models: tuple[Any, ...] = (RunRow, OpeningEntryRow, DeclarationRow, ExtraOrderRow, ChangeRow, *more)
    for model in models:
        routes = ctx.db.scalars(select(model.route_id).where(model.in_force()).distinct()).all()
        yield from map(ctx.routes.paths(routes).__getitem__, routes)


def _require_passed_whole(ctx: Context, way: Sequence[str], parts: Stretches) -> None:
    for path in paths_in_use(ctx, SectionRow):
        rest = _padded(path.stations)
        for stations in (way, way[::-1]):
            rest = rest.replace(_padded(stations), _padded((stations[0], stations[-1])))
        if path.stretches & parts and (named := set(way[1:-1]).intersection(rest.split())):
            message = _(
                "Later records start or end at %(code)s. Undo or withdraw those first.", code=min(named)
            )
            raise Conflict(message)


def routes_through(ctx: Context, stations: Sequence[str]) -> Sequence[Route]:
    """Those that pass these stations one after the other."""
    padded = " " + Route.stations + " "
    return ctx.db.scalars(select(Route).where(padded.contains(_padded(stations), autoescape=True))).all()


def reroute(ctx: Context, old: Sequence[str], new: Sequence[str]) -> None:
    for route in routes_through(ctx, old):
        route.stations = f" {route.stations} ".replace(_padded(old), _padded(new)).strip()


def _padded(stations: Sequence[str]) -> str:
    return f" {' '.join(stations)} "


def _by_ends(network: Network) -> dict[frozenset[str], Stretch]:
    return {frozenset((stretch.start, stretch.end)): stretch for stretch in network.stretches}


def _add(ctx: Context, start: str, end: str, track: Track) -> None:
    lines = list(track.extra_lines)
    ctx.db.add(StretchRow(start_code=start, end_code=end, territory=track.territory, extra_lines=lines))


def _divisions(network: Network, old: Section | None, stops: Sequence[Stop]) -> Iterator[Sequence[str]]:
    """Where only new stations now lie between two neighbours. By a known station it may be another road."""
    codes = [stop.code for stop in stops]
    in_sections = {code for section in network.sections.values() for code in section.path.stations}
    for ends in pairwise(old.path.stations if old else ()):
        if set(ends) <= set(codes):
            first, last = sorted(map(codes.index, ends))
            way = codes[first : last + 1]
            parts = set(map(frozenset, pairwise(way)))
            if way[1:-1] and in_sections.union(*(_by_ends(network).keys() - parts)).isdisjoint(way[1:-1]):
                yield way


def _disagreement(stop: Stop, following: Stop, stretch: Stretch, other: Section) -> str:
    return _(
        "%(a)s–%(b)s is '%(there)s' in section %(section)s but '%(here)s' here. Make them agree, or correct "
        "that section on its page.",
        a=stop.code,
        b=following.code,
        there=stretch.track.territory.label,
        section=other.name,
        here=stop.territory.label,
    )
