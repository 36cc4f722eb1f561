"""What can be asked of a database's health without knowing what its tables mean."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

# PostgreSQL writes out a query for each foreign key that it has. Each of ours is of one column.
_COUNTING_ORPHANS = """
SELECT format(
    'SELECT %%L, %%L, count(*) FROM %%s AS own WHERE own.%%I IS NOT NULL '
    'AND NOT EXISTS (SELECT FROM %%s AS other WHERE other.%%I = own.%%I)',
    conrelid::regclass, confrelid::regclass, conrelid::regclass, own.attname,
    confrelid::regclass, other.attname, own.attname
)
FROM pg_constraint
JOIN pg_attribute AS own ON (own.attrelid, own.attnum) = (conrelid, conkey[1])
JOIN pg_attribute AS other ON (other.attrelid, other.attnum) = (confrelid, confkey[1])
WHERE contype = 'f' AND connamespace = current_schema()::regnamespace
"""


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
    counts = " UNION ALL ".join(connection.exec_driver_sql(_COUNTING_ORPHANS).scalars())
    found = connection.exec_driver_sql(counts) if counts else ()
    return sorted((table, referred, count) for table, referred, count in found if count)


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
    code = getattr(getattr(error, "orig", error), "sqlite_errorcode", 0)
    return code & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
