"""Rows by the hundred thousand, at the driver's own speed."""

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
    """Values go to the driver as they are: numbers, text, booleans and None."""
    db.flush()
    send_rows(db.connection(), model, columns, rows)


def send_rows(
    connection: Connection, model: type[Base], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """As `insert_rows`, leaving what the session holds unsaved."""
    dbapi = connection.dialect.loaded_dbapi
    target = f"{model.__tablename__} ({', '.join(columns)})"
    try:
        with closing(connection.connection.cursor()) as cursor:
            if connection.dialect.name == "sqlite":
                marks = f"({', '.join('?' * len(columns))})"
                waiting = iter(rows)
                while some := list(islice(waiting, _ROWS_IN_A_STATEMENT)):
                    values = list(chain.from_iterable(some))
                    cursor.execute(f"INSERT INTO {target} VALUES {', '.join([marks] * len(some))}", values)
            else:
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
    except dbapi.Error as error:
        raise DBAPIError.instance(target, None, error, dbapi.Error) from error


def among(db: Session, column: QueryableAttribute[Any], numbers: Collection[int]) -> ColumnElement[bool]:
    """`column.in_(numbers)`. PostgreSQL gets them as one array, and so need not parse each list anew."""
    if db.get_bind().dialect.name == "sqlite":
        return column.in_(numbers)
    return column == any_(literal(list(numbers), ARRAY(Integer)))


def plain_rows(db: Session, query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    """The driver's own tuples, with no conversion of any column."""
    db.flush()
    with db.connection().execute(query) as result:
        return result.cursor.fetchall()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and searching a batch of them for some takes a third of the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
