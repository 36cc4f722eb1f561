"""What the lobby notes beside its records. None of it changes anyone's standing."""

from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Base, Record
from crewtrack.store.models.staff import PersonRecord


class NoticeRow(PersonRecord):
    """A person's notice that their knowledge of a section is about to lapse (R10)."""

    __tablename__ = "notices"

    day: Mapped[date]
    section: Mapped[str]
    valid_until: Mapped[date]  # the lapse that it warns of
    in_person: Mapped[bool]  # given under their own sign-in


class BreachNoteRow(PersonRecord):
    """A note that explains a breach. It names the run, because every replay works out the breaches anew."""

    __tablename__ = "breach_notes"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), index=True)
    text: Mapped[str]

    entry: Mapped[AuditEntry] = relationship(foreign_keys="BreachNoteRow.entered_in", lazy="joined")


class IssuedDueList(Record):
    """A lobby's due list for one month, as it was frozen."""

    __tablename__ = "issued_due_lists"

    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"), index=True)
    month: Mapped[date]
    day: Mapped[date]  # as on

    entry: Mapped[AuditEntry] = relationship(foreign_keys="IssuedDueList.entered_in", lazy="joined")


class IssuedFile(Base):
    """A frozen due list in one format. It is never redrawn, and its digest is in the list's audit entry."""

    __tablename__ = "issued_files"

    list_id: Mapped[int] = mapped_column(ForeignKey("issued_due_lists.id"), primary_key=True)
    format: Mapped[str] = mapped_column(primary_key=True)
    sha256: Mapped[str]
    content: Mapped[bytes]
