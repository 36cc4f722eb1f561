"""Refresher courses, the places on them, and their results (C9)."""

from datetime import date

from sqlalchemy import JSON, Dialect, Float, ForeignKey, TypeDecorator, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.rules.certificates.courses import Organiser, PlaceNews, PlaceState, teaching_days
from crewtrack.rules.roles import Role
from crewtrack.store.models.base import Base, Record, Versioned
from crewtrack.store.models.staff import Person, PersonRecord


class _Marks(TypeDecorator[float]):
    """A number that may have a fraction. A whole one is read as an integer, so 81 never shows as 81.0."""

    impl = Float
    cache_ok = True

    def process_result_value(self, value: float | None, dialect: Dialect) -> float | None:
        return int(value) if value is not None and value % 1 == 0 else value


class CourseRow(Versioned, Record):
    """A course. A cancelled one is withdrawn, and stays on the list."""

    __tablename__ = "courses"

    name: Mapped[str]
    first_day: Mapped[date]
    last_day: Mapped[date]
    seats: Mapped[int]
    grades: Mapped[list[str]]  # empty for any
    renews: Mapped[str | None]  # another test's code; none for the competency certificate
    shares: Mapped[dict[str, int]] = mapped_column(JSON)  # seats by lobby, as a guide only
    organiser_role: Mapped[Role] = mapped_column(default=Role.PRINCIPAL, server_default="principal")
    organiser_lobbies: Mapped[list[str]] = mapped_column(default=list, server_default="[]")
    on_sundays: Mapped[bool] = mapped_column(default=False, server_default=false())
    days_off: Mapped[list[str]] = mapped_column(default=list, server_default="[]")  # as ISO dates
    # For the call letter.
    reference: Mapped[str] = mapped_column(default="", server_default="")
    venue: Mapped[str] = mapped_column(default="", server_default="")
    reporting_time: Mapped[str] = mapped_column(default="", server_default="")

    @property
    def days(self) -> int:
        """Its length on the calendar, Sundays and holidays included."""
        return (self.last_day - self.first_day).days + 1

    @property
    def holidays(self) -> list[date]:
        return [date.fromisoformat(day) for day in self.days_off]

    @property
    def teaching_days(self) -> list[date]:
        return teaching_days(self.first_day, self.last_day, self.holidays, on_sundays=self.on_sundays)

    @property
    def organiser(self) -> Organiser:
        return Organiser(self.organiser_role, self.organiser_lobbies)


class ResultRow(PersonRecord):
    """The result of one test on a course. A retest is a further result."""

    __tablename__ = "course_results"

    place_id: Mapped[int] = mapped_column(ForeignKey("course_places.id"), index=True)
    result: Mapped[PlaceState]
    tested_on: Mapped[date]
    days_attended: Mapped[int]
    marks: Mapped[float | None] = mapped_column(_Marks)
    remark: Mapped[str]
    certificate_id: Mapped[int | None] = mapped_column(ForeignKey("certificates.id"))


class PlaceRow(PersonRecord):
    """One person's place on a course. Its `results` leave out those that were withdrawn."""

    __tablename__ = "course_places"

    course_id: Mapped[int] = mapped_column(ForeignKey("courses.id"), index=True)
    state: Mapped[PlaceState]
    absence_id: Mapped[int | None] = mapped_column(ForeignKey("absences.id"))

    course: Mapped[CourseRow] = relationship(lazy="joined")
    person: Mapped[Person] = relationship(viewonly=True, lazy="selectin")
    results: Mapped[list[ResultRow]] = relationship(
        primaryjoin=lambda: (PlaceRow.id == ResultRow.place_id) & ResultRow.in_force(),
        order_by=ResultRow.id,
        viewonly=True,
        lazy="selectin",
    )


class PlaceNotice(Base):
    """A change to a place that its person and their supervisor are told of."""

    __tablename__ = "place_notices"

    id: Mapped[int] = mapped_column(primary_key=True)
    place_id: Mapped[int] = mapped_column(ForeignKey("course_places.id"), index=True)
    news: Mapped[PlaceNews]
    state_before: Mapped[PlaceState]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))

    place: Mapped[PlaceRow] = relationship(viewonly=True)
