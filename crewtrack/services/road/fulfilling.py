"""Closing bookings with the runs that fulfil them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select, update

from crewtrack.rules.bookings import Booking, BookingState, fulfilments, with_booked_line
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.admitting import OnRecord
from crewtrack.rules.journeys.crediting import reconcile
from crewtrack.rules.journeys.sameness import as_legs
from crewtrack.services.context import Context, Entry
from crewtrack.store.audit_actions import Action
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.bulk import among
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Person


class Fulfilment(NamedTuple):
    person: Person
    booking: Booking
    run_id: int


def match_bookings(
    ctx: Context, runs: dict[Person, list[Run]], on_record: Mapping[int, OnRecord] | None = None
) -> list[Fulfilment]:
    """Gives the numbered runs, in place, the lines of the bookings that they fulfil.

    One marked missed is matched too: its run may only have been reported late. A journey closes
    one booking, in whichever shapes it comes and whichever of its legs are `on_record` already.
    """
    theirs = among(ctx.db, BookingRow.person_id, [person.id for person in runs])
    waiting = bookings_by_person(
        ctx.db, ctx.routes, theirs, in_state(BookingState.BOOKED, BookingState.MISSED)
    )
    found = []
    for person in [person for person in runs if person.id in waiting]:
        lined: dict[int, Run] = {}
        free = _unclaimed(ctx, person, runs[person], (on_record or {}).get(person.id, OnRecord(())))
        for booking, legs in fulfilments(waiting[person.id], free, ctx.railway.settings):
            lined |= {leg.id: with_booked_line(leg, booking, ctx.railway) for leg in legs}
            found.append(Fulfilment(person, booking, max(leg.id for leg in legs)))
        runs[person] = [
            run._replace(line=lined[run.id].line) if run.id in lined else run for run in runs[person]
        ]
    return found


def _unclaimed(ctx: Context, person: Person, new: Sequence[Run], on_record: OnRecord) -> list[Run]:
    """The credited runs of journeys that have closed no booking."""
    credited, repeats, _questions = reconcile([*on_record.runs, *new], on_record.evidence)
    closing = set(ctx.db.scalars(select(BookingRow.run_id).filter_by(person_id=person.id)))
    claimed = closing | {repeat.standing.id for repeat in repeats if repeat.run.id in closing}
    # A booking names the last of the legs that fulfilled it.
    taken = {leg.run for last in as_legs(credited) if last.run.id in claimed for leg in last.journey}
    new_ids = {run.id for run in new}
    return [run for run in credited if run.id not in claimed and (run.id in new_ids or run not in taken)]


def close_bookings(ctx: Context, fulfilled: Sequence[Fulfilment]) -> None:
    """Closes each booking with the run that fulfils it. The runs must be stored already."""
    if not fulfilled:
        return
    ctx.audit_all(
        [
            Entry(Action.BOOKING_CLOSED, person.crew_id, person, after={**outline(booking), "run": run_id})
            for person, booking, run_id in fulfilled
        ]
    )
    ctx.db.execute(
        update(BookingRow), [{"id": booking.id, "run_id": run_id} for _person, booking, run_id in fulfilled]
    )


def outline(booking: Booking) -> dict[str, object]:
    """The details by which an audit entry names a booking."""
    return {"day": booking.day, "from": booking.path.start, "to": booking.path.end}
