"""Drawing up the runs to book, for the supervisor to adjust."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import notice_horizon
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.network import Section
from crewtrack.rules.planning import Diary, propose
from crewtrack.rules.trains.itineraries import Itinerary, Learner, Planner
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk._learners import learners as learners
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.desk.travelling import lobby_planner
from crewtrack.services.standing import Rostered, memories_on
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.staff import Person

MOST_PEOPLE = 30
_PLANNED_AHEAD = timedelta(days=45)


class SectionPlan(NamedTuple):
    section: Section
    portions: Sequence[Portion]  # as they will stand on the day of the first run
    runs: Sequence[Booking] | None  # none: there are not enough free days
    reason: str = ""  # why the timetable's trains gave no runs, where that is known


class Plan(NamedTuple):
    person: Rostered
    diary: Diary
    sections: Sequence[SectionPlan]


def draw_up(
    ctx: Context, wanted: Mapping[Person, Sequence[Section]], start: date | None = None
) -> list[Plan]:
    """The runs to propose for each person. With no section named, those of their whole roster."""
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
        for lobby in {person.lobby for person in wanted}
    }
    plans = []
    for rostered, learner in zip(people, learners(ctx, people), strict=True):
        lobby, sections = named[rostered.member.id]
        learner = learner._replace(sections=sections or rostered.sections)
        plans.append(Plan(rostered, diary[rostered.member.id], _sections(learner, planners[lobby], start)))
    return plans


def require_bookable(ctx: Context, person: Person) -> None:
    """Refuses station staff, and a user who does not keep the person's register."""
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    if not person.grade.is_running:
        raise Invalid(_("%(name)s is station staff, who make no runs.", name=person.name))


def diaries(ctx: Context, people: Sequence[Person]) -> dict[int, Diary]:
    """The absences and open bookings of each of these people, by their number."""
    who = Person.id.in_([person.id for person in people])
    absences = absences_where(ctx, who)
    booked = bookings_by_person(ctx.db, ctx.routes, who, in_state(BookingState.BOOKED))
    return {
        person.id: Diary(absences[person.id], booked.get(person.id, ()), person.retired_on)
        for person in people
    }


def _sections(person: Learner, planner: Planner | None, start: date | None) -> list[SectionPlan]:
    """Runs on the timetable's trains, and by days alone for a section that those do not serve."""
    today = clock.today()
    forecast = person.forecast
    now = {
        section: portions(forecast.memory, section, today, forecast.railway) for section in person.sections
    }
    on_trains = Itinerary(person.member, [], {section.name: "" for section in person.sections})
    if planner:
        planner.keep_until = notice_horizon(today, forecast.railway.settings.book)
        on_trains = planner.plan(person)
    diary = replace(person.diary, booked=[*person.diary.booked, *on_trains.runs])
    plans = []
    # A road that one run can still save comes before those that are lost already.
    for section in sorted(now, key=lambda section: not any(part.verdict.expiring for part in now[section])):
        runs: list[Booking] | None = [run for run in on_trains.runs if run.section == section.name]
        if section.name in on_trains.unplanned:
            if planner is None or planner.lacks_trains_for(person, section):
                runs = _cheapest(forecast, section, diary, start)
                diary = replace(diary, booked=[*diary.booked, *(runs or ())])
            else:
                runs = runs or None
        then = portions(forecast.on(runs[0].day), section, runs[0].day, forecast.railway) if runs else None
        plans.append(
            SectionPlan(section, then or now[section], runs, on_trains.unplanned.get(section.name, ""))
        )
    return plans


def _cheapest(forecast: Forecast, section: Section, diary: Diary, start: date | None) -> list[Booking] | None:
    """Runs from tomorrow, unless waiting until then would cost more runs or the road itself."""
    today = clock.today()
    keep_until = notice_horizon(today, forecast.railway.settings.book)
    later = propose(forecast, section, diary, start or today + timedelta(days=1), keep_until)
    if start or later == []:
        return later
    now = propose(forecast, section, diary, today, keep_until)
    return now if now is not None and (later is None or len(now) < len(later)) else later
