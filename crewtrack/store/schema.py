"""Which version of the tables a database has, and bringing it to this one."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect, text

from crewtrack.resources import MIGRATIONS

if TYPE_CHECKING:
    from alembic.config import Config


def known_revisions() -> list[str]:
    """Oldest first. Read from the file names, since loading Alembic would slow every command."""
    return sorted(file.name.partition("_")[0] for file in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def alembic_config(connection: Connection) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def migrate(connection: Connection, revision: str = "head") -> None:
    """Inside the caller's transaction, so that a failed upgrade leaves the old version whole."""
    from alembic.command import upgrade

    upgrade(alembic_config(connection), revision)
