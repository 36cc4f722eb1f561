"""Reading and writing very many rows quickly, straight through the database driver."""

import gc
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import Any

from sqlalchemy import ARRAY, ColumnElement, Connection, Integer, Select, any_, literal
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import QueryableAttribute, Session

from crewtrack.store.models.base import Base

_ROWS_IN_A_STATEMENT = 50  # a third quicker than one each, and within the oldest SQLite's 999 values


def insert_rows(
    db: Session, model: type[Base], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Inserts many rows at once. Their values must be plain numbers, text, booleans or None."""
    db.flush()
    send_rows(db.connection(), model, columns, rows)


def send_rows(
    connection: Connection, model: type[Base], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Inserts many rows on a connection, without first saving what the session has pending."""
    dbapi = connection.dialect.loaded_dbapi
    target = f"{model.__tablename__} ({', '.join(columns)})"
    try:
        with closing(connection.connection.cursor()) as cursor:
            if connection.dialect.name == "sqlite":
                marks = f"({', '.join('?' * len(columns))})"
                waiting = iter(rows)
                while batch := list(islice(waiting, _ROWS_IN_A_STATEMENT)):
                    values = list(chain.from_iterable(batch))
                    cursor.execute(f"INSERT INTO {target} VALUES {', '.join([marks] * len(batch))}", values)
            else:
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
    except dbapi.Error as error:
        raise DBAPIError.instance(target, None, error, dbapi.Error) from error


def among(db: Session, column: QueryableAttribute[Any], numbers: Collection[int]) -> ColumnElement[bool]:
    """The condition `column.in_(numbers)`, in the form that is quickest on this database.

    PostgreSQL gets the numbers as one array, so it need not parse each list anew.
    """
    if db.get_bind().dialect.name == "sqlite":
        return column.in_(numbers)
    return column == any_(literal(list(numbers), ARRAY(Integer)))


def plain_rows(db: Session, query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    """Runs a query and gives the driver's own tuples, with no column converted."""
    db.flush()
    with db.connection().execute(query) as result:
        return result.cursor.fetchall()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses Python's garbage collector inside the block.

    Rows contain no cycles, and searching a large batch for some takes a third of the time.
    """
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
