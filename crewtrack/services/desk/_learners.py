"""Loading people as a plan sees them: their roads, bookings, papers and days in the lobby."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import dropwhile, takewhile

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.planning import Diary
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import dossiers
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.standing import Rostered, memories_on, roster
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.service import with_period

# Runs this far back still bear on the rest that is due, and on the dates away in a row.
LONGEST_TOUR = timedelta(days=14)


def learners(ctx: Context, people: Sequence[Rostered]) -> list[Learner]:
    """These people, in their lobbies of today.

    Only bookings still ahead count as made: one whose day has passed may have been missed.
    """
    today = clock.today()
    who = Person.id.in_([person.member.id for person in people])
    ahead = forecasts(ctx, people)
    staff = dossiers(ctx, who)
    periods = _periods_from(ctx, who, today)
    kept_or_open = in_state(BookingState.BOOKED, BookingState.DONE)
    bookings = bookings_by_person(
        ctx.db, ctx.routes, who, kept_or_open, BookingRow.day >= today - LONGEST_TOUR
    )
    found = []
    for member, sections, _memory in people:
        own = bookings.get(member.id, [])
        booked = [run for run in own if run.state is BookingState.BOOKED and run.day >= today]
        diary = Diary(
            staff[member.id].absences,
            booked,
            last_day=_last_day_here(periods[member.id]),
            recent=[run for run in own if run not in booked],
        )
        found.append(Learner(member, sections, ahead[member.id], diary, staff[member.id].papers_on))
    return found


def lobby_learners(ctx: Context, lobby: Lobby, first_day: date, last_day: date) -> list[Learner]:
    """The lobby's running staff of any of those days, each with their last roster there."""
    ctx.require(Permission.READ, lobby)
    who = with_period(
        ServicePeriod.lobby_id == lobby.id,
        ServicePeriod.left_on.is_(None),
        ServicePeriod.first_day <= last_day,
        ServicePeriod.last_day >= first_day,
    )
    today = clock.today()
    periods = _periods_from(ctx, who, first_day)

    def is_here(period: ServicePeriod) -> bool:
        return period.lobby_id == lobby.id and not period.left_on and period.grade.is_running

    found = []
    for person in learners(ctx, memories_on(ctx, today, who)):
        own = periods[person.member.id]
        stay = list(takewhile(is_here, dropwhile(lambda period: not is_here(period), own)))
        in_the_plan = [period for period in stay if period.first_day <= last_day]
        if not in_the_plan:
            continue
        latest = in_the_plan[-1]
        diary = replace(
            person.diary,
            first_day=None if stay[0] is own[0] else stay[0].first_day,
            last_day=None if stay[-1].last_day == date.max else stay[-1].last_day,
        )
        sections = roster(ctx.railway.network, latest.grade, lobby.code, latest.roster)
        found.append(person._replace(sections=sections, diary=diary))
    return found


def _periods_from(ctx: Context, who: ColumnElement[bool], day: date) -> dict[int, list[ServicePeriod]]:
    """Each person's periods of service, from the one that covers that day."""
    periods = defaultdict(list)
    query = select(ServicePeriod).join(Person).where(who, ServicePeriod.last_day >= day)
    for period in ctx.db.scalars(query.order_by(ServicePeriod.first_day)):
        periods[period.person_id].append(period)
    return periods


def _last_day_here(periods: Sequence[ServicePeriod]) -> date | None:
    """The last day in the first period's lobby, of someone who will retire or be transferred."""
    for period in periods:
        if period.left_on or period.lobby_id != periods[0].lobby_id:
            return period.left_on or period.first_day - timedelta(days=1)
    return None
