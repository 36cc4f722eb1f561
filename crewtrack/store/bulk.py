"""Rows by the hundred thousand, at the driver's own speed."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from sqlalchemy import Select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from crewtrack.store.models.base import Base


def insert_rows(
    db: Session, model: type[Base], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Values go to the driver as they are: numbers, text, booleans and None."""
    db.flush()
    connection = db.connection()
    dbapi = connection.dialect.loaded_dbapi
    target = f"{model.__tablename__} ({', '.join(columns)})"
    try:
        with closing(connection.connection.cursor()) as cursor:
            if connection.dialect.name == "sqlite":
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join('?' * len(columns))})", rows)  # type: ignore[arg-type]
            else:
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
    except dbapi.Error as error:
        raise DBAPIError.instance(target, None, error, dbapi.Error) from error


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
