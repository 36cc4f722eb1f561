"""Booked runs, read with the state that their runs give them."""

from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import Session

from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.standing import Member
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.railway import Routes
from crewtrack.store.service import MEMBER, as_on_day

Query = Select[*tuple[Any, ...]]

# By day, and then by time: two plans may book one person on one day, the later run first.
IN_ORDER = (BookingRow.day, BookingRow.leaves_at.asc().nulls_last(), BookingRow.id)

_IS_DONE = select(RunRow.id).where(RunRow.id == BookingRow.run_id, RunRow.in_force()).exists()


class Booked(NamedTuple):
    member: Member
    booking: Booking


def in_state(*states: BookingState) -> ColumnElement[bool]:
    not_done = BookingRow.state.in_(states) & ~_IS_DONE
    return not_done | _IS_DONE if BookingState.DONE in states else not_done


def select_bookings(*conditions: ColumnElement[bool]) -> Query:
    """A query for `fetch_bookings`. Each booking comes with the person's lobby and grade of its day."""
    query = as_on_day(
        select(BookingRow, _IS_DONE, *MEMBER).select_from(BookingRow).join(Person), BookingRow.day
    )
    return query.where(BookingRow.in_force(), Person.in_force(), *conditions)


def fetch_bookings(db: Session, routes: Routes, query: Query) -> list[Booked]:
    rows = db.execute(query).all()
    paths = routes.paths(row[0].route_id for row in rows)
    return [
        Booked(
            Member(*person),
            Booking(
                row.day,
                row.section,
                paths[row.route_id],
                row.by_night,
                row.line,
                row.duty,
                row.leaves_at,
                row.train,
                BookingState.DONE if is_done else row.state,
                None if is_done else row.reason,
                row.id,
                row.arrives,
            ),
        )
        for row, is_done, *person in rows
    ]


def bookings_by_person(
    db: Session, routes: Routes, *conditions: ColumnElement[bool]
) -> dict[int, list[Booking]]:
    """Each person's bookings, earliest first. Someone with none is left out."""
    found: dict[int, list[Booking]] = {}
    for member, booking in fetch_bookings(db, routes, select_bookings(*conditions).order_by(*IN_ORDER)):
        found.setdefault(member.id, []).append(booking)
    return found
