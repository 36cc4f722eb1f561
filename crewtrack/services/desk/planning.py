"""Drawing up the runs to book, for the supervisor to adjust."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import show_date, to_minute
from crewtrack.rules.due_list import notice_horizon
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.network import Section
from crewtrack.rules.planning import Diary, propose
from crewtrack.rules.trains.itineraries import Itinerary, Learner, Planner
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.desk.travelling import lobby_planner
from crewtrack.services.standing import Rostered, memories_on
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Person, ServicePeriod

MOST_PEOPLE = 30
_PLANNED_AHEAD = timedelta(days=45)


class SectionPlan(NamedTuple):
    section: Section
    portions: Sequence[Portion]  # as they will stand on the day of the first run
    runs: Sequence[Booking] | None  # none: there are not enough free days


class Plan(NamedTuple):
    person: Rostered
    diary: Diary
    sections: Sequence[SectionPlan]


def draw_up(
    ctx: Context, wanted: Mapping[Person, Sequence[Section]], start: date | None = None
) -> list[Plan]:
    """For someone with no section named, all that they are rostered on."""
    today = clock.today()
    if len(wanted) > MOST_PEOPLE:
        raise Invalid(_("Book at most %(most)s people at a time.", most=MOST_PEOPLE))
    if start and checks.day(start, "start") < today:
        raise Invalid(
            _("%(day)s is past. Runs are booked for today or later.", day=show_date(start)), "start"
        )
    for person in wanted:
        require_bookable(ctx, person)
    people = memories_on(ctx, today, Person.id.in_([person.id for person in wanted]))
    diary = diaries(ctx, list(wanted))
    named = {person.id: (person.lobby, sections) for person, sections in wanted.items()}
    first_day = start or today + timedelta(days=1)
    planners = {
        lobby: lobby_planner(ctx, lobby, first_day, first_day + _PLANNED_AHEAD)
        for lobby in {one.lobby for one in wanted}
    }
    plans = []
    for rostered, learner in zip(people, learners(ctx, people), strict=True):
        lobby, sections = named[rostered.member.id]
        learner = learner._replace(sections=sections or rostered.sections)
        plans.append(Plan(rostered, diary[rostered.member.id], _sections(learner, planners[lobby], start)))
    return plans


def learners(ctx: Context, people: Sequence[Rostered]) -> list[Learner]:
    """Only bookings still ahead count as made: one whose day has passed may have been missed."""
    today = clock.today()
    who = Person.id.in_([one.member.id for one in people])
    ahead = forecasts(ctx, people)
    absences = absences_where(ctx, who)
    booked = bookings_by_person(
        ctx.db, ctx.routes, who, in_state(BookingState.BOOKED), BookingRow.day >= today
    )
    last_days = _last_days_here(ctx, who)
    return [
        Learner(
            member,
            sections,
            ahead[member.id],
            Diary(absences[member.id], booked.get(member.id, ()), last_days.get(member.id)),
        )
        for member, sections, _memory in people
    ]


def _last_days_here(ctx: Context, who: ColumnElement[bool]) -> dict[int, date]:
    """Of those who will retire or be transferred."""
    today = clock.today()
    here = dict[int, int]()
    last_days = dict[int, date]()
    query = select(ServicePeriod).join(Person).where(who, ServicePeriod.ends >= to_minute(today))
    for period in ctx.db.scalars(query.order_by(ServicePeriod.first_day)):
        if period.left_on or here.setdefault(period.person_id, period.lobby_id) != period.lobby_id:
            last_days.setdefault(period.person_id, period.left_on or period.first_day - timedelta(days=1))
    return last_days


def require_bookable(ctx: Context, person: Person) -> None:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    if not person.grade.is_running:
        raise Invalid(_("%(name)s is station staff, who make no runs.", name=person.name))


def diaries(ctx: Context, people: Sequence[Person]) -> dict[int, Diary]:
    who = Person.id.in_([person.id for person in people])
    absences = absences_where(ctx, who)
    booked = bookings_by_person(ctx.db, ctx.routes, who, in_state(BookingState.BOOKED))
    return {one.id: Diary(absences[one.id], booked.get(one.id, ()), one.retired_on) for one in people}


def _sections(person: Learner, planner: Planner | None, start: date | None) -> list[SectionPlan]:
    """On the timetable's trains, and by days alone for a section that those do not serve."""
    today = clock.today()
    forecast = person.forecast
    standing = {one: portions(forecast.memory, one, today, forecast.railway) for one in person.sections}
    on_trains = Itinerary(person.member, [], {one.name: "" for one in person.sections})
    if planner:
        planner.keep_until = notice_horizon(today, forecast.railway.settings.book)
        on_trains = planner.plan(person)
    diary = replace(person.diary, booked=[*person.diary.booked, *on_trains.runs])
    plans = []
    # A road that one run can still save comes before those that are lost already.
    for section in sorted(standing, key=lambda one: not any(part.verdict.expiring for part in standing[one])):
        runs: list[Booking] | None = [run for run in on_trains.runs if run.section == section.name]
        if section.name in on_trains.unplanned:
            runs = _cheapest(forecast, section, diary, start)
            diary = replace(diary, booked=[*diary.booked, *(runs or ())])
        then = portions(forecast.on(runs[0].day), section, runs[0].day, forecast.railway) if runs else None
        plans.append(SectionPlan(section, then or standing[section], runs))
    return plans


def _cheapest(forecast: Forecast, section: Section, diary: Diary, start: date | None) -> list[Booking] | None:
    """From tomorrow, unless waiting until then would cost more runs or the road itself."""
    today = clock.today()
    keep_until = notice_horizon(today, forecast.railway.settings.book)
    later = propose(forecast, section, diary, start or today + timedelta(days=1), keep_until)
    if start or later == []:
        return later
    now = propose(forecast, section, diary, today, keep_until)
    return now if now is not None and (later is None or len(now) < len(later)) else later
