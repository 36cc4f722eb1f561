"""Courses as people read them: the calendar, whom to nominate, clashes, fails, and demand."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.courses import (
    SEATED,
    UNDECIDED,
    MonthsDemand,
    PlaceState,
    Seats,
    demand,
    urgency,
)
from crewtrack.rules.dates import show_date
from crewtrack.rules.other_tests import governing
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_cases import Case
from crewtrack.services.certificates.holding import visible_holdings
from crewtrack.services.context import Context
from crewtrack.services.courses.places import places_on
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.other_tests import believed_tests
from crewtrack.services.staff.people import in_service
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.findings import unanswered_fail
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.courses import CourseRow, PlaceRow, ResultRow
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Person

_SUGGESTED_WITHIN = timedelta(183)
_LOOKING_BACK = timedelta(183)
_MOST_SUGGESTED = 40


class Offered(NamedTuple):
    course: CourseRow
    taken: int
    undecided: int


class Nominee(NamedTuple):
    member: Member
    due_on: date | None
    is_on_extension: bool = False


def calendar(ctx: Context, since: date = date.min) -> list[Offered]:
    """Earliest first. Checks no permission: it names nobody."""
    counted = select(PlaceRow.course_id, PlaceRow.state, func.count()).group_by(
        PlaceRow.course_id, PlaceRow.state
    )
    counts = Counter({(course, state): count for course, state, count in ctx.db.execute(counted)})
    query = select(CourseRow).where(CourseRow.in_force(), CourseRow.last_day >= since)
    return [
        Offered(one, *(sum(counts[one.id, state] for state in states) for states in (SEATED, UNDECIDED)))
        for one in ctx.db.scalars(query.order_by(CourseRow.first_day, CourseRow.id))
    ]


def visible_places(
    ctx: Context, course: CourseRow, states: Sequence[PlaceState] = tuple(PlaceState)
) -> list[PlaceRow]:
    return [
        one for one in places_on(ctx, course, states) if ctx.actor.may(Permission.READ, one.person.lobby.code)
    ]


def certificates_from(ctx: Context, course: CourseRow) -> Sequence[int]:
    """The numbers of those in force that the asker may see."""
    issued = [one.results[-1].certificate_id for one in visible_places(ctx, course, [PlaceState.PASSED])]
    query = select(Certificate.id).where(Certificate.id.in_(issued), Certificate.in_force())
    return ctx.db.scalars(query.order_by(Certificate.id)).all()


def suggested(ctx: Context, course: CourseRow) -> list[Nominee]:
    """Those due within six months of it who have no place on one like it, the most urgent first."""
    today = clock.today()
    horizon = course.last_day + _SUGGESTED_WITHIN
    alike = select(PlaceRow.person_id).join(CourseRow).where(CourseRow.renews == course.renews)
    pending = PlaceRow.state.in_((*UNDECIDED, PlaceState.ACCEPTED)) | (
        PlaceRow.course_id == course.id
    ) & PlaceRow.state.in_(SEATED)
    placed = set(ctx.db.scalars(alike.where(pending)))
    people = [
        one
        for one in visible_holdings(ctx, today)
        if one.member.id not in placed and (not course.grades or one.member.grade in course.grades)
    ]
    if course.renews is None:
        due = sorted(
            (one for one in people if one.is_due(today, horizon)), key=lambda one: urgency(one, today)
        )
        return [
            Nominee(one.member, one.expiry(today), one.is_on_extension(today))
            for one in due[:_MOST_SUGGESTED]
        ]
    tests = believed_tests(ctx, in_service(today))
    found = [
        Nominee(one.member, test.due_date)
        for one in people
        for test in governing(tests[one.member.id], (), today)
        if test.test == course.renews and test.is_overdue(horizon)
    ]
    return sorted(found, key=lambda one: one.due_on or date.min)[:_MOST_SUGGESTED]


def clashes(ctx: Context, course: CourseRow, people: Sequence[int]) -> Mapping[int, list[str]]:
    """By person: their other absences and booked runs on its days. Checks no permission."""
    who = Person.id.in_(people)
    found: dict[int, list[str]] = defaultdict(list)
    own = {place.absence_id for place in places_on(ctx, course)}
    for key, absences in absences_where(ctx, who).items():
        during = (
            one
            for one in absences
            if one.first_day <= course.last_day and course.first_day <= (one.last_day or date.max)
        )
        found[key] += [one.describe() for one in during if one.id not in own]
    days = BookingRow.day.between(course.first_day, course.last_day)
    for key, runs in bookings_by_person(ctx.db, ctx.routes, who, days, in_state(BookingState.BOOKED)).items():
        found[key].append(_("Booked for %(day)s", day=show_date(runs[0].day)))
    return found


def year_of_demand(ctx: Context) -> list[MonthsDemand]:
    today = clock.today()
    offered = [one for one in calendar(ctx, today.replace(day=1)) if not one.course.renews]
    seats = [
        Seats(one.first_day, one.last_day, one.grades, one.seats, one.seats - taken)
        for one, taken, _others in offered
    ]
    accepted = (
        select(PlaceRow.person_id, func.min(CourseRow.last_day)).join(CourseRow).group_by(PlaceRow.person_id)
    )
    seated = ctx.db.execute(accepted.where(PlaceRow.state == PlaceState.ACCEPTED, CourseRow.renews.is_(None)))
    return demand(visible_holdings(ctx, today), dict(seated.all()), seats, today)


def course_chances(ctx: Context, case: Case) -> list[str]:
    """C9: for an extension's signers, each course for the grade in the six months before the expiry."""
    expiry = case.validity.expiry(case.row.requested_on - timedelta(1))
    own = {
        one.course_id: one
        for one in ctx.db.scalars(select(PlaceRow).filter_by(person_id=case.holder.id).order_by(PlaceRow.id))
    }
    lines = []
    for course, taken, _undecided in calendar(ctx, expiry - _LOOKING_BACK):
        if (
            not course.renews
            and course.last_day <= expiry
            and (not course.grades or case.row.grade in course.grades)
        ):
            seats = (
                _("Full.")
                if taken >= course.seats
                else _("Seats not taken: %(count)s.", count=course.seats - taken)
            )
            theirs = own[course.id].state.label if course.id in own else _("Not nominated")
            lines.append(f"{course.name}, {show_date(course.first_day)}: {seats} {theirs}.")
    return lines or [
        _("No course for this grade is on record in the six months up to %(day)s.", day=show_date(expiry))
    ]


def standing_failures(ctx: Context) -> list[PlaceRow]:
    ctx.require(Permission.READ)
    found = ctx.db.scalars(
        select(PlaceRow).join(ResultRow).where(unanswered_fail(clock.today())).order_by(PlaceRow.id)
    )
    return [one for one in found.unique() if ctx.actor.may(Permission.READ, one.person.lobby.code)]
