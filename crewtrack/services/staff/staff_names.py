"""A lobby's staff by name, for choosing one."""

from collections.abc import Mapping

from sqlalchemy import select

from crewtrack import clock
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import serving_at


def staff_names(ctx: Context, lobby: Lobby) -> Mapping[str, str]:
    """The names of the lobby's staff who are in service today, by crew ID."""
    ctx.require(Permission.READ, lobby)
    today = clock.today()
    query = select(Person.crew_id, Person.name).where(serving_at([lobby.id], today))
    return ctx.remember_for(
        lobby, ("names", today), lambda: dict(ctx.db.execute(query.order_by(Person.crew_id)).all())
    )
