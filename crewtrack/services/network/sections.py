"""Adding and correcting sections, with their stations and stretches."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from sqlalchemy import ColumnElement, func, select

from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.network import Section, Track
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network import stretches
from crewtrack.services.network.stations import aliases_of, require_may_name, save_stations
from crewtrack.services.network.stops import Stop, checked_stops
from crewtrack.services.provenance import (
    HeldBack,
    corrections_by_hand,
    held_row,
    hold,
    hold_back_if_withdrawn,
    hold_corrections,
)
from crewtrack.services.staff.lobbies import ensure_lobby
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.network import SectionRow

CORRECTED = Action.SECTION_CORRECTED
STATION_ADDED = Action.STATION_ADDED


def stops_of(ctx: Context, section: Section) -> list[Stop]:
    """As `save_section` takes them: the line as it was before any recorded change."""
    network = ctx.railway.network
    laid = {1 << stretch.number: stretch.track for stretch in network.stretches}
    tracks = [*(laid[step] for step in section.path.steps), Track()]
    return [
        Stop(code, network.names[code], km, *track, aliases_of(network, code))
        for code, km, track in zip(section.path.stations, section.km, tracks, strict=True)
    ]


def row_named(ctx: Context, name: str) -> SectionRow | None:
    """Whatever its case, and withdrawn or not."""
    return next((row for row in ctx.db.scalars(select(SectionRow)) if row.name.upper() == name.upper()), None)


def name_meant(ctx: Context, name: str, codes: Collection[str]) -> str:
    """Today's name of the section that a file calls so: it may have been renamed since."""
    if row_named(ctx, name) is None:
        for row in ctx.db.scalars(select(SectionRow)):
            is_former = name.upper() in map(str.upper, row.former_names)
            if is_former and len(set(codes).intersection(ctx.routes.path(row.route_id).stations)) > 1:
                return row.name
    return name


def checked_name(name: str) -> str:
    name = checks.text(name, "section", longest=60)
    if ";" in name:
        raise Invalid(_("Leave ; out of a section's name: it divides the names in a roster."), "section")
    return name


def require_lobbies(ctx: Context, lobbies: Sequence[str], old: Section | None) -> None:
    """A supervisor may add or alter only a section that no other lobby works, as it rosters their staff."""
    ctx.require(Permission.MANAGE_STAFF)
    for lobby in [*sorted(old.lobbies if old else ()), *lobbies]:
        ctx.require(Permission.MANAGE_STAFF, lobby)
    if ctx.actor.lobbies is None or ctx.actor.may(Permission.ADMINISTER):
        return
    if old and not old.lobbies:
        ctx.require(Permission.ADMINISTER)
    if not old and not lobbies:
        raise Invalid(_("Name the lobby that works this section."), "lobbies")


@change
def save_section(
    ctx: Context,
    name: str,
    stops: Sequence[Stop],
    lobbies: Sequence[str],
    *,
    update: bool = False,
    for_all: bool = False,
    version: int | None = None,
    reason: str | None = None,
) -> bool:
    """Stops are in the UP direction. False if it is on record just so; a difference needs `update`.

    New stations put between two neighbours divide that stretch, and everyone keeps their knowledge of it.
    Only `for_all` corrects a stretch that other sections share.
    """
    ctx.require(Permission.MANAGE_STAFF)
    name = checked_name(name)
    network = ctx.railway.network
    codes = sorted({checks.code(lobby, "lobbies") for lobby in lobbies})
    row = row_named(ctx, name)
    old = network.sections.get(row.name) if row else None
    stored = stops_of(ctx, old) if old else []
    stops = checked_stops(network, stops)
    same_lobbies = old and (set(codes) == old.lobbies if update else set(codes) <= old.lobbies)
    if row and not (same_lobbies and _says_nothing_new(stored, stops, update)):
        _hold_back_if_outdated(ctx, row, stored, stops, codes)
    stops = stretches.agreed(ctx, stops, old, for_all)
    if row and same_lobbies and _says_nothing_new(stored, stops, update):
        hold(ctx, row)
        hold_corrections(ctx, AuditEntry.action.in_((CORRECTED, stretches.ALTERED)), _about(row))
        return False
    if old and not update:
        raise Conflict(
            _("Section %(name)s is on record with other stations or details.", name=name), "section"
        )
    require_lobbies(ctx, codes, old)
    require_may_name(ctx, stops if update else ())
    if row:
        edit(row, version)
    action = CORRECTED if old else Action.SECTION_ADDED
    before = _describe(stored, sorted(old.lobbies)) if old else None
    entry = ctx.audit(Entry(action, name, before=before, after=_describe(stops, codes), reason=reason))
    for lobby in codes:
        if ctx.actor.may(Permission.MANAGE_STAFF, lobby):
            ensure_lobby(ctx, lobby, "lobbies")
    save_stations(ctx, stops, rename=update)
    path = stretches.lay(ctx, stops, old, name)  # it renews ctx.routes
    route = ctx.routes.number(path)
    row = row or SectionRow()
    if not old:
        row.name = name
        row.entered_in = entry
        row.withdrawn_in = None
    row.route_id = route
    row.lobbies = codes
    row.km = {stop.code: stop.km for stop in stops if stop.km is not None}
    ctx.db.add(row)
    ctx.railway_changed()
    return True


def _about(row: SectionRow) -> ColumnElement[bool]:
    """The condition for its audit entries, under any name that it has had."""
    return func.upper(AuditEntry.subject).in_([func.upper(name) for name in (row.name, *row.former_names)])


def _hold_back_if_outdated(
    ctx: Context, row: SectionRow, stored: Sequence[Stop], offered: Sequence[Stop], lobbies: Sequence[str]
) -> None:
    """R15: a file that shows the section as it was before a person withdrew or corrected it."""

    def outline(stops: Iterable[Sequence[Any]]) -> list[object]:
        return [(code, km, territory, list(lines)) for code, _name, km, territory, lines, _aliases in stops]

    hold_back_if_withdrawn(ctx, SectionRow, SectionRow.id == row.id, None, lobbies=row.lobbies)
    then = _describe(stored, row.lobbies)
    for entry, before, after in corrections_by_hand(
        ctx, AuditEntry.action.in_((CORRECTED, STATION_ADDED)), _about(row)
    ):
        then = before or then | {"stops": [stop for stop in then["stops"] if stop[0] != after["code"]]}
        if outline(then["stops"]) == outline(offered) and lobbies in ([], then["lobbies"]):
            raise HeldBack(entry, held_row(row, None, row.lobbies))


def _says_nothing_new(stored: Sequence[Stop], offered: Sequence[Stop], exactly: bool) -> bool:
    """A file may leave out, or spell otherwise, what another section's rows said of a shared station."""
    return len(stored) == len(offered) and all(
        (old.code, old.territory) == (new.code, new.territory)
        and set(new.aliases) <= set(old.aliases)
        and (new.name in ("", new.code, old.name) or (not exactly and old.name != old.code))
        and (
            (new.km, new.extra_lines) == (old.km, old.extra_lines)
            if exactly
            else new.km in (None, old.km) and set(new.extra_lines) <= set(old.extra_lines)
        )
        for old, new in zip(stored, offered, strict=True)
    )


def _describe(stops: Sequence[Stop], lobbies: Sequence[str]) -> dict[str, Any]:
    return {"stops": [list(stop) for stop in stops], "lobbies": lobbies}
