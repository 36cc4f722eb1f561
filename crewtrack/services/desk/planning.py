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
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.road.standing import Rostered, memories_on
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.staff import Person

MOST_PEOPLE = 30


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
    ahead, diary = forecasts(ctx, people), diaries(ctx, list(wanted))
    named = {person.id: sections for person, sections in wanted.items()}
    return [
        _plan(one, named[one.member.id] or one.sections, ahead[one.member.id], diary[one.member.id], start)
        for one in people
    ]


def require_bookable(ctx: Context, person: Person) -> None:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    if not person.grade.is_running:
        raise Invalid(_("%(name)s is station staff, who make no runs.", name=person.name))


def diaries(ctx: Context, people: Sequence[Person]) -> dict[int, Diary]:
    who = Person.id.in_([person.id for person in people])
    absences = absences_where(ctx, who)
    booked = bookings_by_person(ctx.db, ctx.routes, who, in_state(BookingState.BOOKED))
    return {one.id: Diary(absences[one.id], booked.get(one.id, ()), one.retired_on) for one in people}


def _plan(
    person: Rostered, sections: Sequence[Section], forecast: Forecast, diary: Diary, start: date | None
) -> Plan:
    today = clock.today()
    standing = {section: portions(person.memory, section, today, forecast.railway) for section in sections}
    # Only bookings still ahead count as made: one whose day has passed may have been missed.
    filling = replace(diary, booked=[booking for booking in diary.booked if booking.day >= today])
    plans = []
    # A road that one run can still save comes before those that are lost already.
    for section in sorted(sections, key=lambda one: not any(p.verdict.expiring for p in standing[one])):
        runs = _cheapest(forecast, section, filling, start)
        filling = replace(filling, booked=[*filling.booked, *(runs or ())])
        then = portions(forecast.on(runs[0].day), section, runs[0].day, forecast.railway) if runs else None
        plans.append(SectionPlan(section, then or standing[section], runs))
    return Plan(person, diary, plans)


def _cheapest(forecast: Forecast, section: Section, diary: Diary, start: date | None) -> list[Booking] | None:
    """From tomorrow, unless waiting until then would cost more runs or the road itself."""
    today = clock.today()
    keep_until = notice_horizon(today)
    later = propose(forecast, section, diary, start or today + timedelta(days=1), keep_until)
    if start or later == []:
        return later
    now = propose(forecast, section, diary, today, keep_until)
    return now if now is not None and (later is None or len(now) < len(later)) else later
