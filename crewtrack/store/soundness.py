"""What can be asked of a database's health without knowing what its tables mean."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, exists, func, select

from crewtrack.store.schema import stored_tables


def damage_in_file(connection: Connection) -> list[str]:
    """SQLite's own findings. PostgreSQL looks after its files itself."""
    if connection.dialect.name != "sqlite":
        return []
    return [
        line for line in connection.exec_driver_sql("PRAGMA integrity_check(5)").scalars() if line != "ok"
    ]


def broken_links(connection: Connection) -> list[tuple[str, str, int]]:
    """A table, a table that it refers to, and how many of its rows name a row that is not there."""
    if connection.dialect.name == "sqlite":
        check = 'SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2 ORDER BY 1, 2'
        return [(table, referred, count) for table, referred, count in connection.exec_driver_sql(check)]
    found = []
    for table in stored_tables(connection).values():
        for key in table.foreign_key_constraints:
            referred = key.referred_table.alias()
            is_there = exists().where(*(referred.c[part.column.name] == part.parent for part in key.elements))
            given = (column.is_not(None) for column in key.columns)
            if count := connection.scalar(select(func.count()).select_from(table).where(*given, ~is_there)):
                found.append((table.name, key.referred_table.name, count))
    return sorted(found)


@contextmanager
def keeping_links(connection: Connection) -> Iterator[None]:
    """Stands in for SQLite's foreign keys, which are off while tables are altered. PostgreSQL's stay on."""
    unguarded = connection.dialect.name == "sqlite"
    before = broken_links(connection) if unguarded else []
    yield
    if unguarded and set(broken_links(connection)) - set(before):
        raise RuntimeError("A migration left rows that refer to nothing.")


def is_damage(error: BaseException | None) -> bool:
    """Whether SQLite failed because its file is not what it wrote."""
    code = getattr(getattr(error, "orig", None), "sqlite_errorcode", 0)
    return code & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
