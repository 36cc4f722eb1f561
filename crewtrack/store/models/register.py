"""What the lobby notes beside its records. None of it changes anyone's standing."""

from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Base, Record
from crewtrack.store.models.staff import PersonRecord


class NoticeRow(PersonRecord):
    __tablename__ = "notices"

    day: Mapped[date]
    section: Mapped[str]
    valid_until: Mapped[date]  # the lapse that it warns of
    in_person: Mapped[bool]  # given under their own sign-in


class BreachNoteRow(PersonRecord):
    """It hangs on the run, since breaches are derived afresh by every replay."""

    __tablename__ = "breach_notes"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), index=True)
    text: Mapped[str]

    entry: Mapped[AuditEntry] = relationship(foreign_keys="BreachNoteRow.entered_in", lazy="joined")


class IssuedDueList(Record):
    __tablename__ = "issued_due_lists"

    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"), index=True)
    month: Mapped[date]
    day: Mapped[date]  # as on

    entry: Mapped[AuditEntry] = relationship(foreign_keys="IssuedDueList.entered_in", lazy="joined")


class IssuedFile(Base):
    """Stored once and never redrawn. Its digest stands in the list's audit entry too."""

    __tablename__ = "issued_files"

    list_id: Mapped[int] = mapped_column(ForeignKey("issued_due_lists.id"), primary_key=True)
    format: Mapped[str] = mapped_column(primary_key=True)
    sha256: Mapped[str]
    content: Mapped[bytes]
