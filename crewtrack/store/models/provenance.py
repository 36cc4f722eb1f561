"""The further sources of records, the rows that were held back (R15), and supervisors' rulings (R17)."""

from typing import Any

from sqlalchemy import JSON, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.store.models.base import Base


class Hold(Base):
    """A further source's claim on a range of records. It keeps them in force when their first is undone."""

    __tablename__ = "holds"
    __table_args__ = (Index(None, "record", "last_id"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    record: Mapped[str]  # the table
    first_id: Mapped[int]  # a range, because a repeated file may give a million neighbours
    last_id: Mapped[int]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"), index=True)


class HeldRow(Base):
    """A file's row that was left out, because it would have undone a user's withdrawal or correction."""

    __tablename__ = "held_rows"

    id: Mapped[int] = mapped_column(primary_key=True)
    person_id: Mapped[int | None] = mapped_column(ForeignKey("people.id"), index=True)
    lobbies: Mapped[list[str]]  # whose list it is on, if it is about the line
    record: Mapped[str]  # the table
    record_id: Mapped[int]
    run: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))  # as the row gave it
    decided_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))


class RulingRow(Base):
    """A supervisor's answer to a doubt.

    It names two records by their numbers. A ruling on a withdrawal names that audit entry twice.
    """

    __tablename__ = "rulings"

    id: Mapped[int] = mapped_column(primary_key=True)
    person_id: Mapped[int | None] = mapped_column(ForeignKey("people.id"), index=True)
    kind: Mapped[DoubtKind]
    first_id: Mapped[int] = mapped_column(index=True)
    second_id: Mapped[int]
    ruling: Mapped[Ruling]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))
