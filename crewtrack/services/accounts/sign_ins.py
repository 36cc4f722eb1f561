"""Who is signed in. Signing in, signing out and being recognised wait for no other change."""

import secrets
from contextlib import nullcontext
from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, select

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.services.accounts.credentials import digest
from crewtrack.services.accounts.throttle import prove
from crewtrack.services.context import Context
from crewtrack.services.transactions import note_if_free
from crewtrack.store import settings
from crewtrack.store.models.accounts import MAY_SIGN_IN, SignIn, User
from crewtrack.store.sign_ins import changing_sign_ins

LONGEST = timedelta(hours=12)  # however busy: a PC handed from shift to shift asks again

# Built once, since every page asks them.
_BEGUN = select(SignIn.user_id, SignIn.began_at).where(
    SignIn.digest == bindparam("digest"), SignIn.began_at > bindparam("since")
)
_USER = select(User).where(User.id == bindparam("id"), MAY_SIGN_IN)


def sign_in(ctx: Context, name: str, password: str, address: str, language: str | None = None) -> str:
    """Signs the user in, and returns the secret for the browser's cookie.

    If a language is given, it becomes the user's own.
    """
    user = prove(ctx, name, password, address, wrong=Invalid(_("The user name or the password is wrong.")))
    secret = secrets.token_urlsafe(32) + _password_mark(user)
    now = clock.now()
    with changing_sign_ins(ctx.installation.sign_ins) as db:
        db.execute(delete(SignIn).where(SignIn.began_at <= now - LONGEST))
        db.add(SignIn(digest=digest(secret), user_id=user.id, began_at=now))
    ctx.start_afresh()
    note_on_account(ctx, secret, language)
    return secret


def note_on_account(ctx: Context, secret: str, language: str | None) -> bool:
    """Saves the time and language of a sign-in on the account. Returns False if another save is under way."""
    if not (found := _find(ctx, secret)):
        return True
    user, began_at = found
    if user.last_signed_in and user.last_signed_in >= began_at and language in (None, user.language):
        return True

    def write() -> None:
        user.last_signed_in = began_at
        user.language = language or user.language

    return note_if_free(ctx, write)


def signed_in_user(ctx: Context, secret: str) -> User | None:
    found = _find(ctx, secret)
    return found[0] if found else None


def sign_out(ctx: Context, secret: str) -> None:
    with changing_sign_ins(ctx.installation.sign_ins) as db:
        db.execute(delete(SignIn).filter_by(digest=digest(secret)))
    if not ctx.turn:
        ctx.start_afresh()


def sign_out_everywhere(ctx: Context, user: User) -> None:
    with changing_sign_ins(ctx.installation.sign_ins) as db:
        db.execute(delete(SignIn).filter_by(user_id=user.id))


def _find(ctx: Context, secret: str) -> tuple[User, datetime] | None:
    asked = {"digest": digest(secret), "since": clock.now() - LONGEST}
    engine = ctx.installation.sign_ins
    with nullcontext(ctx.db.connection()) if engine is ctx.installation.engine else engine.connect() as db:
        begun = db.execute(_BEGUN, asked).first()
    user = ctx.db.scalar(_USER, {"id": begun.user_id}) if begun else None
    return (user, begun.began_at) if begun and user and secret.endswith(_password_mark(user)) else None


def _password_mark(user: User) -> str:
    """A mark that ties a sign-in to its password, so that a reset or a restore ends the sign-in."""
    return digest(user.password_hash)[:16]


def demo_sign_ins(ctx: Context) -> list[dict[str, str]]:
    """The demo's accounts, each with a `name`, a `password` and a `label`.

    Real data has none, even if it was restored from a demo.
    """
    return list(settings.get(ctx.db, "demo_sign_ins", [])) if ctx.installation.made_up else []
