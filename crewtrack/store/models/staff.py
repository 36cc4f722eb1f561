"""The tables of lobbies, staff and their service."""

from datetime import date
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Date, ForeignKey, and_, bindparam, select
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship

from crewtrack import clock
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.standing import Member
from crewtrack.store.models.base import Base, Record, Versioned


class Lobby(Versioned, Base):
    """A crew booking point, or the unit to which station staff belong."""

    __tablename__ = "lobbies"

    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str] = mapped_column(default="")
    scheme: Mapped[str | None]  # of competency certificates
    requires_certificates: Mapped[bool] = mapped_column(default=False)
    required_tests: Mapped[list[str]] = mapped_column(default=list)
    opening_closed_on: Mapped[date | None]
    # The hash of the audit trail after the last change that could alter its answers.
    last_change: Mapped[str] = mapped_column(default="", server_default="")


class ServicePeriod(Base):
    """A span of days with one grade, lobby and roster. Together, a person's periods cover all time.

    They are worked out from the staff record and its promotions, postings and leavings.
    """

    __tablename__ = "service_periods"

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), primary_key=True)
    first_day: Mapped[date] = mapped_column(primary_key=True)
    last_day: Mapped[date]
    begins: Mapped[int] = mapped_column(BigInteger)  # the same span in minutes, as runs are dated
    ends: Mapped[int] = mapped_column(BigInteger)
    crew_id: Mapped[str]
    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"), index=True)
    grade: Mapped[Grade]
    roster: Mapped[list[str]]
    left_on: Mapped[date | None]  # while out of service, the last day served


def _is_present(person_id: Any) -> ColumnElement[bool]:
    """The condition for today's period.

    The date is read at each query, so that a change dated ahead takes effect with nothing written.
    """
    today = bindparam(None, callable_=lambda: clock.today(), type_=Date)
    period = ServicePeriod
    return and_(period.person_id == person_id, period.first_day <= today, period.last_day >= today)


def _present(column: Any, person_id: Any) -> Any:
    query = select(column).where(_is_present(person_id)).correlate_except(ServicePeriod)
    return column_property(query.scalar_subquery())


class Person(Versioned, Record):
    """A staff record."""

    __tablename__ = "people"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, sort_order=-2)
    name: Mapped[str]
    stated_grade: Mapped[Grade] = mapped_column("grade")  # promotions overrule it
    graded_on: Mapped[date | None]  # when it was stated
    # The last posting, which may lie ahead. Earlier ones are `PostingRow`s.
    last_crew_id: Mapped[str] = mapped_column("crew_id", unique=True)
    last_lobby_id: Mapped[int] = mapped_column("lobby_id", ForeignKey("lobbies.id"), index=True)
    # Section names; none means all of the lobby's, including those added later.
    last_roster: Mapped[list[str]] = mapped_column("roster", default=list)
    retired_on: Mapped[date | None]  # the last day of the last spell in service
    left_for: Mapped[str | None]  # if that spell ended in a transfer to a lobby that is not kept here

    # Today's, and only to be read. For another day, or to pick a lobby's staff, see `store.service`.
    crew_id: Mapped[str] = _present(ServicePeriod.crew_id, id)
    grade: Mapped[Grade] = _present(ServicePeriod.grade, id)
    lobby_id: Mapped[int] = _present(ServicePeriod.lobby_id, id)
    roster: Mapped[list[str]] = _present(ServicePeriod.roster, id)
    left_on: Mapped[date | None] = _present(ServicePeriod.left_on, id)
    lobby: Mapped[Lobby] = relationship(
        secondary=ServicePeriod.__table__,
        primaryjoin=lambda: _is_present(Person.id),
        secondaryjoin=lambda: ServicePeriod.lobby_id == Lobby.id,
        viewonly=True,
        lazy="joined",
    )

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
    """A record that belongs to one person."""

    __abstract__ = True

    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), index=True, sort_order=-1)


class PostingRow(PersonRecord):
    """Where someone served, and on which sections, until a transfer or a change of roster on `day`."""

    __tablename__ = "postings"

    day: Mapped[date]
    crew_id: Mapped[str]
    lobby_id: Mapped[int] = mapped_column(ForeignKey("lobbies.id"))
    roster: Mapped[list[str]]


class LeavingRow(PersonRecord):
    """A break in service that a re-engagement ended."""

    __tablename__ = "leavings"

    last_day: Mapped[date]
    back_on: Mapped[date]


class ContactRow(PersonRecord):
    """One contact detail. The latest of each kind counts.

    Its value stays out of the audit trail, which many people can read.
    """

    __tablename__ = "contacts"

    kind: Mapped[ContactKind]
    private_value: Mapped[str]
