"""Slowing down whoever guesses at passwords. The count is in the database, so every process shares it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import ceil

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import ngettext
from crewtrack.services.accounts.credentials import digest, user_name, user_with_password
from crewtrack.services.context import Context
from crewtrack.services.transactions import bookkeeping
from crewtrack.store.models.accounts import User, WrongPassword
from crewtrack.store.sign_ins import changing_sign_ins

WINDOW = timedelta(minutes=15)
# The tight limit is for a name at one PC, so that mischief at another does not shut its owner out.
MOST_FOR_NAME_AT_ADDRESS = 5
MOST_FOR_NAME = 20
MOST_AT_ADDRESS = 50


class LockedOut(Invalid):
    """There were too many wrong passwords, so even the right one is refused for now."""


def prove(ctx: Context, name: str, password: str, address: str, *, wrong: Invalid) -> User:
    """Returns the user if the password is right. Otherwise it counts the guess and raises `wrong`.

    It does not wait for any other save.
    """
    if ctx.turn:
        raise RuntimeError("A password is proven before a change begins.")
    guessed = _name_digest(name)
    with Session(ctx.installation.sign_ins) as db:
        _refuse_if_locked(db, guessed, address)
    user = user_with_password(ctx, name, password)  # slow by design, so outside the turn
    checked_against = user.password_hash if user else None
    ctx.start_afresh()  # it may have been reset meanwhile
    if user and (user.password_hash != checked_against or user.disabled):
        user = None
    with changing_sign_ins(ctx.installation.sign_ins) as db:
        _refuse_if_locked(db, guessed, address)  # guesses sent together all passed the first look
        db.execute(delete(WrongPassword).where(WrongPassword.at <= clock.now() - WINDOW))
        if user:
            db.execute(delete(WrongPassword).filter_by(name_digest=guessed, address=address))
            return user
        db.add(WrongPassword(name_digest=guessed, address=address, at=clock.now()))
    raise wrong


@contextmanager
def proven(ctx: Context, name: str, password: str, address: str, *, wrong: Invalid) -> Iterator[User]:
    """Checks the password as `prove` does, and then opens a write transaction."""
    user = prove(ctx, name, password, address, wrong=wrong)
    checked_against = user.password_hash
    with bookkeeping(ctx):
        if user.password_hash != checked_against or user.disabled:
            raise wrong
        yield user


def forgive(ctx: Context, user: User) -> None:
    """Forgets the wrong guesses at a user's password. Call it in the change that gives them a new one."""
    with changing_sign_ins(ctx.installation.sign_ins) as db:
        db.execute(delete(WrongPassword).filter_by(name_digest=_name_digest(user.name)))


def _name_digest(typed: str) -> str:
    return digest(user_name(typed))


def _refuse_if_locked(db: Session, guessed: str, address: str) -> None:
    now = clock.now()
    for_name = WrongPassword.name_digest == guessed
    at_address = WrongPassword.address == address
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
    # A limit lasts until the guess that is that many back grows too old to count.
    reached = [db.scalar(recent.where(which).offset(most - 1).limit(1)) for which, most in limits]
    if since := max(filter(None, reached), default=None):
        raise LockedOut(
            ngettext(
                "Too many wrong passwords. Try again in %(num)s minute.",
                "Too many wrong passwords. Try again in %(num)s minutes.",
                ceil((since + WINDOW - now) / timedelta(minutes=1)),
            )
        )
