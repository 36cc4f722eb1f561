"""The working runs that were made over a road that was not current (R6), each in the lobby of its day."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import BindParameter, Select, bindparam, func, select, union

from crewtrack.rules.breaches import Breach
from crewtrack.rules.dates import day_of, from_minute, last_minute, to_minute
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.history import Run
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Duty
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.registers.barred_runs import lobby_barred_runs
from crewtrack.services.replaying import replay_stale
from crewtrack.store.memory_text import read_faults
from crewtrack.store.models.derived import BreachRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod

Query = Select[*tuple[Any, ...]]


class Reported(NamedTuple):
    """A run that is reported, and who worked it. One that was only worked while barred has no faults."""

    member: Member
    breach: Breach

    def row(self) -> dict[str, str]:
        """The breach in the form that the command line and the API give."""
        run = self.breach.run
        return {
            "crew_id": self.member.crew_id,
            "departure": from_minute(run.departs).isoformat(timespec="minutes"),
            "from": run.path.start,
            "to": run.path.end,
        }


def select_breaches(ctx: Context, lobby: Lobby, on: date, since: date = date.min) -> Query:
    """A lobby's breaches, as a query to narrow, order and limit for `count_breaches` or `fetch_breaches`."""
    ctx.require(Permission.READ, lobby)
    require_answerable(on, ctx.book)
    replay_stale(ctx)
    return _in_lobbies([lobby.id], since, on).join(RunRow, RunRow.id == BreachRow.run_id)


def select_reported(
    ctx: Context, lobby: Lobby, on: date, since: date = date.min, *, barred_only: bool = False
) -> Query:
    """The same kind of query, for the breaches and the runs worked while barred together (R6)."""
    breaches = select_breaches(ctx, lobby, on, since).correlate(None)
    # They go into the statement's text, as there may be more of them than a statement can have values.
    numbers: BindParameter[list[int]] = bindparam(
        "barred", list(lobby_barred_runs(ctx, lobby)), expanding=True, literal_execute=True
    )
    barred = select(RunRow.id).where(RunRow.id.in_(numbers)).correlate(None)
    return (
        select(RunRow.id)
        .join_from(RunRow, Person)
        .join(ServicePeriod, ServicePeriod.person_id == Person.id)
        .outerjoin(BreachRow, BreachRow.run_id == RunRow.id)
        .where(RunRow.id.in_(barred if barred_only else union(breaches, barred)))
        .where(ServicePeriod.lobby_id == lobby.id)
        .where(RunRow.departs.between(ServicePeriod.begins, ServicePeriod.ends))
        .where(RunRow.departs.between(to_minute(since), last_minute(on)))
    )


def count_breaches(ctx: Context, query: Query) -> int:
    """How many runs a query of breaches finds."""
    return int(
        ctx.db.scalar(query.with_only_columns(func.count(), maintain_column_froms=True).order_by(None)) or 0
    )


def fetch_breaches(ctx: Context, lobby: Lobby, query: Query) -> list[Reported]:
    """The runs that a query of breaches finds."""
    query = query.add_columns(BreachRow.faults, Person.id, Person.crew_id, Person.name, ServicePeriod.grade)
    query = query.add_columns(RunRow.departs, RunRow.arrives, RunRow.route_id, RunRow.train)
    rows = ctx.db.execute(query).all()
    paths = ctx.routes.paths(row.route_id for row in rows)
    found = []
    for number, faults, person_id, crew_id, name, grade, departs, arrives, route, train in rows:
        member = Member(person_id, crew_id, name, grade, lobby.code)
        run = Run(departs, arrives, Duty.WORKING, paths[route], train=train, id=number)
        found.append(Reported(member, Breach(run, read_faults(faults) if faults else ())))
    return found


def breach_days(ctx: Context, lobbies: Sequence[Lobby], first: date, last: date) -> list[tuple[str, date]]:
    """The lobby's code and the day of each breach in these lobbies. Checks no permission."""
    codes = {lobby.id: lobby.code for lobby in lobbies}
    query = _in_lobbies(codes, first, last).with_only_columns(ServicePeriod.lobby_id, BreachRow.departs)
    return [(codes[key], day_of(departs)) for key, departs in ctx.db.execute(query)]


def _in_lobbies(lobby_ids: Collection[int], first: date, last: date) -> Query:
    return (
        select(BreachRow.run_id)
        .join_from(BreachRow, Person)
        .join(ServicePeriod, ServicePeriod.person_id == Person.id)
        .where(ServicePeriod.lobby_id.in_(lobby_ids), Person.in_force())
        .where(BreachRow.departs.between(ServicePeriod.begins, ServicePeriod.ends))
        .where(BreachRow.departs.between(to_minute(first), last_minute(last)))
    )
