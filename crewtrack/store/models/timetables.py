"""The timetables that have been taken in."""

from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Record


class TimetableRow(Record):
    """One timetable as it was loaded. It takes over from a lobby's earlier ones on its own first day."""

    __tablename__ = "timetables"

    lobbies: Mapped[list[str]]  # empty for all
    is_draft: Mapped[bool]
    sha256: Mapped[str]  # of `trains`
    trains: Mapped[bytes] = mapped_column(deferred=True)  # see store/timetables.py
