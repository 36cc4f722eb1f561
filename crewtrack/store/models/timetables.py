"""The timetables that have been taken in."""

from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Record


class TimetableRow(Record):
    """A lobby goes by the latest one in force that is its own or everyone's."""

    __tablename__ = "timetables"

    lobbies: Mapped[list[str]]  # empty for all
    is_draft: Mapped[bool]
    sha256: Mapped[str]  # of `trains`
    trains: Mapped[bytes] = mapped_column(deferred=True)  # see store/timetables.py
