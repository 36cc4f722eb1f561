"""Finding lobbies, and making one when a file first names it."""

from collections.abc import Sequence

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.routing import did_you_mean
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.service import as_on_day

NEW_LOBBY_SCHEME = "scheme_for_new_lobbies"


def visible_lobbies(ctx: Context, permission: Permission = Permission.READ) -> list[Lobby]:
    query = select(Lobby).order_by(Lobby.code)
    own = ctx.actor.lobbies
    if own is not None and not ctx.actor.may(Permission.ADMINISTER):
        query = query.where(Lobby.code.in_(own))
    return [lobby for lobby in ctx.db.scalars(query) if ctx.actor.may(permission, lobby.code)]


def lobby_named(ctx: Context, code: str) -> Lobby | None:
    """The lobby with exactly this code. Checks no permission."""
    return ctx.db.scalar(select(Lobby).where(Lobby.code == code))


def lobby_codes(ctx: Context) -> list[str]:
    """The code of every lobby. Staff can be transferred to any lobby, and a section shared with any."""
    ctx.require(Permission.READ)
    return list(ctx.db.scalars(select(Lobby.code).order_by(Lobby.code)))


def station_units(ctx: Context, lobbies: Sequence[Lobby] | None = None) -> frozenset[str]:
    """The codes of the lobbies that have only station staff, among `lobbies` or all that the asker sees."""
    ctx.require(Permission.READ)
    today = clock.today()
    among = visible_lobbies(ctx) if lobbies is None else lobbies

    def find(changed: Sequence[Lobby]) -> dict[str, bool]:
        staffed = as_on_day(select(Lobby.code, ServicePeriod.grade), today).where(Person.in_force())
        grades = ctx.db.execute(staffed.where(Lobby.id.in_([lobby.id for lobby in changed])).distinct()).all()
        units = {code for code, _grade in grades} - {code for code, grade in grades if grade.is_running}
        return {lobby.code: lobby.code in units for lobby in changed}

    answers = ctx.remember_each(among, ("station unit", today), find)
    return frozenset(lobby.code for lobby, is_unit in zip(among, answers, strict=True) if is_unit)


def find_lobby(ctx: Context, code: str, permission: Permission = Permission.READ) -> Lobby:
    wanted = checks.text(code, "lobby").upper()
    lobby = lobby_named(ctx, wanted)
    if lobby is None:
        hint = did_you_mean(wanted, (lobby.code for lobby in visible_lobbies(ctx)))
        raise NotFound(_("No lobby '%(code)s'.", code=code) + hint, "lobby")
    ctx.require(permission, lobby)
    return lobby


def chosen_lobbies(ctx: Context, code: str | None) -> list[Lobby]:
    """The lobby with that code. With no code, every lobby that the asker may see."""
    return visible_lobbies(ctx) if code is None else [find_lobby(ctx, code)]


def scheme_for_new_lobbies(ctx: Context) -> str:
    """The code of the certificate scheme that a lobby gets when a file first names it."""
    return str(settings.get(ctx.db, NEW_LOBBY_SCHEME, Scheme.DFCCIL.value))


@change
def ensure_lobby(ctx: Context, code: str, field: str = "lobby") -> Lobby:
    code = checks.code(code, field)
    ctx.require(Permission.MANAGE_STAFF, code)
    lobby = lobby_named(ctx, code)
    if lobby is None:
        lobby = Lobby(code=code, scheme=scheme_for_new_lobbies(ctx))
        ctx.db.add(lobby)
        ctx.db.flush()
        ctx.audit(Entry(Action.LOBBY_ADDED, code, lobby=lobby))
    return lobby
