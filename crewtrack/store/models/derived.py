"""What a replay of the records gives: a cache, written in the same transaction as they are."""

from sqlalchemy import BigInteger, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Base


class MemoryRow(Base):
    __tablename__ = "memories"

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), primary_key=True)
    content: Mapped[str]


class MilestoneRow(Base):
    __tablename__ = "milestones"

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), primary_key=True)
    through: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    content: Mapped[str]


class BreachRow(Base):
    __tablename__ = "breaches"
    __table_args__ = (Index(None, "person_id", "departs"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True)
    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"))
    departs: Mapped[int] = mapped_column(BigInteger)
    faults: Mapped[str]


class RepeatRow(Base):
    """A record of a run that earns nothing where another tells of the same journey (R14)."""

    __tablename__ = "repeats"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True)
    standing_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True, index=True)
    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), index=True)
    wholly: Mapped[bool]
    in_doubt: Mapped[bool]


class PersonInDoubtRow(Base):
    """Someone with a question about their runs whose answer could matter, today or on a later day (R17)."""

    __tablename__ = "people_in_doubt"

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), primary_key=True)
    # New at each replay of the person, so that their questions can be kept until the next.
    stamp: Mapped[str] = mapped_column(server_default="")
