"""How well each lobby is kept: its last import, its issued list, and twelve months of breaches."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.rules.dates import add_months, day_of, last_minute, to_minute
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.registers.summary import Counts, overview
from crewtrack.store.models.derived import BreachRow
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.register import IssuedDueList
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod


class LobbyReport(NamedTuple):
    counts: Counts
    last_import: date | None
    list_is_issued: bool
    breaches: Sequence[int]  # in each of `trend_months`


def trend_months(on: date) -> list[date]:
    return [add_months(on.replace(day=1), back) for back in range(-11, 1)]


def division_report(ctx: Context, on: date) -> Sequence[LobbyReport]:
    """Of the lobbies that the asker may see."""
    ctx.require(Permission.READ)
    counts, months = overview(ctx, on), trend_months(on)
    imported, breaches = ctx.remember(
        ("upkeep", on), lambda: (_last_imports(ctx, on), _breaches(ctx, months[0], on))
    )
    issued = set(ctx.db.scalars(select(Lobby.code).join(IssuedDueList).filter_by(month=months[-1])))
    return [
        LobbyReport(
            one,
            imported.get(one.lobby),
            one.lobby in issued,
            [breaches[one.lobby, month] for month in months],
        )
        for one in counts
    ]


def _last_imports(ctx: Context, on: date) -> dict[str, date]:
    query = (
        select(ImportRow.at, ImportRow.lobbies).where(ImportRow.undone_in.is_(None)).order_by(ImportRow.id)
    )
    return {code: at.date() for at, codes in ctx.db.execute(query) if at.date() <= on for code in codes}


def _breaches(ctx: Context, first: date, last: date) -> Counter[tuple[str, date]]:
    query = (
        select(Lobby.code, BreachRow.departs)
        .join_from(BreachRow, Person)
        .join(ServicePeriod, ServicePeriod.person_id == Person.id)
        .join(Lobby, Lobby.id == ServicePeriod.lobby_id)
        .where(Person.in_force(), BreachRow.departs.between(ServicePeriod.begins, ServicePeriod.ends))
        .where(BreachRow.departs.between(to_minute(first), last_minute(last)))
    )
    return Counter((code, day_of(departs).replace(day=1)) for code, departs in ctx.db.execute(query))
