"""Connections and transactions, alike on SQLite and PostgreSQL.

Readers see one snapshot and wait for nobody. Writers take turns, across processes too: the audit
chain needs that, and it settles every race over a number, a signature or a booking.
"""

import json
import sqlite3
from functools import partial

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from crewtrack.errors import Invalid, Unavailable
from crewtrack.i18n import _

WAIT_FOR_TURN_SECONDS = 600  # longer than the largest import that the limits allow
MOST_CONNECTIONS = 32  # of one process
_WRITERS_LOCK = 0x63726577


def connect(url: str | URL) -> Engine:
    try:
        address = make_url(url)
    except (ArgumentError, ValueError):
        raise Invalid(_("CREWTRACK_DATABASE_URL is not a database address.")) from None
    make_engine = partial(
        create_engine,
        pool_size=8,
        max_overflow=MOST_CONNECTIONS - 8,
        json_serializer=_to_json,
        hide_parameters=True,  # errors reach the log
    )
    backend = address.get_backend_name()
    if backend in ("postgresql", "postgres"):
        address = address.set(drivername="postgresql+psycopg")
        return make_engine(address, isolation_level="REPEATABLE READ", pool_pre_ping=True)
    if backend != "sqlite":
        raise Invalid(_("CREWTRACK_DATABASE_URL must name a PostgreSQL or SQLite database."))
    engine = make_engine(address, connect_args={"timeout": WAIT_FOR_TURN_SECONDS})
    event.listen(engine, "connect", _prepare_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def begin_writing(session: Session) -> None:
    """Waits for this writer's turn. The session must be between transactions."""
    if session.get_bind().dialect.name == "sqlite":
        session.connection(execution_options={"writing": True})
    else:
        # A snapshot taken before the wait would miss what the last writer did.
        connection = session.connection(execution_options={"isolation_level": "READ COMMITTED"})
        connection.execute(select(func.pg_advisory_xact_lock(_WRITERS_LOCK)))


def unavailable(error: DBAPIError) -> Unavailable:
    cause = str(error.orig).strip().partition("\n")[0]
    return Unavailable(
        _(
            "The database could not do that (%(cause)s). Nothing was saved. "
            "Check that the disk has room and the database is running, then try again.",
            cause=cause,
        )
    )


def _to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # BEGIN is ours to send
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_sqlite(connection: Connection) -> None:
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
