"""Where sign-ins and wrong passwords are kept, so that writing them waits for no import.

SQLite lets in one writer for each file, so there they have a file of their own. PostgreSQL keeps them
with the rest, under a lock of their own.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Engine, create_engine, event, func, select, text
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session
from sqlalchemy.schema import CreateTable

from crewtrack.store.database import unavailable
from crewtrack.store.models.accounts import SignIn, WrongPassword
from crewtrack.store.soundness import is_damage

_LOCK = 0x7369676E
_CHECKING = threading.Lock()  # or a second thread could empty the file that the first has just begun anew


def sign_ins_engine(records: Engine, home: Path) -> Engine:
    if records.dialect.name != "sqlite":
        return records
    file = home / "sign-ins.sqlite3"
    address = URL.create("sqlite", database=str(file))
    engine = create_engine(address, connect_args={"timeout": 30}, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "do_connect")
    def start_anew_if_damaged(*_arguments: object) -> None:
        """The file has no records in it: without it, people only have to sign in again."""
        with _CHECKING, suppress(OSError):
            if _is_damaged(file):
                file.with_name(f"{file.name}-journal").unlink(missing_ok=True)
                file.write_bytes(b"")  # not deleted, which Windows refuses while the file is open

    @event.listens_for(engine, "handle_error")
    def reconnect_after_damage(failure: ExceptionContext) -> None:
        if is_damage(failure.sqlalchemy_exception):
            failure.is_disconnect = True

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = None
        connection.execute("PRAGMA journal_mode = PERSIST")  # keeps its room when the disk fills
        for model in (SignIn, WrongPassword):
            table = model.metadata.tables[model.__tablename__]
            connection.execute(str(CreateTable(table, if_not_exists=True).compile(engine)))

    return engine


def _is_damaged(file: Path) -> bool:
    try:
        with closing(sqlite3.connect(file, timeout=30)) as connection:
            return bool(connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",))
    except sqlite3.DatabaseError as error:
        return is_damage(error)


@contextmanager
def changing_sign_ins(engine: Engine) -> Iterator[Session]:
    """A transaction of its own, saved at the end of the block. Its writers take turns."""
    try:
        with Session(engine) as db, db.begin():
            if engine.dialect.name == "sqlite":
                db.execute(text("BEGIN IMMEDIATE"))
            else:
                db.connection(execution_options={"isolation_level": "READ COMMITTED"})
                db.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            yield db
    except OperationalError as error:
        raise unavailable(error) from error
