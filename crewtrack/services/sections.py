"""Adding and correcting sections, with their stations and stretches."""

from collections.abc import Sequence
from itertools import pairwise

from sqlalchemy import select

from crewtrack.errors import Conflict
from crewtrack.i18n import N_, _
from crewtrack.rules.network import Section, Track
from crewtrack.services import checks, stretches
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.lobbies import ensure_lobby
from crewtrack.services.stops import Stop, checked_stops
from crewtrack.services.transactions import change, edit
from crewtrack.store.models.network import SectionRow, Station, StationAlias


def stops_of(ctx: Context, section: Section) -> list[Stop]:
    """As `save_section` takes them: the line as it was before any recorded change."""
    network = ctx.railway.network
    laid = {1 << stretch.number: stretch.track for stretch in network.stretches}
    tracks = [*(laid[step] for step in section.path.steps), Track()]
    return [
        Stop(
            code,
            network.names[code],
            km,
            *track,
            tuple(sorted(a for a, c in network.aliases.items() if c == code)),
        )
        for code, km, track in zip(section.path.stations, section.km, tracks, strict=True)
    ]


@change
def save_section(
    ctx: Context,
    name: str,
    stops: Sequence[Stop],
    lobbies: Sequence[str],
    *,
    update: bool = False,
    version: int | None = None,
    reason: str | None = None,
) -> bool:
    """Stops are in the UP direction. False if it is on record just so; a difference needs `update`.

    New stations put between two neighbours divide that stretch, and everyone keeps their knowledge of it.
    """
    name = checks.text(name, "section", longest=60)
    stops = checked_stops(ctx.railway.network, stops)
    codes = sorted({checks.code(lobby, "lobbies") for lobby in lobbies})
    row = next((r for r in ctx.db.scalars(select(SectionRow)) if r.name.upper() == name.upper()), None)
    old = ctx.railway.network.sections.get(row.name) if row else None
    before = _describe(stops_of(ctx, old), sorted(old.lobbies)) if old else None
    after = _describe(stops, codes)
    ctx.require(Permission.MANAGE_STAFF)
    if old and _says_nothing_new(stops_of(ctx, old), stops, update) and set(codes) == old.lobbies:
        return False
    if old and not update:
        raise Conflict(
            _("Section %(name)s is on record with other stations or details.", name=name), "section"
        )
    _require_lobbies(ctx, codes, old)
    stretches.require_agreement(ctx, _tracks(stops), old)
    if row and old:
        edit(row, version)
    action = N_("Corrected a section") if old else N_("Added a section")
    entry = ctx.audit(Entry(action, name, before=before, after=after, reason=reason))
    for lobby in codes:
        if ctx.actor.may(Permission.MANAGE_STAFF, lobby):
            ensure_lobby(ctx, lobby, "lobbies")
    _save_stations(ctx, stops, update)
    path = stretches.lay(ctx, _tracks(stops), old)
    route = ctx.routes.number(path)
    row = row or SectionRow(name=name)
    if not old:
        row.entered_in, row.withdrawn_in = entry, None
    row.route_id, row.lobbies = route, codes
    row.km = {stop.code: stop.km for stop in stops if stop.km is not None}
    ctx.db.add(row)
    ctx.railway_changed()
    return True


def _require_lobbies(ctx: Context, lobbies: Sequence[str], old: Section | None) -> None:
    """A supervisor may add a section that their lobby works, and alter one that no other lobby does."""
    own = [lobby for lobby in lobbies if ctx.actor.may(Permission.MANAGE_STAFF, lobby)]
    for lobby in [*old.lobbies, *lobbies] if old else own[:1] or lobbies:
        ctx.require(Permission.MANAGE_STAFF, lobby)
    if ctx.actor.lobbies is not None and not (old.lobbies if old else lobbies):
        ctx.require(Permission.ADMINISTER)


def _says_nothing_new(stored: Sequence[Stop], offered: Sequence[Stop], exactly: bool) -> bool:
    """A file may leave out what another section's rows said of a shared station or stretch."""
    return len(stored) == len(offered) and all(
        (old.code, old.territory) == (new.code, new.territory)
        and set(new.aliases) <= set(old.aliases)
        and (
            (new.km, new.extra_lines) == (old.km, old.extra_lines) and new.name in ("", old.name)
            if exactly
            else new.km in (None, old.km) and set(new.extra_lines) <= set(old.extra_lines)
        )
        for old, new in zip(stored, offered, strict=True)
    )


def _tracks(stops: Sequence[Stop]) -> stretches.Layout:
    return {(a.code, b.code): Track(a.territory, a.extra_lines) for a, b in pairwise(stops)}


def _describe(stops: Sequence[Stop], lobbies: Sequence[str]) -> dict[str, object]:
    return {"stops": [list(stop) for stop in stops], "lobbies": lobbies}


def _save_stations(ctx: Context, stops: Sequence[Stop], rename: bool) -> None:
    for stop in stops:
        station = ctx.db.get(Station, stop.code) or Station(code=stop.code)
        if stop.name not in ("", stop.code) and (rename or not station.name):
            station.name = stop.name
        ctx.db.add(station)
    ctx.db.flush()
    for stop in stops:
        for alias in stop.aliases:
            ctx.db.merge(StationAlias(alias=alias, code=stop.code))
