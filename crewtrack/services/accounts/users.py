"""Looking after accounts: the administrator's work, and what users do for themselves."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.contacts import ContactKind, checked_contact
from crewtrack.rules.roles import Role
from crewtrack.rules.routing import did_you_mean
from crewtrack.services.access import SIGNING_ROLES, Permission
from crewtrack.services.accounts import credentials, throttle
from crewtrack.services.accounts.profiles import Profile, audited, fill
from crewtrack.services.accounts.sign_ins import sign_out_everywhere
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import bookkeeping, change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.accounts import ApiToken, User


def all_users(ctx: Context) -> Sequence[User]:
    ctx.require(Permission.ADMINISTER)
    return ctx.db.scalars(select(User).options(joinedload(User.person)).order_by(User.name)).unique().all()


def find_user(ctx: Context, user_id: int) -> User:
    ctx.require(Permission.ADMINISTER)
    if user := ctx.db.get(User, user_id):
        return user
    raise NotFound(_("There is no such user."))


def find_named_user(ctx: Context, name: str) -> User:
    ctx.require(Permission.ADMINISTER)
    if user := credentials.named_user(ctx, name):
        return user
    hint = did_you_mean(name, (user.name for user in all_users(ctx)))
    raise NotFound(_("No user '%(name)s'.", name=name) + hint)


def own_user(ctx: Context) -> User:
    return ctx.db.get_one(User, ctx.actor.user_id)


@change
def edit_user(ctx: Context, user: User, profile: Profile, version: int | None = None) -> None:
    """Changes a user's roles, lobbies and names. It applies from their next request, with no new sign-in."""
    ctx.require(Permission.ADMINISTER)
    edit(user, version)
    if user.id == ctx.actor.user_id and SIGNING_ROLES & set(profile.roles) - set(user.roles):
        raise Invalid(_("Nobody may give themselves a signing role. Ask another administrator."), "roles")
    if Role.ADMIN not in profile.roles:
        _keep_an_admin(ctx, user, "roles")
    before = audited(user)
    fill(ctx, user, profile)
    ctx.audit(Entry(Action.USER_CHANGED, user.name, before=before, after=audited(user)))


@change
def disable_user(ctx: Context, user: User) -> None:
    """Stops an account. Its tokens are revoked, so that enabling it again does not revive a leaked token."""
    ctx.require(Permission.ADMINISTER)
    if user.disabled:
        return
    _keep_an_admin(ctx, user)
    user.disabled = True
    sign_out_everywhere(ctx, user)
    ctx.audit(Entry(Action.USER_DISABLED, user.name))
    for token in tokens_of(ctx, user):
        revoke_token(ctx, user, token.id)


@change
def enable_user(ctx: Context, user: User) -> None:
    ctx.require(Permission.ADMINISTER)
    if user.disabled:
        user.disabled = False
        ctx.audit(Entry(Action.USER_ENABLED, user.name))


def _keep_an_admin(ctx: Context, leaving: User, field: str | None = None) -> None:
    if [user for user in all_users(ctx) if Role.ADMIN in user.roles and not user.disabled] == [leaving]:
        message = _("%(name)s is the only administrator. Make someone else one first.", name=leaving.name)
        raise Conflict(message, field)


@change
def reset_password(ctx: Context, user: User, password: str, *, temporary: bool = True) -> None:
    """Gives another user a new password.

    A temporary one must be replaced at sign-in, so that the administrator cannot sign as that user.
    """
    ctx.require(Permission.ADMINISTER)
    if user.id == ctx.actor.user_id:
        raise Invalid(_("Change your own password under My account, which asks for the present one."))
    _set_password(ctx, user, password, temporary)
    ctx.audit(Entry(Action.PASSWORD_RESET, user.name))


@change
def change_own_password(ctx: Context, password: str) -> None:
    """Changes the asker's own password. The caller must have checked the present one."""
    ctx.permit()
    user = own_user(ctx)
    if credentials.user_with_password(ctx, user.name, password):
        raise Invalid(_("That is your present password. Choose another."), "password")
    _set_password(ctx, user, password, temporary=False)
    ctx.audit(Entry(Action.PASSWORD_CHANGED, user.name))


def _set_password(ctx: Context, user: User, password: str, temporary: bool) -> None:
    user.password_hash = credentials.hashed(password)
    user.password_is_temporary = temporary
    sign_out_everywhere(ctx, user)
    throttle.forgive(ctx, user)


def choose_language(ctx: Context, code: str) -> None:
    with bookkeeping(ctx):
        own_user(ctx).language = code


def choose_digest(ctx: Context, mail: str, wanted: bool) -> None:
    address = checked_contact(ContactKind.EMAIL, mail) if mail.strip() else ""
    with bookkeeping(ctx):
        user = own_user(ctx)
        user.mail = address
        user.wants_digest = wanted


def tokens_of(ctx: Context, user: User) -> Sequence[ApiToken]:
    """The user's API tokens, newest first, including those that were revoked."""
    _require_admin_or_self(ctx, user)
    return ctx.db.scalars(select(ApiToken).filter_by(user_id=user.id).order_by(ApiToken.id.desc())).all()


@change
def revoke_token(ctx: Context, user: User, token_id: int) -> None:
    _require_admin_or_self(ctx, user)
    token = ctx.db.get(ApiToken, token_id)
    if token is None or token.user_id != user.id:
        raise NotFound(_("This account has no such token."))
    if token.revoked_at is None:
        token.revoked_at = clock.now()
        ctx.audit(Entry(Action.TOKEN_REVOKED, user.name, reason=token.purpose or None))


def _require_admin_or_self(ctx: Context, user: User) -> None:
    if user.id == ctx.actor.user_id:
        ctx.permit()
    else:
        ctx.require(Permission.ADMINISTER)
