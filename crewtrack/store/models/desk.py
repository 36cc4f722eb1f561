"""What the lobby desk keeps beside the road: absences, other tests and bookings."""

from datetime import date, time

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.rules.bookings import BookingState
from crewtrack.rules.terms import AbsenceKind, Duty
from crewtrack.store.models.staff import PersonRecord


class AbsenceRow(PersonRecord):
    __tablename__ = "absences"

    kind: Mapped[AbsenceKind]
    first_day: Mapped[date]
    last_day: Mapped[date | None]


class OtherTestRow(PersonRecord):
    __tablename__ = "other_tests"

    test: Mapped[str]
    due_date: Mapped[date]
    tested_on: Mapped[date | None]


class BookingRow(PersonRecord):
    """One booked run. It is done for as long as `run_id` names a run in force, whatever `state` says."""

    __tablename__ = "bookings"

    day: Mapped[date] = mapped_column(index=True)
    leaves_at: Mapped[time | None]
    section: Mapped[str]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    duty: Mapped[Duty]
    by_night: Mapped[bool]
    line: Mapped[str | None]
    train: Mapped[str | None]
    state: Mapped[BookingState]
    reason: Mapped[str | None]  # why it was missed or cancelled
    run_id: Mapped[int | None] = mapped_column(ForeignKey("runs.id"))
    arrives: Mapped[int | None] = mapped_column(BigInteger)  # by the timetable
    # The number of the audit entry that booked its plan, if it was booked with a whole plan.
    plan: Mapped[int | None] = mapped_column(index=True)


class ReportedRunRow(PersonRecord):
    """A run that the person says is missing. It earns nothing: confirming it enters a run."""

    __tablename__ = "reported_runs"

    departs: Mapped[int] = mapped_column(BigInteger)  # a rules.dates.Minute
    arrives: Mapped[int | None] = mapped_column(BigInteger)
    duty: Mapped[Duty]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    line: Mapped[str | None]
    train: Mapped[str | None]
