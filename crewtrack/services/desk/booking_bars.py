"""R17: a booking is judged again, for its own day, whenever it is shown or printed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.fitness import Assessor, Papers
from crewtrack.rules.memory import Memory
from crewtrack.rules.other_tests import governing
from crewtrack.rules.terms import Duty
from crewtrack.services.certificates.holding import holding_of
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.other_tests import believed_tests
from crewtrack.services.standing import memories_on
from crewtrack.store.bookings import Booked
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.rule_books import scheme_of
from crewtrack.store.service import as_on_day


def bars_to_bookings(ctx: Context, booked: Iterable[Booked]) -> dict[int, Sequence[Bar]]:
    """By the number of each open booking. Checks no permission.

    Only absence and the end of service stand in the way of a learning run.
    """
    waiting = [one for one in booked if one.booking.state is BookingState.BOOKED]
    if not waiting:
        return {}
    working = [one for one in waiting if one.booking.duty is Duty.WORKING]
    everyone, workers = (Person.id.in_({one.member.id for one in these}) for these in (waiting, working))
    absences = absences_where(ctx, everyone)
    tests = believed_tests(ctx, workers)
    held = load_validities(ctx.db, workers)
    service = as_on_day(
        select(BookingRow.id, ServicePeriod.left_on, Lobby).join_from(BookingRow, Person), BookingRow.day
    )
    of_these = BookingRow.id.in_([one.booking.id for one in waiting])
    then = {number: (left_on, lobby) for number, left_on, lobby in ctx.db.execute(service.where(of_these))}
    memory_on = _memories(ctx, working)
    bars = {}
    for member, booking in waiting:
        day = booking.day
        (left_on, lobby) = then[booking.id]
        papers = Papers(left_on, absences[member.id])
        path = None
        memory = Memory()
        if booking.duty is Duty.WORKING:
            holding = holding_of(
                member,
                lobby.scheme and scheme_of(lobby),
                lobby.requires_certificates,
                held.get(member.id, ()),
                day,
            )
            due = governing(tests[member.id], lobby.required_tests, day)
            papers = papers._replace(certificate_bar=holding.bar(day), tests=due)
            path = booking.path
            memory = memory_on(member.id, day)
        bars[booking.id] = Assessor(ctx.railway, path, day).assess(member, memory, papers).reasons
    return bars


def _memories(ctx: Context, working: Sequence[Booked]) -> Callable[[int, date], Memory]:
    """Days to come are forecast from today; a day gone by is replayed."""
    today = clock.today()
    asked = defaultdict(set)
    for member, booking in working:
        asked[min(booking.day, today)].add(member.id)
    found = {day: memories_on(ctx, day, Person.id.in_(people)) for day, people in asked.items()}
    ahead = forecasts(ctx, found.get(today, ()))
    past = {(one.member.id, day): one.memory for day, people in found.items() for one in people}
    return lambda person_id, day: ahead[person_id].on(day) if day > today else past[person_id, day]
