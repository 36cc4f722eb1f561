"""R17: every list says up to which date the lobby's runs are in."""

from datetime import date

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.rules.dates import day_of, last_minute
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import posted_at


def runs_until(ctx: Context, lobby: Lobby, on: date) -> date | None:
    """The day of the latest run of its staff, up to that day and no later than today."""
    ctx.require(Permission.READ, lobby)
    day = min(on, clock.today())

    def find() -> date | None:
        theirs = (RunRow.person_id == Person.id) & RunRow.in_force() & (RunRow.departs <= last_minute(day))
        latest = (
            select(RunRow.departs).where(theirs).order_by(RunRow.departs.desc()).limit(1).scalar_subquery()
        )
        departs = ctx.db.scalar(
            select(func.max(latest)).select_from(Person).where(posted_at([lobby.id], day))
        )
        return day_of(departs) if departs else None

    return ctx.remember_for(lobby, ("runs until", day), find)
