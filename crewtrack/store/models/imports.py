from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Base


class ImportRow(Base):
    """A file that was taken in. It added the records whose audit entries carry its id, and has `Hold`s."""

    __tablename__ = "imports"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    at: Mapped[datetime]
    actor: Mapped[str]
    kind: Mapped[str]
    filename: Mapped[str]
    lobbies: Mapped[list[str]]  # whose records it changed
    saved: Mapped[int]
    left_out: Mapped[int]
    undone_in: Mapped[int | None] = mapped_column(ForeignKey("audit_entries.id"))
    sha256: Mapped[str | None]  # of the file's bytes
