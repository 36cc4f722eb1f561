"""Finding which version of the tables a database has, and upgrading it."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, MetaData, Table, inspect, text

from crewtrack.resources import MIGRATIONS

if TYPE_CHECKING:
    from alembic.config import Config

_VERSION_TABLE = "alembic_version"


def known_revisions() -> list[str]:
    """The numbers of all the migrations, oldest first.

    They are read from the file names, since loading Alembic would slow every command.
    """
    return sorted(file.name.partition("_")[0] for file in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    """The number of the last migration that this database has had, or None if it is empty."""
    if not inspect(connection).has_table(_VERSION_TABLE):
        return None
    revision: str | None = connection.scalar(text(f"SELECT version_num FROM {_VERSION_TABLE}"))
    return revision


def stored_tables(connection: Connection) -> dict[str, Table]:
    """The tables as this database has them, whatever its version."""
    return {name: table for name, table in _reflect(connection).tables.items() if name != _VERSION_TABLE}


def drop_own_tables(connection: Connection) -> None:
    """Drops this product's tables, and leaves any others in the database alone."""
    from crewtrack.store.models import whole_schema

    stored = _reflect(connection)
    own = {*whole_schema().tables, _VERSION_TABLE}
    stored.drop_all(connection, [table for name, table in stored.tables.items() if name in own])


def alembic_config(connection: Connection) -> "Config":
    """The Alembic settings for migrating through this connection."""
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def migrate(connection: Connection, revision: str = "head") -> None:
    """Upgrades the tables inside the caller's transaction, so that a failure leaves the old version whole."""
    from alembic.command import upgrade

    upgrade(alembic_config(connection), revision)


def _reflect(connection: Connection) -> MetaData:
    stored = MetaData()
    stored.reflect(connection)
    return stored
