"""Databases as earlier versions left them."""

from sqlalchemy import delete, insert, select

from crewtrack.store.models import whole_schema
from crewtrack.store.models.settings import Setting
from crewtrack.store.schema import migrate, stored_tables


def as_at(revision, source, target):
    """Gives the blank `target` that version's tables, holding as much of `source` as they have room for."""
    with source.engine.connect() as reading, target.engine.begin() as writing:
        migrate(writing, revision)
        old_tables = stored_tables(writing)
        for table in whole_schema().sorted_tables:
            if (old := old_tables.get(table.name)) is not None:
                columns = [column for column in table.columns if column.name in old.columns]
                if rows := reading.execute(select(*columns)).mappings().all():
                    writing.execute(insert(old), [dict(row) for row in rows])
        writing.execute(delete(Setting).filter_by(key="engine"))
    return target
