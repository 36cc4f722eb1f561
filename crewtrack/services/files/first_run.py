"""How far a lobby has come in loading its books."""

from typing import NamedTuple

from sqlalchemy import Select, select

from crewtrack import clock
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.road import OpeningEntryRow, RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import posted_at


class Books(NamedTuple):
    """Whether anything is on record, by kind of file, in the order of loading."""

    sections: bool
    crew: bool
    register: bool
    trips: bool


def books_of(ctx: Context, lobby: Lobby | None) -> Books:
    ctx.require(Permission.MANAGE_STAFF, lobby)
    if lobby is None:
        return Books(bool(ctx.railway.network.sections), crew=False, register=False, trips=False)
    staff = select(Person.id).where(posted_at([lobby.id], clock.today()))
    entries, runs = (
        select(model.id).where(model.person_id.in_(staff), model.in_force())
        for model in (OpeningEntryRow, RunRow)
    )

    def exists(query: Select[int]) -> bool:
        return ctx.db.scalar(query.limit(1)) is not None

    opened = exists(entries) or exists(runs.where(RunRow.opening))
    return Books(bool(ctx.railway.network.sections_of(lobby.code)), exists(staff), opened, exists(runs))
