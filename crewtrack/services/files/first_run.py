"""How far a lobby has come in loading its books."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Select, select

from crewtrack import clock
from crewtrack.i18n import N_
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.network.surveying import unsurveyed
from crewtrack.services.staff.lobbies import lobby_named
from crewtrack.services.staff.lobby_settings import LobbyDetails, add_lobby
from crewtrack.services.transactions import change
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow
from crewtrack.store.models.road import OpeningEntryRow, RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import posted_at
from crewtrack.store.station_list import places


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


def files_wanted(ctx: Context, lobby: Lobby | None) -> dict[str, bool]:
    """The kinds of file that a new lobby is asked for, each with whether it has such records yet."""
    books = books_of(ctx, lobby)
    staff = select(Person.id).where(posted_at([lobby.id] if lobby else [], clock.today()))
    absences, tests = (
        ctx.db.scalar(select(model.id).where(model.person_id.in_(staff), model.in_force()).limit(1))
        for model in (AbsenceRow, OtherTestRow)
    )
    return {
        "sections": books.sections,
        "crew": books.crew,
        "register": books.register,
        "absences": absences is not None,
        "tests": tests is not None,
        "trips": books.trips,
    }


def has_staff(ctx: Context) -> bool:
    """Whether anyone at all is on record."""
    ctx.require(Permission.MANAGE_STAFF)
    return ctx.db.scalar(select(Person.id).where(Person.in_force()).limit(1)) is not None


STEPS = {
    "lobby": N_("The lobby"),
    "sections": N_("Sections"),
    "survey": N_("Stations and ghats"),
    "crew": N_("Staff"),
    "register": N_("Opening register"),
    "trips": N_("Trips"),
}


def steps_done(ctx: Context, lobby: Lobby | None) -> dict[str, bool]:
    books = books_of(ctx, lobby)._asdict()
    surveyed = lobby is not None and books["sections"] and not unsurveyed(ctx, lobby.code)
    return {step: lobby is not None and {"lobby": True, "survey": surveyed, **books}[step] for step in STEPS}


def next_step(done: Mapping[str, bool], after: str | None) -> str:
    """The next step still to do, never one that was passed over. Empty at the end."""
    steps = list(STEPS)
    first = (
        steps.index(after) + 1
        if after in steps
        else max((at for at, step in enumerate(steps) if done[step]), default=0)
    )
    waiting = (step for step in steps[first:] if not done[step] and (step != "survey" or done["sections"]))
    return next(waiting, "")


@change
def begin_lobby(ctx: Context, code: str, name: str) -> Lobby:
    """The lobby with this code, added if it is new. With no name, it takes its station's."""
    code = checks.code(code, "code")
    ctx.require(Permission.MANAGE_STAFF, code)
    place = places().get(code)
    return lobby_named(ctx, code) or add_lobby(ctx, LobbyDetails(code, name or (place.name if place else "")))
