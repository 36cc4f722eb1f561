"""Alembic's entry. The product passes its connection; `alembic` run by hand gets a scratch database."""

from alembic import context
from sqlalchemy import Connection, create_engine

from crewtrack.store.models import whole_schema


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=whole_schema(), render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with create_engine("sqlite:///build/scratch.sqlite3").begin() as scratch:
        run(scratch)
