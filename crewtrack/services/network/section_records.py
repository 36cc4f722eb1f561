"""A section that is on record: finding it, putting a station into it, correcting and withdrawing it."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, select, update

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.network import Section, Track
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import strike_out
from crewtrack.services.network import stretches
from crewtrack.services.network.sections import (
    STATION_ADDED,
    checked_name,
    require_lobbies,
    row_named,
    save_section,
    stops_of,
)
from crewtrack.services.network.stations import save_stations
from crewtrack.services.network.stops import Stop, checked_stops
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models import whole_schema
from crewtrack.store.models.network import SectionRow
from crewtrack.store.models.road import DeclarationRow, OpeningEntryRow
from crewtrack.store.models.staff import Person, PostingRow, ServicePeriod


class ShownStop(NamedTuple):
    stop: Stop
    track: Track | None  # to the next station, as it is today
    shared_with: list[str]


def all_sections(ctx: Context) -> list[tuple[int, Section]]:
    """Each with the number of its record."""
    ctx.require(Permission.READ)
    rows = ctx.db.execute(select(SectionRow.id, SectionRow.name).where(SectionRow.in_force()))
    return [(number, ctx.railway.network.sections[name]) for number, name in rows]


def section_record(ctx: Context, number: int) -> SectionRow:
    ctx.require(Permission.READ)
    row = next((row for row in ctx.db.scalars(select(SectionRow)) if row.id == number), None)
    if row is None or row.withdrawn_in:
        raise NotFound(_("There is no such section, or it has been withdrawn."))
    return row


def section_to_alter(ctx: Context, row: SectionRow) -> Section:
    if row.withdrawn_in:
        raise Conflict(_("That record has already been withdrawn."))
    section = ctx.railway.network.sections[row.name]
    require_lobbies(ctx, (), section)
    return section


def may_alter(ctx: Context, row: SectionRow) -> bool:
    try:
        section_to_alter(ctx, row)
    except Forbidden:
        return False
    return True


def shown_stops(ctx: Context, row: SectionRow) -> list[ShownStop]:
    railway = ctx.railway
    section = railway.network.sections[row.name]
    return [
        ShownStop(
            stop,
            railway.track_of(step, clock.today()) if step else None,
            [other.name for other in stretches.holders(railway.network, step) if other is not section],
        )
        for stop, step in zip(stops_of(ctx, section), (*section.path.steps, 0), strict=True)
    ]


@change
def add_section(ctx: Context, name: str, stops: Sequence[Stop], lobbies: Sequence[str]) -> SectionRow:
    ctx.require(Permission.MANAGE_STAFF)
    name = checked_name(name)
    if (namesake := row_named(ctx, name)) and not namesake.withdrawn_in:
        raise Conflict(_("There is already a section called %(name)s.", name=namesake.name), "section")
    save_section(ctx, name, stops, lobbies)
    return ctx.db.scalars(select(SectionRow).filter_by(name=name)).one()


@change
def correct_section(
    ctx: Context,
    row: SectionRow,
    name: str,
    stops: Sequence[Stop],
    lobbies: Sequence[str],
    reason: str,
    version: int | None = None,
) -> bool:
    """Shared stretches are corrected in every section that holds them. False if nothing changes."""
    section_to_alter(ctx, row)
    name = checked_name(name)
    reason = checks.text(reason, "reason", longest=1000)
    if row_named(ctx, name) not in (None, row):
        raise Conflict(_("There is already a section called %(name)s.", name=name), "section")
    saved = save_section(
        ctx, row.name, stops, lobbies, update=True, for_all=True, version=version, reason=reason
    )
    row.surveyed |= saved
    if name == row.name:
        return saved
    edit(row, None if saved else version)
    _rename(ctx, row, name, reason)
    return True


@change
def add_station(ctx: Context, row: SectionRow, after: str, stop: Stop, version: int | None = None) -> None:
    """Inside the stretch that follows the station `after`. Everyone keeps their knowledge of both parts."""
    section = section_to_alter(ctx, row)
    edit(row, version)
    stations = section.path.stations
    if after not in stations[:-1]:
        raise Invalid(_("Choose the two stations that it lies between."), "after")
    place = stations.index(after) + 1
    stops = stops_of(ctx, section)
    stops.insert(place, stop)
    stop = checked_stops(ctx.railway.network, stops)[place]
    way = (after, stop.code, stations[place])
    _require_inside(ctx, way, stop.km, section.km[place - 1 : place + 1])
    details = {"code": stop.code, "name": stop.name, "km": stop.km, "from": way[0], "to": way[-1]}
    ctx.audit(Entry(STATION_ADDED, row.name, after=details))
    save_stations(ctx, [stop], rename=False)
    if stop.km is not None:
        row.km = row.km | {stop.code: stop.km}
    stretches.divide(ctx, way)


@change
def withdraw_section(ctx: Context, row: SectionRow, reason: str, version: int | None = None) -> None:
    """Its stretches, and what people know of them, remain for any section that holds them."""
    section_to_alter(ctx, row)
    edit(row, version)
    # Dropping it from a roster could leave that empty, which means all of the lobby's sections.
    to_come = (ServicePeriod.last_day >= clock.today()) & ServicePeriod.left_on.is_(None)
    if named := [
        rostered.crew_id for rostered in _rostered_on(ctx, row.name, to_come) if not rostered.withdrawn_in
    ]:
        message = _(
            "Take this section off these people's rosters first: %(people)s.", people=", ".join(named[:20])
        )
        raise Conflict(message)
    strike_out(ctx, row, reason, row.name)
    ctx.railway_changed()


def _rostered_on(ctx: Context, name: str, *periods: ColumnElement[bool]) -> list[Person]:
    rosters = ctx.db.execute(select(ServicePeriod.person_id, ServicePeriod.roster).where(*periods))
    named = {person_id for person_id, roster in rosters if name in roster}
    return list(ctx.db.scalars(select(Person).where(Person.id.in_(named)).order_by(Person.last_crew_id)))


def _rename(ctx: Context, row: SectionRow, name: str, reason: str) -> None:
    old = row.name
    ctx.audit(Entry(Action.SECTION_RENAMED, name, None, None, {"name": old}, {"name": name}, reason))
    _rename_in_rosters(ctx, old, name)
    # Opening entries and declarations are evidence, and keep the name that they were made under.
    evidence = {OpeningEntryRow.__table__, DeclarationRow.__table__}
    for table in whole_schema().tables.values():
        if "section" in table.c and table not in evidence:
            ctx.db.execute(update(table).where(table.c.section == old).values(section=name))
    row.name, row.former_names = name, [*row.former_names, old]
    ctx.railway_changed()


def _rename_in_rosters(ctx: Context, old: str, new: str) -> None:
    def renamed(roster: list[str]) -> list[str]:
        return sorted({new if listed == old else listed for listed in roster})

    for posting in ctx.db.scalars(select(PostingRow)):
        posting.roster = renamed(posting.roster)
    for person in ctx.db.scalars(select(Person)).all():
        if old in person.last_roster:
            edit(person, None)
            person.last_roster = renamed(person.last_roster)
    if people := _rostered_on(ctx, old):
        ctx.redate(*people)


def _require_inside(
    ctx: Context, way: tuple[str, str, str], km: float | None, ends: Sequence[float | None]
) -> None:
    (start, code, end) = way
    network = ctx.railway.network
    # A junction on record can turn out to lie on this stretch, unless a road joins it to the stretch already.
    laid = [
        {stretch.start, stretch.end}
        for stretch in network.stretches
        if stretches.holders(network, 1 << stretch.number)
    ]
    routes = [*stretches.routes_through(ctx, (start, end)), *stretches.routes_through(ctx, (end, start))]
    if (
        {start, code} in laid
        or {code, end} in laid
        or any(code in route.stations.split() for route in routes)
    ):
        message = _("%(code)s is on record as lying outside %(a)s–%(b)s.", code=code, a=start, b=end)
        raise Conflict(message, "station")
    known = [route for route in ends if route is not None]
    if km is not None and len(known) == len(ends) and not min(known) <= km <= max(known):
        message = _("Give a kilometre from %(low)g to %(high)g.", low=min(known), high=max(known))
        raise Invalid(message, "km")
