"""The audit trail, and the forms that have been saved."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Base


class AuditEntry(Base):
    """One thing that somebody did. Entries are only ever added, and are numbered without gaps.

    The table has no foreign keys, because every record points here.
    """

    __tablename__ = "audit_entries"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    at: Mapped[datetime] = mapped_column(index=True)
    actor: Mapped[str]
    user_id: Mapped[int | None]
    action: Mapped[str]  # the key of an `Action`
    subject: Mapped[str]
    person_id: Mapped[int | None] = mapped_column(index=True)
    lobby_id: Mapped[int | None]
    import_id: Mapped[int | None] = mapped_column(index=True)
    before: Mapped[str | None]  # JSON, kept as text so that its hash never varies
    after: Mapped[str | None]
    reason: Mapped[str | None]
    hash: Mapped[str]


class Submission(Base):
    """A form that has been acted on, so that sending it again changes nothing."""

    __tablename__ = "submissions"

    key: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[datetime]
