"""Judging a booking again, for its own day, whenever it is shown or printed (R17)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date

from crewtrack import clock
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.fitness import Assessor, bars_apart_from_the_road, passes_automatic
from crewtrack.rules.memory import Memory
from crewtrack.rules.terms import Duty
from crewtrack.services.context import Context
from crewtrack.services.desk._lost_trains import lost_trains
from crewtrack.services.desk.bars import dossiers
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.standing import memories_on
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Person


def bars_to_bookings(ctx: Context, booked: Iterable[Booked]) -> dict[int, Sequence[Bar]]:
    """What stands in the way of each open booking, by its number. Checks no permission.

    A learning run needs no knowledge of the road, but all else that bars duty bars it too.
    """
    waiting = [entry for entry in booked if entry.booking.state is BookingState.BOOKED]
    if not waiting:
        return {}
    staff = dossiers(ctx, Person.id.in_({entry.member.id for entry in waiting}))
    memory_on = _memories(ctx, [entry for entry in waiting if entry.booking.duty is Duty.WORKING])
    bars: dict[int, Sequence[Bar]] = {}
    for member, booking in waiting:
        day = booking.day
        dossier = staff[member.id]
        papers = dossier.papers_on(day)
        if booking.duty is Duty.WORKING:
            assessor = Assessor(ctx.railway, booking.path, day)
            fitness = assessor.assess(dossier.member_on(day), memory_on(member.id, day), papers)
            bars[booking.id] = fitness.reasons
        else:
            # A passenger needs no knowledge of the signals.
            is_automatic = booking.duty is Duty.LEARNING and passes_automatic(ctx.railway, booking.path, day)
            bars[booking.id] = bars_apart_from_the_road(papers, day, is_automatic=is_automatic)
    for number, bar in lost_trains(ctx, waiting).items():
        bars[number] = [*bars[number], bar]
    return bars


def _memories(ctx: Context, working: Sequence[Booked]) -> Callable[[int, date], Memory]:
    """Finds what a person knows on a booked day. Days to come are forecast, and past days are replayed."""
    today = clock.today()
    asked = defaultdict(set)
    for member, booking in working:
        asked[min(booking.day, today)].add(member.id)
    found = {day: memories_on(ctx, day, Person.id.in_(people)) for day, people in asked.items()}
    ahead = forecasts(ctx, found.get(today, ()))
    past = {(person.member.id, day): person.memory for day, people in found.items() for person in people}
    return lambda person_id, day: ahead[person_id].on(day) if day > today else past[person_id, day]
