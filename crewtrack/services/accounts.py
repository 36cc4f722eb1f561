"""User accounts: adding one, and recognising a password or an API token."""

import hashlib
import secrets
from collections.abc import Collection

from sqlalchemy import select
from werkzeug.security import check_password_hash, generate_password_hash

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Actor, Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.lobbies import ensure_lobby
from crewtrack.services.people import find_person
from crewtrack.services.transactions import change
from crewtrack.store.models.accounts import ApiToken, User

SHORTEST_PASSWORD = 8
PASSWORD_METHOD = "scrypt"

# These work for a whole division, so with no lobby named they serve all. The others then serve none.
DIVISION_ROLES = frozenset(Role) - {
    Role.LOBBY_SUPERVISOR,
    Role.TRAFFIC_INSPECTOR,
    Role.SIGNAL_SUPERVISOR,
    Role.STAFF,
}


def actor_for(user: User) -> Actor:
    lobbies = None if user.all_lobbies else frozenset(lobby.code for lobby in user.lobbies)
    roles = frozenset(map(Role, user.roles))
    return Actor(user.name, roles, lobbies, user.id, user.person_id, user.full_name, user.designation)


def named_user(ctx: Context, name: str) -> User | None:
    return ctx.db.scalar(select(User).where(User.name == name.strip().lower()))


@change
def add_user(
    ctx: Context,
    name: str,
    password: str,
    roles: Collection[Role],
    lobbies: Collection[str] = (),
    *,
    all_lobbies: bool = False,
    crew_id: str | None = None,
    full_name: str = "",
    designation: str = "",
) -> User:
    ctx.require(Permission.ADMINISTER)
    name = checks.text(name, "name", longest=60).lower()
    if named_user(ctx, name):
        raise Conflict(_("There is already a user called %(name)s.", name=name), "name")
    if len(password) < SHORTEST_PASSWORD:
        raise Invalid(
            _("A password needs at least %(least)s characters.", least=SHORTEST_PASSWORD), "password"
        )
    person = find_person(ctx, crew_id) if crew_id else None
    user = User(
        name=name,
        full_name=checks.text(full_name, "full_name", required=False) or (person.name if person else name),
        designation=checks.text(designation, "designation", required=False),
        password_hash=generate_password_hash(password, PASSWORD_METHOD),
        roles=sorted(roles),
        all_lobbies=all_lobbies or (not lobbies and set(roles) <= DIVISION_ROLES),
        lobbies=[ensure_lobby(ctx, code) for code in sorted(set(lobbies))],
        person=person,
    )
    ctx.db.add(user)
    ctx.audit(Entry(N_("Added a user"), name, after={"roles": user.roles, "lobbies": sorted(lobbies)}))
    return user


def user_with_password(ctx: Context, name: str, password: str) -> User | None:
    user = named_user(ctx, name)
    return user if user and not user.disabled and check_password_hash(user.password_hash, password) else None


@change
def add_token(ctx: Context, user: User) -> str:
    """Only its digest is kept, so it can be shown just this once."""
    ctx.require(Permission.ADMINISTER)
    token = secrets.token_urlsafe(32)
    ctx.db.add(ApiToken(user=user, digest=_digest(token), made_at=clock.now()))
    ctx.audit(Entry(N_("Made an API token"), user.name))
    return token


def user_with_token(ctx: Context, token: str) -> User | None:
    live = (ApiToken.digest == _digest(token)) & ApiToken.revoked_at.is_(None) & ~User.disabled
    return ctx.db.scalar(select(User).join(ApiToken).where(live))


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
