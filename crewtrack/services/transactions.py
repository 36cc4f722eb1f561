"""The one way in which anything is saved."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy.exc import OperationalError

from crewtrack import clock
from crewtrack.errors import Conflict, Unavailable
from crewtrack.i18n import _
from crewtrack.services.context import Context, Turn
from crewtrack.services.replaying import replay_stale
from crewtrack.store.database import sole_writer, unavailable
from crewtrack.store.models.audit import Submission
from crewtrack.store.models.base import Versioned

P = ParamSpec("P")
T = TypeVar("T")


class AlreadyDone(Conflict):
    """The same form has been sent, and saved, before."""


class SentBefore(Conflict):
    """The form has been saved before, with other values: someone has gone Back to it."""


def change(service: Callable[Concatenate[Context, P], T]) -> Callable[Concatenate[Context, P], T]:
    """Runs a service in a write transaction, or in the one that is already open.

    Rows read before it began are read again inside it. It is saved, with the standing of everyone
    it affects, only if a permission was checked and what it wrote was audited.
    """

    @wraps(service)
    def in_transaction(ctx: Context, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if ctx.turn:
            return service(ctx, *args, **kwargs)
        with _turn(ctx) as turn:
            _refuse_repeat(ctx)
            result = service(ctx, *args, **kwargs)
            replay_stale(ctx)
            ctx.db.flush()
            if not turn.permitted or (turn.wrote and not turn.audited):
                raise RuntimeError(f"{service.__name__} must check a permission and audit what it writes.")
            ctx.note_lobbies_changed()
            if ctx.submission:
                keys = {ctx.submission, _form_of(ctx.submission)}
                ctx.db.add_all(Submission(key=key, at=clock.now()) for key in keys)
            _commit(ctx)
            ctx.submission = None
            return result

    return in_transaction


@contextmanager
def rehearsal(ctx: Context) -> Iterator[None]:
    """A transaction whose changes can be read inside it and are then thrown away.

    Previews are made with it.
    """
    with _turn(ctx):
        yield


@contextmanager
def bookkeeping(ctx: Context) -> Iterator[None]:
    """A write transaction for what is not a record, and so has no audit entry."""
    with _turn(ctx):
        yield
        replay_stale(ctx)
        ctx.note_lobbies_changed()
        ctx.db.commit()


def note_if_free(ctx: Context, write: Callable[[], object]) -> bool:
    """Saves bookkeeping that can be put off.

    Returns False at once if another user is saving, or the disk is full.
    """
    try:
        with _turn(ctx, waits=False):
            write()
            ctx.db.commit()
    except Unavailable:
        return False
    return True


def edit(row: Versioned, version: int | None) -> None:
    """Refuses an edit if someone else has changed the row since the user looked at it.

    Call it before changing a row in place, with the version that the user was looking at.
    """
    if version is not None and version != row.version:
        raise Conflict(
            _("Someone else changed this while you were editing it. Open it again to see their change.")
        )
    row.version += 1


@contextmanager
def _turn(ctx: Context, *, waits: bool = True) -> Iterator[Turn]:
    if ctx.turn:
        raise RuntimeError("A write transaction is already open.")
    ctx.start_afresh()
    with ExitStack() as cleanup:
        try:
            with ctx.installation.waiting_room.waiting() if waits else nullcontext():
                cleanup.enter_context(sole_writer(ctx.db, waits=waits))
            ctx.turn = Turn()
            yield ctx.turn
        except OperationalError as error:
            raise unavailable(error) from error
        finally:
            ctx.start_afresh()


def _commit(ctx: Context) -> None:
    ctx.db.flush()
    try:
        ctx.db.commit()
    except OperationalError as error:
        if not error.connection_invalidated:
            raise
        message = _(
            "The database was lost at the moment of saving. Look whether it is there before you try again."
        )
        raise Unavailable(message) from error


def _refuse_repeat(ctx: Context) -> None:
    if ctx.submission and ctx.db.get(Submission, ctx.submission):
        raise AlreadyDone(_("That form had already been saved, so nothing was added."))
    if ctx.submission and ctx.db.get(Submission, _form_of(ctx.submission)):
        message = _(
            "This form was saved once already, and that record stands. To change it, correct or withdraw "
            "it. If this is a further record, save again."
        )
        raise SentBefore(message)


def _form_of(submission: str) -> str:
    return submission.partition(":")[0]
