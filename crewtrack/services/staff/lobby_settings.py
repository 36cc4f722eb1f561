"""Adding a lobby, what it requires of its staff (C1, R13), and closing its opening (R11)."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.schemes import AnyScheme, Scheme
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.staff.lobbies import ensure_lobby, lobby_named, visible_lobbies
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.network import SectionRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.rule_books import load_schemes, scheme_of
from crewtrack.store.service import as_on_day


class LobbyDetails(NamedTuple):
    code: str
    name: str = ""
    scheme: AnyScheme | None = Scheme.DFCCIL
    requires_certificates: bool = False
    required_tests: Sequence[str] = ()


class ListedLobby(NamedTuple):
    details: LobbyDetails
    row: Lobby
    staff: int
    sections: list[str]


def details_of(lobby: Lobby) -> LobbyDetails:
    scheme = scheme_of(lobby) if lobby.scheme else None
    return LobbyDetails(lobby.code, lobby.name, scheme, lobby.requires_certificates, lobby.required_tests)


def scheme_named(ctx: Context, code: str | None) -> AnyScheme:
    schemes = load_schemes(ctx.db)
    if (scheme := schemes.get((code or "").lower())) is None:
        raise Invalid(_("Name the scheme, one of: %(codes)s.", codes=", ".join(schemes)), "scheme")
    return scheme


def listed_lobbies(ctx: Context) -> list[ListedLobby]:
    counts = as_on_day(select(ServicePeriod.lobby_id, func.count()), clock.today())
    counts = counts.where(Person.in_force(), ServicePeriod.left_on.is_(None)).group_by(ServicePeriod.lobby_id)
    staff = dict(ctx.db.execute(counts).all())
    network = ctx.railway.network
    return [
        ListedLobby(
            details_of(row), row, staff.get(row.id, 0), [s.name for s in network.sections_of(row.code)]
        )
        for row in visible_lobbies(ctx)
    ]


@change
def add_lobby(ctx: Context, details: LobbyDetails) -> Lobby:
    ctx.require(Permission.ADMINISTER)
    details = _checked(details)
    _require_unused(ctx, details.code)
    lobby = ensure_lobby(ctx, details.code)
    set_lobby(ctx, lobby, details)
    return lobby


@change
def set_lobby(
    ctx: Context, lobby: Lobby, details: LobbyDetails, reason: str = "", version: int | None = None
) -> bool:
    """Changes a lobby's code, name and requirements. Returns False if nothing changes."""
    ctx.require(Permission.ADMINISTER)
    before = details_of(lobby)
    after = _checked(details)
    if before == after:
        return False
    edit(lobby, version)
    is_recoded = after.code != before.code
    why = checks.text(reason, "reason", longest=1000, required=is_recoded) or None
    if is_recoded:
        _require_unused(ctx, after.code)
    ctx.audit(Entry(Action.LOBBY_CHANGED, after.code, None, lobby, before._asdict(), after._asdict(), why))
    if is_recoded:
        _recode(ctx, lobby, after.code)
    lobby.scheme = scheme_named(ctx, after.scheme).value if after.scheme else None
    lobby.name = after.name
    lobby.requires_certificates = after.requires_certificates
    lobby.required_tests = list(after.required_tests)
    return True


@change
def close_opening(ctx: Context, lobby: Lobby) -> bool:
    """Closes the lobby's opening (R11). Returns False if it is closed already."""
    if ctx.actor.may(Permission.APPROVE, lobby.code):
        ctx.permit()
    else:
        ctx.require(Permission.MANAGE_STAFF, lobby)
    if lobby.opening_closed_on:
        return False
    ctx.audit(Entry(Action.OPENING_CLOSED, lobby.code, lobby=lobby))
    lobby.opening_closed_on = clock.today()
    return True


@change
def reopen_opening(ctx: Context, lobby: Lobby, reason: str) -> None:
    """Lets opening entries in without approval again. Only the officer who would approve them may do so."""
    ctx.require(Permission.APPROVE, lobby)
    if not lobby.opening_closed_on:
        raise Conflict(_("Lobby %(lobby)s is still being set up.", lobby=lobby.code))
    reason = checks.text(reason, "reason", longest=1000)
    before = {"closed_on": lobby.opening_closed_on}
    ctx.audit(Entry(Action.OPENING_REOPENED, lobby.code, None, lobby, before, reason=reason))
    lobby.opening_closed_on = None


def _checked(details: LobbyDetails) -> LobbyDetails:
    if details.requires_certificates and details.scheme is None:
        raise Invalid(_("A lobby that requires certificates needs a scheme."), "scheme")
    return details._replace(
        code=checks.code(details.code, "code"),
        name=checks.text(details.name, "name", required=False),
        required_tests=sorted({checks.code(test, "required_tests") for test in details.required_tests}),
    )


def _require_unused(ctx: Context, code: str) -> None:
    if lobby_named(ctx, code):
        raise Conflict(_("There is already a lobby %(code)s.", code=code), "code")


def _recode(ctx: Context, lobby: Lobby, code: str) -> None:
    for section in ctx.db.scalars(select(SectionRow)):
        if lobby.code in section.lobbies:
            edit(section, None)
            section.lobbies = sorted({*section.lobbies, code} - {lobby.code})
    lobby.code = code
    ctx.railway_changed()
