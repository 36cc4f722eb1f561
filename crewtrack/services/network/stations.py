"""Stations: their codes, names and aliases."""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sqlalchemy import delete, select, update

from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _
from crewtrack.rules.network import Network, Section, union
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network import stretches
from crewtrack.services.network.stops import Stop
from crewtrack.services.replaying import restate_all_over
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.network import SectionRow, Station, StationAlias, StretchRow

_CORRECTED = Action.STATION_CORRECTED


class ListedStation(NamedTuple):
    code: str
    name: str
    aliases: tuple[str, ...]
    sections: list[str]


def aliases_of(network: Network, code: str) -> tuple[str, ...]:
    return tuple(sorted(alias for alias, meant in network.aliases.items() if meant == code))


def sections_at(network: Network, code: str) -> list[Section]:
    return [section for section in network.sections.values() if code in section.path.stations]


def all_stations(ctx: Context) -> list[ListedStation]:
    ctx.require(Permission.READ)
    network = ctx.railway.network
    return [
        ListedStation(
            code, name, aliases_of(network, code), [section.name for section in sections_at(network, code)]
        )
        for code, name in network.names.items()
    ]


def codes_today(ctx: Context) -> Callable[[str, int], str]:
    """From a station's code in the audit entry of that number to its code after all corrections since."""
    entries = ctx.db.scalars(select(AuditEntry).filter_by(action=_CORRECTED).order_by(AuditEntry.id))
    corrections = [
        (entry.id, json.loads(entry.before or "{}").get("code"), entry.subject) for entry in entries
    ]

    def follow(code: str, noted_in: int) -> str:
        for number, old, new in corrections:
            if number > noted_in and code == old:
                code = new
        return code

    return follow


def station_to_correct(ctx: Context, code: str) -> Station:
    station = ctx.db.get(Station, checks.text(code, "code").upper())
    if station is None:
        raise NotFound(_("No station '%(code)s'.", code=code))
    stretches.require_a_hand_in(ctx, sections_at(ctx.railway.network, station.code))
    return station


def require_may_name(ctx: Context, stops: Sequence[Stop]) -> None:
    network = ctx.railway.network
    for stop in stops:
        if stop.name not in ("", stop.code) and network.names.get(stop.code) not in (stop.code, stop.name):
            stretches.require_a_hand_in(ctx, sections_at(network, stop.code))


def save_stations(ctx: Context, stops: Sequence[Stop], rename: bool) -> None:
    """Part of saving a section, which checks the permission and makes the audit entry."""
    network = ctx.railway.network
    for stop in stops:
        station = ctx.db.get(Station, stop.code) or Station(code=stop.code, name="", version=0)
        is_named = stop.name not in ("", stop.code, station.name) and (rename or not station.name)
        aliases = set(stop.aliases) - network.aliases.keys()
        if is_named:
            station.name = stop.name
            stretches.outdate_forms(ctx, sections_at(network, stop.code))
        if is_named or aliases:
            edit(station, None)
        ctx.db.add(station)
        ctx.db.flush()
        ctx.db.add_all(StationAlias(alias=alias, code=stop.code) for alias in aliases)


@change
def correct_station(
    ctx: Context,
    station: Station,
    code: str,
    name: str,
    aliases: Sequence[str],
    reason: str,
    version: int | None = None,
) -> bool:
    """False if that changes nothing. Under a new code it is the same place, so all knowledge is kept."""
    network = ctx.railway.network
    old = station.code
    stretches.require_a_hand_in(ctx, sections_at(network, old))
    code = checks.code(code, "code")
    name = checks.text(name, "name", required=False)
    aliases = sorted({checks.text(alias, "aliases").upper() for alias in aliases} - {code})
    before = {"code": old, "name": station.name, "aliases": list(aliases_of(network, old))}
    after = {"code": code, "name": name, "aliases": aliases}
    if before == after:
        return False
    edit(station, version)
    for field, word in (("code", code), *(("aliases", alias) for alias in aliases)):
        meant = word if word in network.names else network.aliases.get(word, old)
        if meant != old:
            raise Conflict(_("%(alias)s already stands for %(code)s.", alias=word, code=meant), field)
    reason = checks.text(reason, "reason", longest=1000)
    ctx.audit(Entry(_CORRECTED, code, before=before, after=after, reason=reason))
    stretches.outdate_forms(ctx, sections_at(network, old))
    station.name = name
    ctx.db.execute(delete(StationAlias).filter_by(code=old))
    if code != old:
        _recode(ctx, station, code)
    ctx.db.add_all(StationAlias(alias=alias, code=code) for alias in aliases)
    ctx.railway_changed()
    return True


def _recode(ctx: Context, station: Station, code: str) -> None:
    old = station.code
    laid = ctx.railway.network.stretches
    # Stored breaches name their stations.
    restate_all_over(
        ctx, union(1 << stretch.number for stretch in laid if old in (stretch.start, stretch.end))
    )
    ctx.db.add(Station(code=code, name=station.name, version=station.version))
    ctx.db.flush()
    for end in (StretchRow.start_code, StretchRow.end_code):
        ctx.db.execute(update(StretchRow).where(end == old).values({end: code}))
    stretches.reroute(ctx, [old], [code])
    for row in ctx.db.scalars(select(SectionRow)):
        row.km = {code if place == old else place: km for place, km in row.km.items()}
    ctx.db.delete(station)
