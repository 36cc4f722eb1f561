from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.rules.grades import Grade
from crewtrack.rules.standing import Member
from crewtrack.store.models.base import Base, Record, Versioned


class Lobby(Versioned, Base):
    __tablename__ = "lobbies"

    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str] = mapped_column(default="")
    scheme: Mapped[str | None]  # of competency certificates
    requires_certificates: Mapped[bool] = mapped_column(default=False)
    required_tests: Mapped[list[str]] = mapped_column(default=list)
    opening_closed_on: Mapped[date | None]


class Person(Versioned, Record):
    __tablename__ = "people"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, sort_order=-2)
    crew_id: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    grade: Mapped[Grade]  # today's
    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"), index=True)
    # Section names; none means all of the lobby's, including those added later.
    roster: Mapped[list[str]] = mapped_column(default=list)
    retired_on: Mapped[date | None]  # the last day of service

    lobby: Mapped[Lobby] = relationship()

    @property
    def member(self) -> Member:
        return Member(self.id, self.crew_id, self.name, self.grade, self.lobby.code)


class FormerId(Base):
    """A crew ID that its holder gave up on transfer; records under it are still theirs."""

    __tablename__ = "former_ids"

    crew_id: Mapped[str] = mapped_column(primary_key=True)
    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), index=True)
    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"))
    left_on: Mapped[date]


class PersonRecord(Record):
    __abstract__ = True

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), index=True, sort_order=-1)
