"""Bookings whose train the timetable no longer has (R17)."""

from collections.abc import Iterable
from datetime import timedelta
from functools import cache

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.trains.rides import Rides
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.network.timetables import timetable_of
from crewtrack.store.bookings import IN_ORDER, Booked, fetch_bookings, in_state, select_bookings
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby
from crewtrack.store.station_list import places

LONGEST_RIDE = timedelta(days=3)


def lost_trains(ctx: Context, booked: Iterable[Booked]) -> dict[int, Bar]:
    """The bar to each of these bookings whose train is gone, by the booking's number. Checks no permission.

    A booking is judged only if it is still to come and was made on a train of the timetable.
    """
    today = clock.today()
    on_trains = [
        entry
        for entry in booked
        if entry.booking.arrives and entry.booking.state is BookingState.BOOKED and entry.booking.day >= today
    ]
    last_day = max((entry.booking.day for entry in on_trains), default=today) + LONGEST_RIDE
    timetable_for = cache(lambda lobby: timetable_of(ctx, lobby))

    @cache
    def rides_of(lobby: str, train: str | None) -> Rides | None:
        timetable = timetable_for(lobby)
        if timetable is None:
            return None
        return Rides(timetable, ctx.railway, lobby, today, last_day, places(), only=train)

    bars = {}
    for member, booking in on_trains:
        rides = rides_of(member.lobby, booking.train)
        if rides is None:
            continue
        ride = rides.taken_by(booking)
        if ride is None or ride.path.stations != booking.path.stations:
            bars[booking.id] = Bar("train_gone", _why_gone(booking), _("Timetable"))
    return bars


def bookings_without_train(ctx: Context, lobby: Lobby) -> list[str]:
    """A line for each of the lobby's bookings whose train is gone, earliest first."""
    ctx.require(Permission.READ, lobby)
    query = select_bookings(
        Lobby.id == lobby.id, in_state(BookingState.BOOKED), BookingRow.day >= clock.today()
    )
    booked = fetch_bookings(ctx.db, ctx.routes, query.order_by(*IN_ORDER))
    gone = lost_trains(ctx, booked)
    return [
        f"{member.name} ({member.crew_id}): {booking.train}, {booking.describe()}"
        for member, booking in booked
        if booking.id in gone
    ]


def _why_gone(booking: Booking) -> str:
    return _(
        "The timetable no longer has train %(train)s for %(run)s. Cancel the run, and book another train.",
        train=booking.train,
        run=booking.describe(),
    )
