"""Up to which date a lobby's runs are in, which every list says (R17)."""

from datetime import date

from sqlalchemy import ColumnElement, func, select

from crewtrack import clock
from crewtrack.rules.dates import day_of, last_minute
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.provenance import Hold
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.provenance import HOLD_SPAN


def runs_until(ctx: Context, lobby: Lobby, on: date) -> date | None:
    """The day of the lobby's latest run from a file or the API, up to `on` and no later than today.

    One run entered by hand says nothing of the other staff, so it does not move the date. Runs entered by
    hand count only in a lobby that loads none, apart from its opening history.
    """
    ctx.require(Permission.READ, lobby)
    day = min(on, clock.today())

    def find() -> date | None:
        from_a_file = _is_from_a_file()
        departs = _latest_departure(ctx, lobby, day, from_a_file & ~RunRow.opening)
        if departs is None:
            departs = _latest_departure(ctx, lobby, day)
        return day_of(departs) if departs else None

    return ctx.remember_for(lobby, ("runs until", day), find)


def _is_from_a_file() -> ColumnElement[bool]:
    """The condition for a run that an import entered or said again, unless that import was undone."""
    imported = select(AuditEntry.id).join(ImportRow, ImportRow.id == AuditEntry.import_id)
    imported = imported.where(ImportRow.undone_in.is_(None))
    entered = imported.where(AuditEntry.id == RunRow.entered_in).correlate(RunRow)
    repeated = (
        imported.join(Hold, Hold.entered_in == AuditEntry.id)
        .where(Hold.record == RunRow.__tablename__, Hold.first_id <= RunRow.id)
        .where(Hold.last_id.between(RunRow.id, RunRow.id + HOLD_SPAN))
        .correlate(RunRow)
    )
    return entered.exists() | repeated.exists()


def _latest_departure(ctx: Context, lobby: Lobby, day: date, *conditions: ColumnElement[bool]) -> int | None:
    """The latest departure of a run that someone made while they were in this lobby."""
    latest = (
        select(RunRow.departs)
        .where(RunRow.person_id == ServicePeriod.person_id, RunRow.in_force(), *conditions)
        .where(RunRow.departs.between(ServicePeriod.begins, ServicePeriod.ends))
        .where(RunRow.departs <= last_minute(day))
        .order_by(RunRow.departs.desc())
        .limit(1)
        .correlate(ServicePeriod)
        .scalar_subquery()
    )
    periods = (
        select(func.max(latest)).select_from(ServicePeriod).join(Person, Person.id == ServicePeriod.person_id)
    )
    departs: int | None = ctx.db.scalar(periods.where(ServicePeriod.lobby_id == lobby.id, Person.in_force()))
    return departs
