"""Loads sections. Many rows make one section, which is taken whole or not at all."""

from bisect import bisect
from collections.abc import Iterable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from crewtrack.errors import Refusal
from crewtrack.i18n import _
from crewtrack.importing.loading._section_ends import stops_named, with_remarks
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.network import Network, Section
from crewtrack.rules.terms import Territory
from crewtrack.services.network.sections import name_meant, row_named, save_section, stops_of
from crewtrack.services.network.stops import Stop, StopRefused
from crewtrack.services.network.stretches import between
from crewtrack.services.provenance import HeldBack


def sections(load: Load, rows: Iterable[TypedRow]) -> Save:
    held = list(rows)
    by_name: dict[str, list[TypedRow]] = {}
    for row in held:
        by_name.setdefault(row[1].upper(), []).append(row)
    # Without a station that could not be read, its two neighbours would pass for a stretch.
    numbers = [row[0] for row in held]
    places = {bisect(numbers, problem.row) for problem in load.report.problems}
    broken = {row[1].upper() for place in places for row in held[max(place - 1, 0) : place + 1]}
    broken -= {
        row[1].upper() for row in held if row[0] in load.report.by_ends and len(by_name[row[1].upper()]) == 2
    }

    def save() -> None:
        for name, own in by_name.items():
            if name in broken or not _save(load, own):
                load.report.held_back += [row[0] for row in own]
                load.report.note(_("Section %(name)s is left out whole, for a wrong row.", name=own[0][1]))

    return save


class _StationRow(NamedTuple):
    number: int
    section: str
    code: str
    name: str | None
    km: float | None
    territory: Territory | None
    lines: tuple[str, ...]
    aliases: tuple[str, ...]
    lobbies: tuple[str, ...]


def _save(load: Load, typed: list[TypedRow]) -> bool:
    rows = list(map(_StationRow._make, typed))
    by_ends = rows[0].number in load.report.by_ends
    network = load.ctx.railway.network
    if by_ends:  # where one part ends, the next begins
        rows = [row for row, after in zip_longest(rows, rows[1:]) if not after or after.code != row.code]
        named = stops_named(network, rows[0].section, [row.code for row in rows])
        rows = [row._replace(code=stop.code, name=stop.name) for row, stop in zip(rows, named, strict=True)]
    name = name_meant(load.ctx, rows[0].section, [row.code for row in rows])
    if name != rows[0].section:
        load.report.note(_("Section %(old)s is now called %(new)s.", old=rows[0].section, new=name))
    stops = [
        Stop(row.code, row.name or "", row.km, row.territory or Territory.PLAIN, row.lines, row.aliases)
        for row in rows
    ]
    lobbies = [lobby for row in rows for lobby in row.lobbies]
    stored = {section.name.upper(): section for section in load.ctx.railway.network.sections.values()}
    old = stored.get(name.upper())
    is_silent = not any(row.territory for row in rows)
    if by_ends:
        stops = _with_known_stations(load, name, stops, old, is_silent)
        if is_silent and not old:
            stops = with_remarks(name, stops, load.report.remarks.get(rows[0].number, ""), load.report)
    elif "territory" not in load.columns:
        stops = _with_known_territory(network, stops, old)
    lobbies = lobbies or sorted({*(old.lobbies if old else ()), *filter(None, [load.lobby])})
    try:
        changed = save_section(load.ctx, name, stops, lobbies, update=load.update)
    except Refusal as refusal:
        position = refusal.position if isinstance(refusal, StopRefused) else 0
        load.refuse(rows[min(position, len(rows) - 1)].number, refusal)
        return isinstance(refusal, HeldBack)
    _count(load, len({row.number for row in rows}), changed, is_new=old is None)
    if changed and not old and (saved := row_named(load.ctx, name)):
        saved.surveyed = not by_ends and "territory" in load.columns
    if not lobbies:
        load.report.note(
            _("No lobby is named for section %(name)s, so nobody works it by default.", name=name)
        )
    return True


def _count(load: Load, rows: int, is_changed: bool, is_new: bool) -> None:
    if not is_changed:
        load.known += rows
    elif is_new:
        load.new += rows
    else:
        load.updated += rows


def _with_known_stations(
    load: Load, name: str, ends: list[Stop], old: Section | None, is_silent: bool
) -> list[Stop]:
    """The stops of a section given by its ends, with those between taken from a section on record."""
    codes = [stop.code for stop in ends]
    found = {}
    for section in [old] if old else load.ctx.railway.network.sections.values():
        known = stops_of(load.ctx, section) if set(codes) <= set(section.path.stations) else []
        if known and section is old and {codes[0], codes[-1]} == {known[0].code, known[-1].code}:
            stated = {stop.territory for stop in ends[:-1]}
            return known if is_silent or stated <= {stop.territory for stop in known[:-1]} else ends
        if known and section is not old:
            way = _between(known, codes[0], codes[-1])
            if [stop.code for stop in way if stop.code in codes] == codes:
                found[tuple(stop.code for stop in way)] = section.name, way
    if len(found) != 1 or not is_silent:
        return ends
    ((other, way),) = found.values()
    load.report.note(_("Section %(name)s takes its stations from %(other)s.", name=name, other=other))
    return way


def _between(stops: list[Stop], start: str, end: str) -> list[Stop]:
    codes = [stop.code for stop in stops]
    first = codes.index(start)
    last = codes.index(end)
    if first < last:
        return stops[first : last + 1]
    # Each stop describes the stretch that follows it, which the other way round is the one before.
    return [
        stops[place]._replace(territory=stops[place - 1].territory, extra_lines=stops[place - 1].extra_lines)
        for place in range(first, last - 1, -1)
    ]


def _with_known_territory(network: Network, stops: list[Stop], old: Section | None) -> list[Stop]:
    """The stops with the ghats that are on record, for a file that says nothing of ghats."""
    codes = [network.aliases.get(stop.code, stop.code) for stop in stops]
    kinds = {
        place: laid.track.territory
        for place, ends in enumerate(pairwise(codes))
        if (laid := between(network, *ends))
    }
    for ends in pairwise(old.path.stations if old else ()):
        if set(ends) <= set(codes) and (laid := between(network, *ends)):
            kinds = dict.fromkeys(range(*sorted(map(codes.index, ends))), laid.track.territory) | kinds
    return [stop._replace(territory=kinds.get(place, stop.territory)) for place, stop in enumerate(stops)]
