"""Making accounts and API tokens, and recognising a password or a token."""

import hashlib
import secrets
import unicodedata
from collections.abc import Collection

from sqlalchemy import bindparam, exists, select
from sqlalchemy.orm import contains_eager
from werkzeug.security import check_password_hash, generate_password_hash

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import OPERATOR, Actor, Permission
from crewtrack.services.accounts.profiles import Profile, audited, fill
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.accounts import MAY_SIGN_IN, ApiToken, User

SHORTEST_PASSWORD = 8
LONGEST_PASSWORD = 200
PASSWORD_METHOD = "scrypt"

# Their work belongs to particular lobbies, so with none named they serve none. Officers then serve all.
_LOCAL_ROLES = frozenset({Role.LOBBY_SUPERVISOR, Role.TRAFFIC_INSPECTOR, Role.SIGNAL_SUPERVISOR})
# Built once, since every API request asks it.
_LIVE_TOKEN = (
    select(ApiToken)
    .join(User)
    .options(contains_eager(ApiToken.user))
    .where(ApiToken.digest == bindparam("digest"), ApiToken.revoked_at.is_(None), MAY_SIGN_IN)
)


def actor_for(user: User) -> Actor:
    lobbies = None if user.all_lobbies else frozenset(lobby.code for lobby in user.lobbies)
    roles = frozenset(map(Role, user.roles))
    return Actor(user.name, roles, lobbies, user.id, user.person_id, user.full_name, user.designation)


def user_name(typed: str) -> str:
    return " ".join(unicodedata.normalize("NFC", typed).lower().split())


def named_user(ctx: Context, typed: str) -> User | None:
    name = user_name(typed)
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        return None  # no name contains one, and the database would refuse the question
    return ctx.db.scalar(select(User).where(User.name == name))


def has_users(ctx: Context) -> bool:
    return bool(ctx.db.scalar(select(exists(User))))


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
    temporary: bool = False,
) -> User:
    ctx.require(Permission.ADMINISTER)
    officer = bool(set(roles) - {Role.STAFF}) and _LOCAL_ROLES.isdisjoint(roles)
    everywhere = all_lobbies or (officer and not lobbies)
    user = _new_user(
        ctx, name, password, Profile(roles, lobbies, everywhere, crew_id, full_name, designation)
    )
    user.password_is_temporary = temporary
    return user


@change
def add_first_admin(ctx: Context, name: str, password: str, full_name: str, *, supervises: bool) -> User:
    """Makes the first account. If two people try at once, the second is refused."""
    if has_users(ctx):
        raise Conflict(_("This crewtrack already has an administrator. Ask them for an account."))
    ctx.permit()
    ctx.actor = Actor(user_name(name))  # for the audit trail
    roles = [Role.ADMIN, Role.LOBBY_SUPERVISOR] if supervises else [Role.ADMIN]
    return _new_user(ctx, name, password, Profile(roles, all_lobbies=True, full_name=full_name))


def _new_user(ctx: Context, name: str, password: str, profile: Profile) -> User:
    name = checks.text(user_name(name), "name", longest=60)
    if name == OPERATOR.name or named_user(ctx, name):
        raise Conflict(_("There is already a user called %(name)s.", name=name), "name")
    user = User(name=name, password_hash=hashed(password))
    fill(ctx, user, profile)
    ctx.db.add(user)
    ctx.audit(Entry(Action.USER_ADDED, name, after=audited(user)))
    return user


def hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        message = _(
            "A password needs from %(least)s to %(most)s characters.",
            least=SHORTEST_PASSWORD,
            most=LONGEST_PASSWORD,
        )
        raise Invalid(message, "password")
    return generate_password_hash(_as_typed_anywhere(password), PASSWORD_METHOD)


def user_with_password(ctx: Context, name: str, password: str) -> User | None:
    """The user with that name and password, if they may sign in.

    It allows any number of guesses, so a password from a browser must go through `throttle.proven`.
    """
    user = named_user(ctx, name)
    password = _as_typed_anywhere(password)
    if user is None:
        generate_password_hash(password, PASSWORD_METHOD)  # or a quick answer would show that nobody has it
        return None
    is_right = check_password_hash(user.password_hash, password)
    return (
        user if is_right and ctx.db.scalar(select(User.id).where(User.id == user.id, MAY_SIGN_IN)) else None
    )


def _as_typed_anywhere(password: str) -> str:
    """The password in one standard form, because keyboards compose a Devanagari letter in different ways."""
    return unicodedata.normalize("NFKC", password)


@change
def add_token(ctx: Context, user: User, purpose: str = "") -> str:
    """Makes an API token for the user, and returns it.

    Only its digest is kept, so it can be shown just this once. It may sign only if the user made it for
    themselves, or it was made on the command line (C10).
    """
    is_own = user.id == ctx.actor.user_id
    if is_own:
        ctx.permit()
    else:
        ctx.require(Permission.ADMINISTER)
    if user.disabled:
        raise Conflict(_("The account %(name)s is disabled. Enable it first.", name=user.name))
    token = secrets.token_urlsafe(32)
    purpose = checks.text(purpose, "purpose", required=False)
    origin = {
        "made_at": clock.now(),
        "made_by": ctx.actor.name,
        "may_sign": is_own or ctx.actor.user_id is None,
    }
    ctx.db.add(ApiToken(user=user, digest=digest(token), purpose=purpose, **origin))
    ctx.audit(Entry(Action.TOKEN_MADE, user.name, reason=purpose or None))
    return token


def user_with_token(ctx: Context, token: str) -> User | None:
    found = live_token(ctx, token)
    return found.user if found else None


def live_token(ctx: Context, token: str) -> ApiToken | None:
    return ctx.db.scalar(_LIVE_TOKEN, {"digest": digest(token)})


def digest(secret: str) -> str:
    """The hash under which a secret is stored. A fast hash is enough, since the secret is random and long."""
    return hashlib.sha256(secret.encode()).hexdigest()
