"""Running a course, and giving out its seats. Writers take turns, so no seat is given twice."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import (
    SEATED,
    UNDECIDED,
    PlaceNews,
    PlaceState,
    attended_enough,
    days_up_to,
    teaching_days,
    urgency,
)
from crewtrack.rules.certificates.schemes import ISSUING_ROLES
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.finding import LARGEST_COURSE
from crewtrack.services.certificates.holding import holdings
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.certificates.issuing import require_in_service
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, enter, strike_out
from crewtrack.services.staff._seats import (
    begin_absence,
    end_absence,
    has_a_place,
    has_a_seat,
    leaves_before_the_end,
    move_up,
    settle_places,
    tell,
)
from crewtrack.services.staff._seats import places_on as places_on
from crewtrack.services.staff._seats import set_state as set_state
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.courses import CourseRow, PlaceRow
from crewtrack.store.models.staff import Person

LONGEST_COURSE_DAYS = 180


class CourseDetails(NamedTuple):
    """What the organiser says of a course, apart from its name, days and seats."""

    venue: str = ""
    reporting_time: str = ""
    reference: str = ""
    on_sundays: bool = False
    holidays: Collection[date] = ()


class CourseEdit(NamedTuple):
    """A course as it is to be from now on."""

    name: str
    first_day: date
    last_day: date
    seats: int
    details: CourseDetails
    grades: Collection[Grade] = ()
    shares: Mapping[str, int] | None = None


def find_course(ctx: Context, number: int, *, or_cancelled: bool = False) -> CourseRow:
    ctx.require(Permission.READ)
    course = ctx.db.get(CourseRow, number)
    if course is None:
        raise NotFound(_("There is no such course."))
    if course.withdrawn_in and not or_cancelled:
        raise NotFound(_("The course is cancelled."))
    return course


def find_place(ctx: Context, number: int) -> PlaceRow:
    place = ctx.db.get(PlaceRow, number)
    if place is None or place.course.withdrawn_in:
        raise NotFound(_("There is no such place."))
    ctx.require(Permission.READ, place.person.lobby)
    return place


def is_organiser(ctx: Context, course: CourseRow) -> bool:
    actor = ctx.actor
    return actor.may(Permission.ISSUE_CERTIFICATES) and course.organiser.includes(actor.roles, actor.lobbies)


def require_organiser(ctx: Context, course: CourseRow) -> None:
    ctx.require(Permission.ISSUE_CERTIFICATES)
    if not is_organiser(ctx, course):
        office = " ".join([course.organiser_role.label, ", ".join(course.organiser_lobbies)]).strip()
        raise Forbidden(_("Only the organiser of this course may change it: %(office)s.", office=office))


@change
def add_course(
    ctx: Context,
    name: str,
    first_day: date,
    last_day: date,
    seats: int,
    grades: Collection[Grade] = (),
    renews: str | None = None,
    shares: Mapping[str, int] | None = None,
    details: CourseDetails | None = None,
) -> CourseRow:
    """Adds a course, with the asker's office as its organiser."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    course = CourseRow(
        renews=checks.code(renews, "renews") if renews else None,
        organiser_role=next(role for role in ISSUING_ROLES if role in ctx.actor.roles),
        organiser_lobbies=sorted(ctx.actor.lobbies or ()),
    )
    wanted = CourseEdit(name, first_day, last_day, seats, details or CourseDetails(), grades, shares)
    for column, value in _checked(ctx, wanted, seats_taken=0).items():
        setattr(course, column, value)
    course.entered_in = ctx.audit(Entry(Action.COURSE_ADDED, course.name, after=contents(ctx, course)))
    ctx.db.add(course)
    ctx.db.flush()
    return course


@change
def edit_course(
    ctx: Context, course: CourseRow, wanted: CourseEdit, reason: str, version: int | None = None
) -> bool:
    """Changes a course and keeps its places. Gives False if nothing differs."""
    require_organiser(ctx, find_course(ctx, course.id))
    columns = _checked(ctx, wanted, seats_taken=len(places_on(ctx, course, SEATED)))
    after = {column: value for column, value in columns.items() if value != getattr(course, column)}
    if not after:
        return False
    reason = checks.text(reason, "reason", longest=1000)
    edit(course, version)
    before = {column: getattr(course, column) for column in after}
    entry = ctx.audit(Entry(Action.COURSE_CHANGED, wanted.name, None, None, before, after, reason))
    for column, value in after.items():
        setattr(course, column, value)
    if after.keys() & {"first_day", "last_day", "on_sundays", "days_off"}:
        _require_results_still_fit(ctx, course)
    if after.keys() & {"first_day", "last_day"}:
        _move_places(ctx, course, reason, entry)
    move_up(ctx, course)
    return True


@change
def change_seats(ctx: Context, course: CourseRow, seats: int) -> None:
    require_organiser(ctx, find_course(ctx, course.id))
    before = {"seats": course.seats}
    course.seats = _checked_seats(seats, len(places_on(ctx, course, SEATED)))
    edit(course, None)
    ctx.audit(Entry(Action.COURSE_SEATS_CHANGED, course.name, before=before, after={"seats": seats}))
    move_up(ctx, course)


@change
def cancel_course(ctx: Context, course: CourseRow, reason: str) -> None:
    """Cancels a course and returns its places. It stays on the list, with the reason."""
    require_organiser(ctx, course)
    places = places_on(ctx, course, (*UNDECIDED, *SEATED))
    if any(place.results for place in places):
        raise Conflict(_("Results have been entered. Withdraw them before you cancel the course."))
    strike_out(ctx, course, reason, course.name)
    for place in places:
        set_state(ctx, place, PlaceState.RETURNED, reason, PlaceNews.CANCELLED)


@change
def nominate(ctx: Context, course: CourseRow, people: Sequence[Person]) -> list[PlaceRow]:
    """Nominates all these people or none. The organiser's own nominees get a free seat at once."""
    if not people:
        raise Invalid(_("Tick the people to nominate, or give a crew ID."))
    course = find_course(ctx, course.id)
    places = []
    for person in people:
        by_issuer = ctx.actor.may(Permission.ISSUE_CERTIFICATES, person.lobby.code)
        ctx.require(Permission.ISSUE_CERTIFICATES if by_issuer else Permission.KEEP_REGISTER, person.lobby)
        _require_eligible(ctx, course, person)
        place = PlaceRow(course_id=course.id, state=PlaceState.NOMINATED)
        enter(ctx, person, place, Action.PERSON_NOMINATED)
        ctx.db.flush()
        if by_issuer and is_organiser(ctx, course):
            _seat_or_list(ctx, place)
        places.append(place)
    return places


@change
def decide(ctx: Context, place: PlaceRow, state: PlaceState, reason: str | None = None) -> None:
    """The organiser accepts, returns or wait-lists a place. A lobby may return its own."""
    lobby = place.person.lobby
    if state is PlaceState.RETURNED and ctx.actor.may(Permission.KEEP_REGISTER, lobby.code):
        ctx.permit()
    else:
        require_organiser(ctx, place.course)
    if state not in next_states(place.state):
        raise Conflict(_("That place is now: %(state)s.", state=place.state.label))
    if state is PlaceState.ACCEPTED:
        _require_staying(place.course, place.person)
        if not has_a_seat(ctx, place.course):
            raise Conflict(_("Every seat is taken. Put them on the waiting list."))
    frees_a_seat = place.state is PlaceState.ACCEPTED
    set_state(ctx, place, state, checks.text(reason, "reason", longest=1000, required=False) or None)
    if frees_a_seat:
        move_up(ctx, place.course)


@change
def accept_all(ctx: Context, course: CourseRow) -> list[PlaceRow]:
    """Accepts every nomination, the most urgent first. Those beyond the seats go on the waiting list."""
    require_organiser(ctx, find_course(ctx, course.id))
    nominated = places_on(ctx, course, [PlaceState.NOMINATED])
    today = clock.today()
    nominees = holdings(ctx, today, Person.id.in_([place.person_id for place in nominated]))
    urgencies = {holding.member.id: urgency(holding, today) for holding in nominees}
    if not course.renews:
        nominated = sorted(nominated, key=lambda place: urgencies[place.person_id])
    for place in nominated:
        if leaves_before_the_end(place.person, course):
            set_state(ctx, place, PlaceState.RETURNED, PlaceNews.RETIRING.label, PlaceNews.RETIRING)
        else:
            _seat_or_list(ctx, place)
    return list(nominated)


def next_states(state: PlaceState) -> Sequence[PlaceState]:
    return {
        PlaceState.NOMINATED: (PlaceState.ACCEPTED, PlaceState.WAITING, PlaceState.RETURNED),
        PlaceState.WAITING: (PlaceState.ACCEPTED, PlaceState.RETURNED),
        PlaceState.ACCEPTED: (PlaceState.RETURNED,),
    }.get(state, ())


def _seat_or_list(ctx: Context, place: PlaceRow) -> None:
    set_state(ctx, place, PlaceState.ACCEPTED if has_a_seat(ctx, place.course) else PlaceState.WAITING)


def _require_eligible(ctx: Context, course: CourseRow, person: Person) -> None:
    require_in_service(person)
    _require_staying(course, person)
    if course.grades and person.grade not in course.grades:
        raise Invalid(_("%(name)s is not of a grade that this course is for.", name=person.name), "crew_id")
    if has_a_place(ctx, course, person):
        raise Conflict(_("%(name)s has a place on this course already.", name=person.name), "crew_id")


def _require_staying(course: CourseRow, person: Person) -> None:
    if leaves_before_the_end(person, course):
        raise Conflict(_("%(name)s retires before this course ends.", name=person.name), "crew_id")


def _move_places(ctx: Context, course: CourseRow, reason: str, entry: int) -> None:
    """Moves each person's absence to the course's new days, and tells them."""
    for place in places_on(ctx, course):
        if place.state in (PlaceState.ACCEPTED, PlaceState.PASSED, PlaceState.FAILED):
            end_absence(ctx, place, reason)
            begin_absence(ctx, place)
        if place.state in (*UNDECIDED, PlaceState.ACCEPTED):
            tell(ctx, place, PlaceNews.MOVED, entry)
        settle_places(ctx, place.person)


def _require_results_still_fit(ctx: Context, course: CourseRow) -> None:
    least = certificate_settings(ctx).least_attendance
    days = course.teaching_days
    for place in places_on(ctx, course, SEATED):
        for result in place.results:
            attended = min(result.days_attended, days_up_to(days, result.tested_on))
            is_short = result.result is PlaceState.PASSED and not attended_enough(attended, len(days), least)
            if result.tested_on < course.first_day or is_short:
                message = _(
                    "The result of %(name)s does not fit these days. Withdraw that result first.",
                    name=place.person.name,
                )
                raise Conflict(message, "first_day")


def _checked(ctx: Context, wanted: CourseEdit, seats_taken: int) -> dict[str, object]:
    """The course's columns, by name."""
    first_day = checks.day(wanted.first_day, "first_day")
    last_day = checks.day(wanted.last_day, "last_day")
    details = wanted.details
    if not 0 <= (last_day - first_day).days < LONGEST_COURSE_DAYS:
        raise Invalid(_("A course lasts from 1 to %(most)s days.", most=LONGEST_COURSE_DAYS), "last_day")
    for day in details.holidays:
        if not first_day <= day <= last_day:
            raise Invalid(_("%(day)s is not during the course.", day=show_date(day)), "holidays")
    if not teaching_days(first_day, last_day, details.holidays, on_sundays=details.on_sundays):
        raise Invalid(_("The course needs at least one teaching day."), "holidays")
    return {
        "name": checks.text(wanted.name, "name", longest=120),
        "first_day": first_day,
        "last_day": last_day,
        "seats": _checked_seats(wanted.seats, seats_taken),
        "grades": sorted(wanted.grades),
        "shares": {find_lobby(ctx, code).code: number for code, number in (wanted.shares or {}).items()},
        "venue": checks.text(details.venue, "venue", required=False),
        "reporting_time": checks.text(details.reporting_time, "reporting_time", longest=60, required=False),
        "reference": checks.text(details.reference, "reference", longest=60, required=False),
        "on_sundays": details.on_sundays,
        "days_off": sorted({day.isoformat() for day in details.holidays}),
    }


def _checked_seats(seats: int, taken: int) -> int:
    least = max(1, taken)
    if not least <= seats <= LARGEST_COURSE:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=least, high=LARGEST_COURSE), "seats")
    return seats
