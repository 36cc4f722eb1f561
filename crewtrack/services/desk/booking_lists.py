"""A lobby's bookings as a list, as a month's calendar and as printed slips."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_, select

from crewtrack import clock
from crewtrack.documents.booking_slip import Slip, slips_pdf
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.absences import Absence, absence_on
from crewtrack.rules.advice import caution_advice
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import month_end
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.store.bookings import IN_ORDER, Booked, fetch_bookings, in_state, select_bookings
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import posted_at

SORTS = {"day": BookingRow.day, "name": Person.name, "section": BookingRow.section}


class Choice(NamedTuple):
    state: BookingState | None = None
    day: date | None = None
    crew_ids: Sequence[str] = ()
    words: Sequence[str] = ()


class Listed(NamedTuple):
    member: Member
    booking: Booking
    absence: Absence | None  # recorded since, and in the way


def count_bookings(ctx: Context, lobby: Lobby, choice: Choice) -> int:
    chosen = select_bookings(*_conditions(ctx, lobby, choice))
    return ctx.db.scalar(select(func.count()).select_from(chosen.subquery())) or 0


def list_bookings(
    ctx: Context, lobby: Lobby, choice: Choice, sort: str, offset: int, limit: int
) -> list[Listed]:
    column = SORTS[sort.removeprefix("-")]
    query = select_bookings(*_conditions(ctx, lobby, choice))
    query = query.order_by(column.desc() if sort.startswith("-") else column, *IN_ORDER)
    found = fetch_bookings(ctx.db, ctx.routes, query.offset(offset).limit(limit))
    waiting = {member.id for member, booking in found if booking.state is BookingState.BOOKED}
    absences = absences_where(ctx, Person.id.in_(waiting))
    listed = []
    for member, booking in found:
        is_open = booking.state is BookingState.BOOKED
        listed.append(
            Listed(member, booking, absence_on(absences[member.id], booking.day) if is_open else None)
        )
    return listed


def month_of_bookings(ctx: Context, lobby: Lobby, month: date) -> dict[date, dict[Member, list[Booking]]]:
    """The month's bookings by day and person. Cancelled ones are left out."""
    ctx.require(Permission.READ, lobby)

    def gather() -> dict[date, dict[Member, list[Booking]]]:
        not_cancelled = in_state(BookingState.BOOKED, BookingState.DONE, BookingState.MISSED)
        within = BookingRow.day.between(month, month_end(month))
        query = select_bookings(Lobby.id == lobby.id, within, not_cancelled).order_by(*IN_ORDER)
        days: dict[date, dict[Member, list[Booking]]] = defaultdict(dict)
        for member, booking in fetch_bookings(ctx.db, ctx.routes, query):
            days[booking.day].setdefault(member, []).append(booking)
        return dict(days)

    return ctx.remember_for(lobby, ("bookings", month), gather)


def booked_until(ctx: Context, lobby: Lobby) -> dict[tuple[int, str], date]:
    """The day of the last run booked from today on, by person and section."""
    ctx.require(Permission.READ, lobby)
    today = clock.today()
    query = (
        select(BookingRow.person_id, BookingRow.section, func.max(BookingRow.day))
        .join(Person)
        .where(posted_at([lobby.id], today), BookingRow.day >= today, BookingRow.in_force())
        .where(in_state(BookingState.BOOKED))
        .group_by(BookingRow.person_id, BookingRow.section)
    )
    return ctx.remember_for(
        lobby,
        ("booked until", today),
        lambda: {(person_id, section): day for person_id, section, day in ctx.db.execute(query)},
    )


def slips(ctx: Context, people: Sequence[Person]) -> bytes:
    """The PDF of the slips of those of these people who have runs booked."""
    return slips_pdf(
        slips_of(ctx, people), ctx.railway.network.names, clock.today(), made_up=ctx.installation.made_up
    )


def slips_of(ctx: Context, people: Sequence[Person]) -> list[Slip]:
    """The slips of those of these people who have runs booked, by crew ID."""
    for person in people:
        ctx.require_or_self(Permission.READ, person)
    return _slips(ctx, Person.id.in_([person.id for person in people]))


def lobby_slips(ctx: Context, lobby: Lobby) -> list[Slip]:
    """The slips of everyone who has runs booked in the lobby, by crew ID."""
    ctx.require(Permission.READ, lobby)
    return _slips(ctx, Lobby.id == lobby.id)


def _slips(ctx: Context, whose: ColumnElement[bool]) -> list[Slip]:
    query = select_bookings(whose, in_state(BookingState.BOOKED)).order_by(Person.crew_id, *IN_ORDER)
    booked = fetch_bookings(ctx.db, ctx.routes, query)
    if not booked:
        raise NotFound(_("No run is booked, so there is no slip to print."))
    bars = bars_to_bookings(ctx, booked)
    # By number, since a promotion among the runs changes the member's grade but not whose slip it is.
    return [_slip(ctx, list(own), bars) for _number, own in groupby(booked, lambda entry: entry.member.id)]


def _slip(ctx: Context, booked: Sequence[Booked], bars: Mapping[int, Sequence[Bar]]) -> Slip:
    runs = [booking for _member, booking in booked]
    orders = (order for run in runs for order in caution_advice(ctx.railway, run.path.stretches, run.day))
    return Slip(booked[0].member, runs, list(dict.fromkeys(orders)), bars)


def _conditions(ctx: Context, lobby: Lobby, choice: Choice) -> list[ColumnElement[bool]]:
    ctx.require(Permission.READ, lobby)
    conditions = [Lobby.id == lobby.id]
    if choice.state:
        conditions.append(in_state(choice.state))
    if choice.day:
        conditions.append(BookingRow.day == choice.day)
    if choice.crew_ids:
        conditions.append(
            Person.crew_id.in_([checks.text(typed, "crew").upper() for typed in choice.crew_ids])
        )
    searched = (Person.crew_id, Person.name, BookingRow.section)
    for word in checks.text(" ".join(choice.words), "q", required=False).split():
        conditions.append(or_(*(column.icontains(word, autoescape=True) for column in searched)))
    return conditions
