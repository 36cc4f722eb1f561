"""Connections and transactions, alike on SQLite and PostgreSQL.

Readers see one snapshot and wait for nobody. Writers take turns, across processes too: the audit
chain needs that, and it settles every race over a number, a signature or a booking.
"""

import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, DataError, DBAPIError
from sqlalchemy.orm import Session

from crewtrack.errors import Invalid, Unavailable
from crewtrack.i18n import _

WAIT_FOR_TURN_SECONDS = 600  # longer than the largest import that the limits allow
MOST_CONNECTIONS = 40  # of one process
_WRITERS_LOCK = 0x63726577
_RESERVE_BYTES = 256 * 1024


def connect(url: str | URL) -> Engine:
    """Makes the engine for a SQLite or PostgreSQL address, and refuses any other."""
    try:
        address = make_url(url)
    except (ArgumentError, ValueError):
        raise Invalid(_("CREWTRACK_DATABASE_URL is not a database address.")) from None
    make_engine = partial(
        create_engine,
        pool_size=8,
        max_overflow=MOST_CONNECTIONS - 8,
        json_serializer=partial(json.dumps, ensure_ascii=False),
        hide_parameters=True,  # errors reach the log
    )
    backend = address.get_backend_name()
    if backend in ("postgresql", "postgres"):
        query = {"connect_timeout": "10", "client_encoding": "utf8", **address.query}
        address = address.set(drivername="postgresql+psycopg", query=query)
        engine = make_engine(address, isolation_level="REPEATABLE READ", pool_pre_ping=True)
    elif backend == "sqlite" and address.database not in (None, "", ":memory:"):
        engine = make_engine(address, connect_args={"timeout": WAIT_FOR_TURN_SECONDS})
        event.listen(engine, "connect", partial(_prepare_sqlite, Path(f"{address.database}-reserve")))
        event.listen(engine, "begin", _begin_sqlite)
    else:
        raise Invalid(_("CREWTRACK_DATABASE_URL must name a PostgreSQL or SQLite database."))
    event.listen(engine, "handle_error", _refuse_unstorable)
    return engine


def for_altering(engine: Engine) -> Engine:
    """The engine to use for migrations.

    SQLite alters a table by building it anew, so foreign keys are off and must be checked afterwards.
    """
    return engine.execution_options(altering=True)


def begin_writing(session: Session, *, waits: bool = True) -> None:
    """Waits for this writer's turn. The session must be between transactions.

    With `waits` off it fails at once while another has the turn.
    """
    if session.get_bind().dialect.name == "sqlite":
        session.connection(execution_options={"writing": True, "at_once": not waits})
        return
    # A snapshot taken before the wait would miss what the last writer did.
    connection = session.connection(execution_options={"isolation_level": "READ COMMITTED"})
    if waits:
        connection.execute(select(func.pg_advisory_xact_lock(_WRITERS_LOCK)))
    elif not connection.scalar(select(func.pg_try_advisory_xact_lock(_WRITERS_LOCK))):
        raise _unavailable("another change is being saved")


@contextmanager
def sole_writer(session: Session, *, waits: bool = True) -> Iterator[None]:
    """Takes the writer's turn for a block, which must end by committing or rolling back."""
    engine = session.get_bind().engine
    seconds = WAIT_FOR_TURN_SECONDS if waits else 0
    is_sqlite = engine.dialect.name == "sqlite"
    with (
        _checkpoints_kept_apart(Path(f"{engine.url.database}-turn"), seconds) if is_sqlite else nullcontext()
    ):
        begin_writing(session, waits=waits)
        yield


@contextmanager
def _checkpoints_kept_apart(lock: Path, seconds: int) -> Iterator[None]:
    """Keeps other SQLite writers out until this one's commit has wholly returned.

    SQLite before 3.51.3 can lose a commit made while another connection starts a checkpoint (its "WAL-reset
    bug"). A commit runs its checkpoint after giving up SQLite's own lock, so writers also take this lock,
    which is an empty database.
    """
    with ExitStack() as stack:
        try:
            turn = stack.enter_context(closing(sqlite3.connect(lock, seconds, isolation_level=None)))
            turn.execute("PRAGMA journal_mode = OFF")
            turn.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            raise _unavailable(cause_of(error)) from error
        yield


def cause_of(error: BaseException) -> str:
    """The first line of an error's message. PostgreSQL's further lines would quote the row at fault."""
    cause = error.orig if isinstance(error, DBAPIError) else getattr(error, "strerror", None) or error
    return str(cause).strip().partition("\n")[0]


def unavailable(error: DBAPIError) -> Unavailable:
    """Turns a database error into a refusal that tells the user what to check."""
    return _unavailable(cause_of(error))


def _unavailable(cause: str) -> Unavailable:
    return Unavailable(
        _(
            "The database could not do that (%(cause)s). Nothing was saved. "
            "Check that the disk has room and the database is running, then try again.",
            cause=cause,
        )
    )


def _refuse_unstorable(failure: ExceptionContext) -> None:
    """Reports a number that is too large, or a stray NUL character, as bad input and not as a crash."""
    if isinstance(failure.sqlalchemy_exception, DataError) or isinstance(
        failure.original_exception, OverflowError | UnicodeEncodeError
    ):
        raise Invalid(_("A number is too large, or some text holds a control character. Type it again."))


def _prepare_sqlite(reserve: Path, connection: sqlite3.Connection, _record: object) -> None:
    """Sets up a new SQLite connection.

    Even reading needs room for an index file. On a full disk, deleting the `reserve` file makes that room.
    """
    connection.isolation_level = None  # BEGIN is ours to send
    opening = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON"
    try:
        connection.executescript(opening)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode not in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE):
            raise
        reserve.unlink(missing_ok=True)
        connection.executescript(opening)
    with suppress(OSError):
        is_whole = reserve.exists() and reserve.stat().st_size == _RESERVE_BYTES
        if not is_whole and shutil.disk_usage(reserve.parent).free > 4 * _RESERVE_BYTES:
            reserve.write_bytes(bytes(_RESERVE_BYTES))


def _begin_sqlite(connection: Connection) -> None:
    options = connection.get_execution_options()
    if options.get("altering"):
        connection.detach()  # so that nobody else is lent it
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    if options.get("at_once"):
        connection.exec_driver_sql("PRAGMA busy_timeout = 0")
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writing") else "BEGIN")
    finally:
        if options.get("at_once"):
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {WAIT_FOR_TURN_SECONDS * 1000}")
