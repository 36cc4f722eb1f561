"""How well each lobby is kept: its last import, its issued list, and twelve months of breaches."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time
from functools import partial
from typing import NamedTuple

from sqlalchemy import Text, cast, func, select

from crewtrack import clock
from crewtrack.rules.dates import add_months
from crewtrack.services.access import OPERATOR, Permission
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.registers.breaches import breach_days
from crewtrack.services.registers.summary import Counts, overview
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.register import IssuedDueList
from crewtrack.store.models.staff import Lobby


class LobbyReport(NamedTuple):
    counts: Counts
    last_import: date | None
    list_is_issued: bool
    breaches: Sequence[int]  # in each of `trend_months`


def trend_months(on: date) -> list[date]:
    """The first days of the twelve months that end with the month of `on`."""
    return [add_months(on.replace(day=1), back) for back in range(-11, 1)]


def division_report(ctx: Context, on: date) -> Sequence[LobbyReport]:
    """A report on each lobby that the asker may see."""
    ctx.require(Permission.READ)
    counts = overview(ctx, on)
    lobbies = visible_lobbies(ctx)
    upkeep = ctx.remember_each(lobbies, ("upkeep", on), partial(_upkeep, ctx, on))
    issued = set(ctx.db.scalars(select(Lobby.code).join(IssuedDueList).filter_by(month=on.replace(day=1))))
    return [
        LobbyReport(figures, last_import, figures.lobby in issued, trend)
        for figures, (last_import, trend) in zip(counts, upkeep, strict=True)
    ]


def prepare_overview(installation: Installation) -> None:
    """Works out today's figures for the lobbies that have changed, so that nobody waits for them."""
    with Context(installation, OPERATOR) as ctx:
        division_report(ctx, clock.today())


def _upkeep(ctx: Context, on: date, lobbies: Sequence[Lobby]) -> dict[str, tuple[date | None, list[int]]]:
    months = trend_months(on)
    breaches = Counter((code, day.replace(day=1)) for code, day in breach_days(ctx, lobbies, months[0], on))
    imported = ctx.remember(("last imports", on), lambda: _last_imports(ctx, on))
    return {
        lobby.code: (imported.get(lobby.code), [breaches[lobby.code, month] for month in months])
        for lobby in lobbies
    }


def _last_imports(ctx: Context, on: date) -> dict[str, date]:
    """The day of each lobby's latest import, by the lobby's code."""
    lobbies = cast(ImportRow.lobbies, Text)
    query = select(func.max(ImportRow.at), lobbies).where(
        ImportRow.undone_in.is_(None), ImportRow.at <= datetime.combine(on, time.max)
    )
    rows = sorted(ctx.db.execute(query.group_by(lobbies)))
    return {code: at.date() for at, codes in rows for code in json.loads(codes)}
