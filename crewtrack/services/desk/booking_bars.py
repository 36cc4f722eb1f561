"""R17: a booking is judged again, for its own day, whenever it is shown or printed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date

from crewtrack import clock
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.fitness import Assessor, bars_apart_from_the_road
from crewtrack.rules.memory import Memory
from crewtrack.rules.terms import Duty
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import dossiers
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.standing import memories_on
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Person

_BARS_LEARNING = frozenset({"absent", "retired"})


def bars_to_bookings(ctx: Context, booked: Iterable[Booked]) -> dict[int, Sequence[Bar]]:
    """By the number of each open booking. Checks no permission.

    Only absence and the end of service stand in the way of a learning run.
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
            found = bars_apart_from_the_road(papers, day, is_automatic=False)
            bars[booking.id] = [bar for bar in found if bar.code in _BARS_LEARNING]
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
