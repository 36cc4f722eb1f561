"""Refresher courses, the places on them, and their results (C9)."""

from datetime import date

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.store.models.base import Record
from crewtrack.store.models.staff import Person, PersonRecord


class CourseRow(Record):
    __tablename__ = "courses"

    name: Mapped[str]
    first_day: Mapped[date]
    last_day: Mapped[date]
    seats: Mapped[int]
    grades: Mapped[list[str]]  # empty for any
    renews: Mapped[str | None]  # another test's code; none for the competency certificate
    shares: Mapped[dict[str, int]] = mapped_column(JSON)  # seats by lobby, as a guide only

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


class ResultRow(PersonRecord):
    """A retest is a further one."""

    __tablename__ = "course_results"

    place_id: Mapped[int] = mapped_column(ForeignKey("course_places.id"), index=True)
    result: Mapped[PlaceState]
    tested_on: Mapped[date]
    days_attended: Mapped[int]
    marks: Mapped[int | None]
    remark: Mapped[str]
    certificate_id: Mapped[int | None] = mapped_column(ForeignKey("certificates.id"))


class PlaceRow(PersonRecord):
    __tablename__ = "course_places"

    course_id: Mapped[int] = mapped_column(ForeignKey("courses.id"), index=True)
    state: Mapped[PlaceState]
    absence_id: Mapped[int | None] = mapped_column(ForeignKey("absences.id"))

    course: Mapped[CourseRow] = relationship(lazy="joined")
    person: Mapped[Person] = relationship(viewonly=True, lazy="selectin")
    results: Mapped[list[ResultRow]] = relationship(order_by=ResultRow.id, viewonly=True, lazy="selectin")
