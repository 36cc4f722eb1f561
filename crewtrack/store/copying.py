"""Copying a whole database into another. The tables are found from the schema, not by name."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, URL, Connection, Engine, NullPool, Table, create_engine, func, insert, select
from sqlalchemy.schema import AddConstraint, DropConstraint

from crewtrack.store.schema import migrate, revision_of, stored_tables

_BATCH = 5000
_BATCH_OF_FILES = 50


def sqlite_file(path: Path) -> Engine:
    """Opens a plain SQLite file that no other process uses."""
    return create_engine(URL.create("sqlite", database=str(path)), poolclass=NullPool, hide_parameters=True)


def write_snapshot(engine: Engine, path: Path) -> None:
    """Writes the database, as it is at one instant, to a SQLite file. Writers carry on meanwhile."""
    with engine.connect() as source:
        if source.dialect.name == "sqlite":
            with closing(sqlite3.connect(path)) as copy:
                live: Any = source.connection.driver_connection
                live.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
        else:
            with sqlite_file(path).begin() as target:
                copy_database(source, target)


def copy_database(source: Connection, target: Connection) -> None:
    """Builds the source's version of the tables in an empty target, and fills them."""
    migrate(target, revision_of(source) or "base")
    originals = stored_tables(source)
    tables = stored_tables(target).values()
    on_postgres = target.dialect.name == "postgresql"
    # With its foreign keys put on last, rows may come in any order, and come much faster.
    keys = [key for table in tables for key in table.foreign_key_constraints] if on_postgres else []
    for key in keys:
        target.execute(DropConstraint(key))
    for table in tables:
        _copy_rows(source, originals[table.name], target, table)
        if on_postgres:
            _continue_numbering(target, table)
    for key in keys:
        target.execute(AddConstraint(key))


def _copy_rows(source: Connection, original: Table, target: Connection, table: Table) -> None:
    for column in table.columns:
        if isinstance(column.type, JSON):
            column.type = JSON(none_as_null=column.nullable or False)
    has_files = any(column.type.python_type is bytes for column in table.columns)
    query = select(original).order_by(*original.primary_key)
    with source.execute(query.execution_options(yield_per=_BATCH_OF_FILES if has_files else _BATCH)) as rows:
        names = list(rows.keys())
        for batch in rows.partitions():
            target.execute(insert(table), [dict(zip(names, row, strict=True)) for row in batch])


def _continue_numbering(connection: Connection, table: Table) -> None:
    """Moves a PostgreSQL sequence past the copied rows, which brought their own numbers."""
    if (column := table.autoincrement_column) is not None:
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        connection.execute(select(func.setval(sequence, func.max(column))))
