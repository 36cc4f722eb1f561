"""Whose records a backup has in it, in the terms by which a person tells two backups apart."""

from typing import NamedTuple

from sqlalchemy import Connection, text


class Contents(NamedTuple):
    lobbies: tuple[str, ...]
    staff: int

    @property
    def is_empty(self) -> bool:
        return not self.lobbies and not self.staff


def contents_of(database: Connection) -> Contents:
    """The lobbies and the number of serving staff. It is plain SQL, as the database may be of any version."""
    lobbies = tuple(database.scalars(text("SELECT code FROM lobbies ORDER BY code")))
    serving = text("SELECT count(*) FROM people WHERE retired_on IS NULL AND withdrawn_in IS NULL")
    return Contents(lobbies, database.execute(serving).scalar_one())
