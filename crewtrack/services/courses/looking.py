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
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.rules.other_tests import governing
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_cases import Case
from crewtrack.services.certificates.holding import holdings, visible_holdings
from crewtrack.services.context import Context
from crewtrack.services.courses.places import places_on
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.other_tests import believed_tests
from crewtrack.services.staff.contacts import contacts_where
from crewtrack.services.staff.people import in_service
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.findings import unanswered_fail
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.courses import CourseRow, PlaceNotice, PlaceRow, ResultRow
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Person

_SUGGESTED_WITHIN = timedelta(183)
_LOOKING_BACK = timedelta(183)
_MOST_SUGGESTED = 40


class Offered(NamedTuple):
    """A course, with how many seats are taken and how many places are undecided."""

    course: CourseRow
    taken: int
    undecided: int


class Nominee(NamedTuple):
    """A person, with the last day of the certificate or test that a course would renew."""

    member: Member
    due_on: date | None
    is_on_extension: bool = False
    is_barred: bool = False


def calendar(ctx: Context, since: date = date.min, *, with_cancelled: bool = False) -> list[Offered]:
    """The courses with their counts of places, earliest first. Checks no permission: it names nobody."""
    by_state = (PlaceRow.course_id, PlaceRow.state)
    counted = ctx.db.execute(select(*by_state, func.count()).group_by(*by_state))
    counts = Counter({(course, state): count for course, state, count in counted})
    query = select(CourseRow).where(CourseRow.last_day >= since)
    if not with_cancelled:
        query = query.where(CourseRow.in_force())
    return [
        Offered(
            course,
            taken=sum(counts[course.id, state] for state in SEATED),
            undecided=sum(counts[course.id, state] for state in UNDECIDED),
        )
        for course in ctx.db.scalars(query.order_by(CourseRow.first_day, CourseRow.id))
    ]


def visible_places(
    ctx: Context, course: CourseRow, states: Sequence[PlaceState] = tuple(PlaceState)
) -> list[PlaceRow]:
    return [
        place
        for place in places_on(ctx, course, states)
        if ctx.actor.may(Permission.READ, place.person.lobby.code)
    ]


def certificates_from(ctx: Context, course: CourseRow) -> Sequence[int]:
    """The IDs of the certificates in force from this course that the asker may see."""
    issued = [place.results[-1].certificate_id for place in visible_places(ctx, course, [PlaceState.PASSED])]
    query = select(Certificate.id).where(Certificate.id.in_(issued), Certificate.in_force())
    return ctx.db.scalars(query.order_by(Certificate.id)).all()


def suggested(ctx: Context, course: CourseRow) -> list[Nominee]:
    """Whom to nominate, the most urgent first: those due within six months who have no such place."""
    today = clock.today()
    horizon = course.last_day + _SUGGESTED_WITHIN
    alike = select(PlaceRow.person_id).join(CourseRow).where(CourseRow.renews == course.renews)
    is_pending = PlaceRow.state.in_((*UNDECIDED, PlaceState.ACCEPTED)) & (CourseRow.last_day >= today)
    is_on_this_one = (PlaceRow.course_id == course.id) & (PlaceRow.state != PlaceState.RETURNED)
    left_out = set(ctx.db.scalars(alike.where(is_pending | is_on_this_one)))
    left_out.update(ctx.db.scalars(select(Person.id).where(Person.retired_on < course.last_day)))
    people = [
        holding
        for holding in visible_holdings(ctx, today)
        if holding.member.id not in left_out and (not course.grades or holding.member.grade in course.grades)
    ]
    if course.renews is None:
        due = [holding for holding in people if holding.is_due(today, horizon)]
        due.sort(key=lambda holding: urgency(holding, today))
        return [_as_nominee(holding, today) for holding in due[:_MOST_SUGGESTED]]
    tests = believed_tests(ctx, in_service(today))
    found = [
        Nominee(holding.member, test.due_date)
        for holding in people
        for test in governing(tests[holding.member.id], (), today)
        if test.test == course.renews and test.is_overdue(horizon)
    ]
    return sorted(found, key=lambda nominee: nominee.due_on or date.min)[:_MOST_SUGGESTED]


def expiries(ctx: Context, course: CourseRow, people: Sequence[int]) -> dict[int, Nominee]:
    """By person, the last day of the certificate or test that the course renews. Checks no permission."""
    today = clock.today()
    who = Person.id.in_(people)
    found = {holding.member.id: _as_nominee(holding, today) for holding in holdings(ctx, today, who)}
    if course.renews:
        tests = believed_tests(ctx, who)
        for person_id, nominee in found.items():
            due = (
                test.due_date for test in governing(tests[person_id], (), today) if test.test == course.renews
            )
            found[person_id] = Nominee(nominee.member, next(due, None))
    return found


def _as_nominee(holding: Holding, today: date) -> Nominee:
    return Nominee(
        holding.member, holding.expiry(today), holding.is_on_extension(today), holding.is_barred(today)
    )


def clashes(ctx: Context, course: CourseRow, people: Sequence[int]) -> Mapping[int, list[str]]:
    """Each person's other absences and booked runs on the course's days. Checks no permission."""
    who = Person.id.in_(people)
    found: dict[int, list[str]] = defaultdict(list)
    own = {place.absence_id for place in places_on(ctx, course)}
    for key, absences in absences_where(ctx, who).items():
        during = (
            absence
            for absence in absences
            if absence.first_day <= course.last_day and course.first_day <= (absence.last_day or date.max)
        )
        found[key] += [absence.describe() for absence in during if absence.id not in own]
    days = BookingRow.day.between(course.first_day, course.last_day)
    for key, runs in bookings_by_person(ctx.db, ctx.routes, who, days, in_state(BookingState.BOOKED)).items():
        found[key].append(_("Booked for %(day)s", day=show_date(runs[0].day)))
    return found


def year_of_demand(ctx: Context) -> list[MonthsDemand]:
    """The certificates that end in each of the next twelve months, against the seats on offer."""
    today = clock.today()
    seats = [
        Seats(course.first_day, course.last_day, course.grades, course.seats, course.seats - taken)
        for course, taken, _undecided in calendar(ctx, today.replace(day=1))
        if not course.renews
    ]
    accepted = (
        select(PlaceRow.person_id, func.min(CourseRow.last_day)).join(CourseRow).group_by(PlaceRow.person_id)
    )
    seated = ctx.db.execute(accepted.where(PlaceRow.state == PlaceState.ACCEPTED, CourseRow.renews.is_(None)))
    return demand(visible_holdings(ctx, today), dict(seated.all()), seats, today)


def course_chances(ctx: Context, case: Case) -> list[str]:
    """A line for each course that the holder could have joined in the six months before expiry (C9)."""
    expiry = case.validity.expiry(case.row.requested_on - timedelta(1))
    own = {
        place.course_id: place
        for place in ctx.db.scalars(
            select(PlaceRow).filter_by(person_id=case.holder.id).order_by(PlaceRow.id)
        )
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
    """The places with a fail that no pass has followed."""
    ctx.require(Permission.READ)
    found = ctx.db.scalars(
        select(PlaceRow).join(ResultRow).where(unanswered_fail(clock.today())).order_by(PlaceRow.id)
    )
    return [place for place in found.unique() if ctx.actor.may(Permission.READ, place.person.lobby.code)]


def results_of(ctx: Context, person: Person) -> list[tuple[ResultRow, CourseRow]]:
    """Every result of the person on any course, the latest first."""
    ctx.require_or_self(Permission.READ, person)
    query = select(ResultRow, CourseRow).join(PlaceRow, PlaceRow.id == ResultRow.place_id).join(CourseRow)
    theirs = query.where(ResultRow.person_id == person.id, ResultRow.in_force())
    found = ctx.db.execute(theirs.order_by(ResultRow.tested_on.desc(), ResultRow.id.desc()))
    return [(result, course) for result, course in found]


def certificates_by_id(ctx: Context, places: Sequence[PlaceRow]) -> dict[int, Certificate]:
    """The certificates that these places' passes issued, withdrawn ones too."""
    issued = [result.certificate_id for place in places for result in place.results]
    return {row.id: row for row in ctx.db.scalars(select(Certificate).where(Certificate.id.in_(issued)))}


def why_returned(ctx: Context, course: CourseRow) -> dict[int, str]:
    """By place, the reason given for the latest change to it."""
    query = (
        select(PlaceNotice.place_id, AuditEntry.reason)
        .join(AuditEntry)
        .join(PlaceRow, PlaceRow.id == PlaceNotice.place_id)
    )
    found = ctx.db.execute(query.where(PlaceRow.course_id == course.id).order_by(PlaceNotice.id))
    return {place_id: reason or "" for place_id, reason in found}


def cancellation(ctx: Context, course: CourseRow) -> AuditEntry | None:
    """Who cancelled the course, when and why."""
    return ctx.db.get(AuditEntry, course.withdrawn_in) if course.withdrawn_in else None


def other_ids(ctx: Context, people: Sequence[Person]) -> dict[str, list[str]]:
    """By crew ID, the PF number and HRMS ID by which a results sheet may name the person."""
    contacts = contacts_where(ctx, Person.id.in_([person.id for person in people]))
    kinds = (ContactKind.PF_NUMBER, ContactKind.HRMS_ID)
    return {
        person.crew_id: [value for kind, value in contacts[person.id].items() if kind in kinds]
        for person in people
    }
