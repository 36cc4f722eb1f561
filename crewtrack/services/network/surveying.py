"""From a section's two ends to its stations and ghats: the product proposes, and a person confirms."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules import atlas
from crewtrack.rules._renamed_stations import present_code
from crewtrack.rules.network import Network, Section
from crewtrack.rules.routing import find_station
from crewtrack.rules.terms import Territory
from crewtrack.rules.trains.timetable import code_on
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network import stretches
from crewtrack.services.network.section_records import add_station, may_alter, section_to_alter
from crewtrack.services.network.sections import STATION_ADDED, row_named, save_section, stops_of
from crewtrack.services.network.stations import save_stations
from crewtrack.services.network.stops import Stop
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.network import SectionRow
from crewtrack.store.station_list import places

MAP_SIZE = 300
_LONGEST_DETOUR = 1.35  # times the straight line; a train that goes further takes another line
_LONGEST_STRETCH_KM = 20  # between neighbours; anything longer probably has stations inside it


class Proposed(NamedTuple):
    code: str
    name: str
    on_record: bool
    at: tuple[float, float] | None  # on the map


class Draft(NamedTuple):
    row: SectionRow
    stations: list[Proposed]


class Gap(NamedTuple):
    """A stretch that a station could lie inside."""

    section: str
    start: str
    end: str


def stop_named(network: Network, typed: str) -> Stop:
    """The station with this code or name, on record or in the station list. Anything else is a new code."""
    with suppress(Invalid):
        return Stop(find_station(network, typed))
    place = places().get(typed.upper())
    if place is None and (named := atlas.named(places().values(), typed)):
        place = places()[present_code(named.code)]
    if place is None:
        return Stop(typed)
    code = code_on(network, place.code)
    return Stop(code) if code in network.names else Stop(place.code, place.name)


def unsurveyed(ctx: Context, lobby: str | None = None) -> list[SectionRow]:
    """The sections whose stations nobody has confirmed, and that the asker may alter."""
    ctx.require(Permission.READ)
    rows = ctx.db.scalars(
        select(SectionRow).where(~SectionRow.surveyed, SectionRow.in_force()).order_by(SectionRow.id)
    )
    return [row for row in rows if (lobby is None or lobby in row.lobbies) and may_alter(ctx, row)]


def draft(ctx: Context, row: SectionRow) -> Draft:
    network = ctx.railway.network
    known = places()
    on_record = section_to_alter(ctx, row).path.stations
    codes = [on_record[0]]
    for here, there in pairwise(on_record):
        is_long = here in known and there in known and known[here].km_to(known[there]) > _LONGEST_STRETCH_KM
        between = (
            atlas.stations_along(known, _halts_on_the_way(ctx, row, here, there))[1:-1] if is_long else []
        )
        meant = dict.fromkeys(code_on(network, present_code(code)) for code in between)
        codes += [*(code for code in meant if code not in (*on_record, *codes)), there]
    placed = [code for code in codes if code in known]
    points = (
        dict(zip(placed, atlas.on_a_map([known[code] for code in placed], MAP_SIZE), strict=True))
        if placed
        else {}
    )
    names = {code: known[code].name for code in placed} | {
        code: name for code, name in network.names.items() if name != code
    }
    return Draft(
        row, [Proposed(code, names.get(code, ""), code in on_record, points.get(code)) for code in codes]
    )


def parts_on_record(ctx: Context, row: SectionRow) -> dict[Territory, tuple[str, str]]:
    """The ends of the section's ghat, and of its automatic part, if it has just one of that kind."""
    stops = stops_of(ctx, section_to_alter(ctx, row))
    parts = defaultdict(list)
    for territory, group in groupby(pairwise(stops), key=lambda stretch: stretch[0].territory):
        own = list(group)
        parts[territory].append((own[0][0].code, own[-1][1].code))
    return {kind: ends[0] for kind, ends in parts.items() if len(ends) == 1 and kind is not Territory.PLAIN}


@change
def confirm(
    ctx: Context,
    row: SectionRow,
    ticked: Sequence[str],
    territories: Mapping[Territory, tuple[str, str]],
    replacing: Collection[Territory] = (),
) -> None:
    """Gives a section the proposed stations that were ticked, and the ends of any ghat or automatic part.

    What is on record as one of the `replacing` kinds becomes plain, unless `territories` gives it again.
    """
    proposed = draft(ctx, row).stations
    wanted = {present_code(code) for codes in (ticked, *territories.values()) for code in codes}
    stops = [
        Stop(code, name)
        for code, name, on_record, _at in proposed
        if on_record or present_code(code) in wanted
    ]
    codes = [stop.code for stop in stops]
    old = section_to_alter(ctx, row).path.stations
    parts = {territory: _part(codes, pair, territory) for territory, pair in territories.items()}
    if len(set().union(*parts.values())) < sum(map(len, parts.values())):
        raise Invalid(
            _("A stretch is either ghat or automatic here. Give parts that do not overlap."), "automatic"
        )
    edit(row, None)
    ctx.audit(Entry(Action.SECTION_SURVEYED, row.name))
    save_stations(ctx, stops, rename=False)
    for start, end in pairwise(old):
        if len(way := codes[codes.index(start) : codes.index(end) + 1]) > 2:
            ctx.audit_all([Entry(STATION_ADDED, row.name, after={"code": code}) for code in way[1:-1]])
            stretches.require_a_hand_in(
                ctx, stretches.holders(ctx.railway.network, _stretch(ctx, start, end))
            )
            stretches.divide(ctx, way)
    ctx.railway_changed()
    kinds = {place: territory for territory, part in parts.items() for place in part}
    laid = stops_of(ctx, ctx.railway.network.sections[row.name])
    laid = [
        stop._replace(territory=Territory.PLAIN) if stop.territory in replacing else stop for stop in laid
    ]
    surveyed = [stop._replace(territory=kinds.get(place, stop.territory)) for place, stop in enumerate(laid)]
    save_section(ctx, row.name, surveyed, row.lobbies, update=True, for_all=True)
    row.surveyed = True


def all_gaps(ctx: Context) -> list[Gap]:
    sections = (section for section in ctx.railway.network.sections.values() if _may_alter(ctx, section))
    return [Gap(section.name, *ends) for section in sections for ends in pairwise(section.path.stations)]


def gaps_for(ctx: Context, typed: str) -> tuple[Stop, list[Gap]]:
    """A station that no section has, and where the asker could put it: the likely stretch, or else all."""
    stop = stop_named(ctx.railway.network, typed)
    gaps = all_gaps(ctx)
    known = places()
    placed = [(known[gap.start], known[gap.end]) for gap in gaps if gap.start in known and gap.end in known]
    likeliest = atlas.likeliest_stretch(known[stop.code], placed) if stop.code in known else None
    ends = tuple(place.code for place in likeliest or ())
    return stop, [gap for gap in gaps if gap[1:] == ends][:1] or gaps


def offer_to_add(ctx: Context, typed: str) -> str:
    """A sentence to append to a refusal; empty unless there is one stretch that the station may lie in."""
    stop, gaps = gaps_for(ctx, typed)
    return " " + offer_in_words(stop, gaps[0]) if len(gaps) == 1 else ""


def offer_in_words(stop: Stop, gap: Gap) -> str:
    station = f"{stop.name} ({stop.code})" if stop.name else stop.code
    return _(
        "If %(station)s lies between %(a)s and %(b)s, add it to section %(section)s.",
        station=station,
        a=gap.start,
        b=gap.end,
        section=gap.section,
    )


@change
def add_by_name(ctx: Context, typed: str, gap: Gap) -> None:
    """Adds a station inside a stretch, or in the right part of it if it has been divided since."""
    row = row_named(ctx, gap.section)
    known = places()
    if row is None:
        raise Invalid(_("No section '%(name)s'.", name=gap.section), "section")
    stations = section_to_alter(ctx, row).path.stations
    stop = stop_named(ctx.railway.network, typed)
    if not {gap.start, gap.end} <= set(stations):
        raise Invalid(_("Choose the two stations that it lies between."), "station")
    parts = list(pairwise(stations[stations.index(gap.start) : stations.index(gap.end) + 1]))
    if len(parts) != 1 and stop.code in known and all(code in known for part in parts for code in part):
        best = atlas.likeliest_stretch(
            known[stop.code], [(known[here], known[there]) for here, there in parts]
        )
        parts = [(best[0].code, best[1].code)] if best else parts
    if len(parts) != 1:
        raise Invalid(_("Choose the two stations that it lies between."), "station")
    add_station(ctx, row, parts[0][0], stop)


def _halts_on_the_way(ctx: Context, row: SectionRow, start: str, end: str) -> list[str]:
    """The halts from one end to the other, of the fairly direct train that halts most."""
    timetable = timetable_of(ctx, next(iter(row.lobbies), None))
    ways = []
    for train in timetable.trains if timetable else ():
        for halts in (train.halts, train.halts[::-1]):
            codes = [code_on(ctx.railway.network, halt.station) for halt in halts]
            if start in codes and end in codes[codes.index(start) :]:
                way = codes[codes.index(start) : codes.index(end, codes.index(start)) + 1]
                ways.append([code for code in way if code in places()])
    straight = places()[start].km_to(places()[end])
    direct = [way for way in ways if _length(way) <= _LONGEST_DETOUR * straight]
    return max(direct, key=len, default=[start, end])


def _length(way: Sequence[str]) -> float:
    return sum(places()[here].km_to(places()[there]) for here, there in pairwise(way))


def _may_alter(ctx: Context, section: Section) -> bool:
    return all(ctx.actor.may(Permission.MANAGE_STAFF, lobby) for lobby in section.lobbies) and bool(
        section.lobbies or ctx.actor.may(Permission.ADMINISTER)
    )


def _stretch(ctx: Context, start: str, end: str) -> int:
    return ctx.railway.network.path((start, end)).stretches


def _part(codes: Sequence[str], ends: tuple[str, str], territory: Territory) -> range:
    order = [present_code(code) for code in codes]
    start, end = map(present_code, ends)
    if start == end or not {start, end} <= set(order):
        raise Invalid(_("Give the two stations at which this part begins and ends."), territory.value)
    return range(*sorted(map(order.index, (start, end))))
