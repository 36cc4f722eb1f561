"""Slowing down whoever guesses at passwords. The count is in the database, so every process shares it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import ceil

from sqlalchemy import delete, select

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import ngettext
from crewtrack.services.accounts.credentials import digest, user_name, user_with_password
from crewtrack.services.context import Context
from crewtrack.services.transactions import bookkeeping
from crewtrack.store.models.accounts import User, WrongPassword

WINDOW = timedelta(minutes=15)
# The tight limit is for a name at one PC, so that mischief at another does not shut its owner out.
MOST_FOR_NAME_AT_ADDRESS = 5
MOST_FOR_NAME = 20
MOST_AT_ADDRESS = 50


class LockedOut(Invalid):
    """Even the right password is refused for now."""


@contextmanager
def proven(ctx: Context, name: str, password: str, address: str, *, wrong: Invalid) -> Iterator[User]:
    """Gives the user inside a write transaction, or counts the guess and raises `wrong`."""
    guessed = _name_digest(name)
    _refuse_if_locked(ctx, guessed, address)
    user = user_with_password(ctx, name, password)  # slow by design, so outside the turn
    checked_against = user.password_hash if user else None
    with bookkeeping(ctx):
        _refuse_if_locked(ctx, guessed, address)  # guesses sent together all passed the first look
        ctx.db.execute(delete(WrongPassword).where(WrongPassword.at <= clock.now() - WINDOW))
        if user and user.password_hash == checked_against and not user.disabled:
            ctx.db.execute(delete(WrongPassword).filter_by(name_digest=guessed, address=address))
            yield user
            return
        ctx.db.add(WrongPassword(name_digest=guessed, address=address, at=clock.now()))
    raise wrong


def forgive(ctx: Context, user: User) -> None:
    """Inside a change that gives them a new password."""
    ctx.db.execute(delete(WrongPassword).filter_by(name_digest=_name_digest(user.name)))


def _name_digest(typed: str) -> str:
    return digest(user_name(typed))


def _refuse_if_locked(ctx: Context, guessed: str, address: str) -> None:
    now = clock.now()
    for_name, at_address = WrongPassword.name_digest == guessed, WrongPassword.address == address
    recent = (
        select(WrongPassword.at)
        .where(WrongPassword.at > now - WINDOW, WrongPassword.at <= now + WINDOW)
        .order_by(WrongPassword.at.desc())
    )
    limits = (
        (for_name & at_address, MOST_FOR_NAME_AT_ADDRESS),
        (for_name, MOST_FOR_NAME),
        (at_address, MOST_AT_ADDRESS),
    )
    # A limit holds until the guess that is that many back grows too old to count.
    reached = [ctx.db.scalar(recent.where(which).offset(most - 1).limit(1)) for which, most in limits]
    if since := max(filter(None, reached), default=None):
        raise LockedOut(
            ngettext(
                "Too many wrong passwords. Try again in %(num)s minute.",
                "Too many wrong passwords. Try again in %(num)s minutes.",
                ceil((since + WINDOW - now) / timedelta(minutes=1)),
            )
        )
