"""Sections: many rows make one, so it is taken whole or not at all."""

from bisect import bisect
from collections.abc import Iterable

from crewtrack.errors import Refusal
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.terms import Territory
from crewtrack.services.network.sections import name_meant, save_section
from crewtrack.services.network.stops import Stop, StopRefused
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

    def save() -> None:
        for name, own in by_name.items():
            if name in broken or not _save(load, own):
                load.report.held_back += [row[0] for row in own]
                load.report.note(_("Section %(name)s is left out whole, for a wrong row.", name=own[0][1]))

    return save


def _save(load: Load, rows: list[TypedRow]) -> bool:
    name = name_meant(load.ctx, rows[0][1], [row[2] for row in rows])
    if name != rows[0][1]:
        load.report.note(_("Section %(old)s is now called %(new)s.", old=rows[0][1], new=name))
    stops = [
        Stop(code, station or "", km, territory or Territory.PLAIN, lines, aliases)
        for _number, _section, code, station, km, territory, lines, aliases, _lobbies in rows
    ]
    lobbies = [lobby for row in rows for lobby in row[-1]]
    stored = {section.name.upper(): section for section in load.ctx.railway.network.sections.values()}
    old = stored.get(name.upper())
    if old and not lobbies:
        lobbies = sorted(old.lobbies)
    try:
        changed = save_section(load.ctx, name, stops, lobbies, update=load.update)
    except Refusal as refusal:
        load.refuse(rows[refusal.position if isinstance(refusal, StopRefused) else 0][0], refusal)
        return isinstance(refusal, HeldBack)
    if not changed:
        load.known += len(rows)
    elif old:
        load.updated += len(rows)
    else:
        load.new += len(rows)
    if not lobbies:
        load.report.note(
            _("No lobby is named for section %(name)s, so nobody works it by default.", name=name)
        )
    return True
