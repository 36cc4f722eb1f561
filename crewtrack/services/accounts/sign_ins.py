"""Who is signed in. Signing in and out write; recognising someone only reads, and so never waits."""

import secrets
from datetime import timedelta

from sqlalchemy import bindparam, delete, select

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.services.accounts.credentials import digest
from crewtrack.services.accounts.throttle import proven
from crewtrack.services.context import Context
from crewtrack.services.transactions import bookkeeping
from crewtrack.store import settings
from crewtrack.store.models.accounts import MAY_SIGN_IN, SignIn, User

LONGEST = timedelta(hours=12)  # however busy: a PC handed from shift to shift asks again

# Built once, since every page asks it.
_SIGNED_IN = (
    select(User)
    .join(SignIn)
    .where(SignIn.digest == bindparam("digest"), SignIn.began_at > bindparam("since"), MAY_SIGN_IN)
)


def sign_in(ctx: Context, name: str, password: str, address: str, language: str | None = None) -> str:
    """Gives the secret for the browser's cookie. A language, if given, becomes the user's own."""
    wrong = Invalid(_("The user name or the password is wrong."))
    secret, now = secrets.token_urlsafe(32), clock.now()
    with proven(ctx, name, password, address, wrong=wrong) as user:
        ctx.db.execute(delete(SignIn).where(SignIn.began_at <= now - LONGEST))
        ctx.db.add(SignIn(digest=digest(secret), user_id=user.id, began_at=now))
        user.last_signed_in, user.language = now, language or user.language
    return secret


def signed_in_user(ctx: Context, secret: str) -> User | None:
    return ctx.db.scalar(_SIGNED_IN, {"digest": digest(secret), "since": clock.now() - LONGEST})


def sign_out(ctx: Context, secret: str) -> None:
    with bookkeeping(ctx):
        ctx.db.execute(delete(SignIn).filter_by(digest=digest(secret)))


def sign_out_everywhere(ctx: Context, user: User) -> None:
    """Inside the change that calls for it."""
    ctx.db.execute(delete(SignIn).filter_by(user_id=user.id))


def demo_sign_ins(ctx: Context) -> list[dict[str, str]]:
    """Each has a `name`, a `password` and a `label`. Real data has none, even if restored from a demo."""
    return list(settings.get(ctx.db, "demo_sign_ins", [])) if ctx.installation.made_up else []
