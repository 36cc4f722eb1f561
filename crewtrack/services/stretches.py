"""Laying the stretches of a section among those that other sections already hold."""

from itertools import pairwise

from sqlalchemy import select

from crewtrack.i18n import _
from crewtrack.rules.network import Path, Section, Track
from crewtrack.services.context import Context
from crewtrack.services.replaying import restate_all_over
from crewtrack.services.stops import StopRefused
from crewtrack.store.models.network import Route, StretchRow

Ends = tuple[str, str]
Layout = dict[Ends, Track]  # in the section's order


def require_agreement(ctx: Context, layout: Layout, old: Section | None) -> None:
    """R1. A section that already holds a stretch may correct it, for all who share it."""
    rows = _rows(ctx)
    for position, (ends, track) in enumerate(layout.items()):
        row = rows.get(frozenset(ends))
        holders = _holders(ctx, row) if row and row.territory is not track.territory else []
        if row and holders and old not in holders:
            message = _(
                "%(a)s–%(b)s is '%(there)s' in section %(section)s but '%(here)s' here. Make them agree.",
                a=ends[0],
                b=ends[1],
                there=row.territory.label,
                section=holders[0].name,
                here=track.territory.label,
            )
            raise StopRefused(position, message, "territory")


def lay(ctx: Context, layout: Layout, old: Section | None) -> Path:
    stations = [next(iter(layout))[0], *(end for _start, end in layout)]
    if old:
        for start, end in pairwise(old.path.stations):
            _divide(ctx, start, end, stations)
    rows = _rows(ctx)
    for (start, end), track in layout.items():
        row = rows.get(frozenset((start, end)))
        if row is None:
            ctx.db.add(
                StretchRow(
                    start_code=start,
                    end_code=end,
                    territory=track.territory,
                    extra_lines=list(track.extra_lines),
                )
            )
            continue
        # A further line that any section names is there.
        holders = _holders(ctx, row)
        corrects = not holders or (old is not None and old.name in (holder.name for holder in holders))
        lines = sorted({*track.extra_lines, *(() if corrects else row.extra_lines)})
        if (row.territory, row.extra_lines) != (track.territory, lines):
            row.territory, row.extra_lines = track.territory, lines
            ctx.railway_changed()
            restate_all_over(ctx, 1 << row.id)
    ctx.railway_changed()
    return ctx.railway.network.path(stations)


def _rows(ctx: Context) -> dict[frozenset[str], StretchRow]:
    return {frozenset((row.start_code, row.end_code)): row for row in ctx.db.scalars(select(StretchRow))}


def _holders(ctx: Context, row: StretchRow) -> list[Section]:
    return [
        section for section in ctx.railway.network.sections.values() if section.path.stretches >> row.id & 1
    ]


def _divide(ctx: Context, start: str, end: str, stations: list[str]) -> None:
    """If only new stations now lie between two neighbours, every route over them passes those too."""
    if start not in stations or end not in stations:
        return
    rows = _rows(ctx)
    row = rows[frozenset((start, end))]
    first, last = stations.index(row.start_code), stations.index(row.end_code)
    inside = stations[first + 1 : last] if first < last else stations[last + 1 : first][::-1]
    if not inside or any(station in ends for station in inside for ends in rows):
        return
    restate_all_over(ctx, 1 << row.id)
    way = [row.start_code, *inside, row.end_code]
    row.end_code = inside[0]
    for here, there in pairwise(way[1:]):
        ctx.db.add(
            StretchRow(start_code=here, end_code=there, territory=row.territory, extra_lines=row.extra_lines)
        )
    for route in ctx.db.scalars(select(Route)).all():
        text = f" {route.stations} "
        for stops in (way, way[::-1]):
            text = text.replace(f" {stops[0]} {stops[-1]} ", f" {' '.join(stops)} ")
        route.stations = text.strip()
    ctx.railway_changed()
