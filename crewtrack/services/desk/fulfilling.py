"""Closing bookings with the runs that fulfil them."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import update

from crewtrack.i18n import N_
from crewtrack.rules.bookings import Booking, BookingState, fulfilments, with_booked_line
from crewtrack.rules.history import Run
from crewtrack.services.context import Context, Entry
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Person


class Fulfilment(NamedTuple):
    person: Person
    booking: Booking
    run_id: int


def match_bookings(ctx: Context, runs: dict[Person, list[Run]]) -> list[Fulfilment]:
    """Gives the numbered runs, in place, the lines of the bookings that they fulfil.

    One marked missed is matched too: its run may only have been reported late.
    """
    theirs = BookingRow.person_id.in_([person.id for person in runs])
    waiting = bookings_by_person(
        ctx.db, ctx.routes, theirs, in_state(BookingState.BOOKED, BookingState.MISSED)
    )
    found = []
    for person in [person for person in runs if person.id in waiting]:
        lined: dict[int, Run] = {}
        for booking, legs in fulfilments(waiting[person.id], runs[person], ctx.railway.settings):
            lined |= {leg.id: with_booked_line(leg, booking, ctx.railway) for leg in legs}
            found.append(Fulfilment(person, booking, max(leg.id for leg in legs)))
        runs[person] = [lined.get(run.id, run) for run in runs[person]]
    return found


def close_bookings(ctx: Context, fulfilled: Sequence[Fulfilment]) -> None:
    """Once the runs are stored."""
    if not fulfilled:
        return
    ctx.audit_all(
        [
            Entry(N_("Closed a booking"), person.crew_id, person, after={**outline(booking), "run": run_id})
            for person, booking, run_id in fulfilled
        ]
    )
    ctx.db.execute(update(BookingRow), [{"id": one.booking.id, "run_id": one.run_id} for one in fulfilled])


def outline(booking: Booking) -> dict[str, object]:
    """Which booking an audit entry is about."""
    return {"day": booking.day, "from": booking.path.start, "to": booking.path.end}
