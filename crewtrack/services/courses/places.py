"""Holding a course, and giving out its seats. Writers take turns, so no seat is given twice."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from sqlalchemy import select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.courses import SEATED, UNDECIDED, PlaceState
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.finding import LARGEST_COURSE
from crewtrack.services.certificates.issuing import require_in_service
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, enter, strike_out
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.transactions import change
from crewtrack.store.models.courses import CourseRow, PlaceRow
from crewtrack.store.models.desk import AbsenceRow
from crewtrack.store.models.staff import Person

LONGEST_COURSE_DAYS = 180


def find_course(ctx: Context, number: int) -> CourseRow:
    ctx.require(Permission.READ)
    course = ctx.db.get(CourseRow, number)
    if course is None or course.withdrawn_in:
        raise NotFound(_("There is no such course."))
    return course


def find_place(ctx: Context, number: int) -> PlaceRow:
    place = ctx.db.get(PlaceRow, number)
    if place is None or place.course.withdrawn_in:
        raise NotFound(_("There is no such place."))
    ctx.require(Permission.READ, place.person.lobby)
    return place


def places_on(
    ctx: Context, course: CourseRow, states: Collection[PlaceState] = tuple(PlaceState)
) -> Sequence[PlaceRow]:
    """In the order of nomination, of every lobby. Checks no permission."""
    query = select(PlaceRow).filter_by(course_id=course.id).where(PlaceRow.state.in_(states))
    return ctx.db.scalars(query.order_by(PlaceRow.id)).all()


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
) -> CourseRow:
    ctx.require(Permission.ISSUE_CERTIFICATES)
    if (
        not 0
        <= (checks.day(last_day, "last_day") - checks.day(first_day, "first_day")).days
        < LONGEST_COURSE_DAYS
    ):
        raise Invalid(_("A course lasts from 1 to %(most)s days.", most=LONGEST_COURSE_DAYS), "last_day")
    course = CourseRow(
        name=checks.text(name, "name", longest=120),
        first_day=first_day,
        last_day=last_day,
        seats=_checked_seats(seats, 1),
        grades=sorted(grades),
        renews=checks.code(renews, "renews") if renews else None,
        shares={find_lobby(ctx, code).code: number for code, number in (shares or {}).items()},
    )
    course.entered_in = ctx.audit(Entry(N_("Added a course"), course.name, after=contents(ctx, course)))
    ctx.db.add(course)
    ctx.db.flush()
    return course


@change
def change_seats(ctx: Context, course: CourseRow, seats: int) -> None:
    ctx.require(Permission.ISSUE_CERTIFICATES)
    before = course.seats
    course.seats = _checked_seats(seats, max(1, len(places_on(ctx, course, SEATED))))
    ctx.audit(
        Entry(N_("Changed a course's seats"), course.name, before={"seats": before}, after={"seats": seats})
    )
    _move_up(ctx, course)


@change
def cancel_course(ctx: Context, course: CourseRow, reason: str) -> None:
    ctx.require(Permission.ISSUE_CERTIFICATES)
    places = places_on(ctx, course, (*UNDECIDED, *SEATED))
    if any(place.results for place in places):
        raise Conflict(_("Results have been entered, so the course stays on record."))
    strike_out(ctx, course, reason, course.name)
    for place in places:
        ctx.require(Permission.ISSUE_CERTIFICATES, place.person.lobby)
        set_state(ctx, place, PlaceState.RETURNED, reason)


@change
def nominate(ctx: Context, course: CourseRow, people: Sequence[Person]) -> list[PlaceRow]:
    """All or none. The institute's own nominees are accepted at once, while a seat is free."""
    if not people:
        raise Invalid(_("Tick the people to nominate, or give a crew ID."))
    course = find_course(ctx, course.id)
    places = []
    for person in people:
        by_institute = ctx.actor.may(Permission.ISSUE_CERTIFICATES, person.lobby.code)
        ctx.require(Permission.ISSUE_CERTIFICATES if by_institute else Permission.KEEP_REGISTER, person.lobby)
        require_in_service(person)
        if course.grades and person.grade not in course.grades:
            raise Invalid(
                _("%(name)s is not of a grade that this course is for.", name=person.name), "crew_id"
            )
        if any(one.person_id == person.id for one in places_on(ctx, course, (*UNDECIDED, *SEATED))):
            raise Conflict(_("%(name)s has a place on this course already.", name=person.name), "crew_id")
        place = enter(
            ctx,
            person,
            PlaceRow(course_id=course.id, state=PlaceState.NOMINATED),
            N_("Nominated for a course"),
        )
        ctx.db.flush()
        if by_institute:
            set_state(ctx, place, PlaceState.ACCEPTED if _has_a_seat(ctx, course) else PlaceState.WAITING)
        places.append(place)
    return places


@change
def decide(ctx: Context, place: PlaceRow, state: PlaceState) -> None:
    """The institute accepts, returns or puts on the waiting list. The lobby may give its own place back."""
    lobby = place.person.lobby
    gives_back = state is PlaceState.RETURNED and ctx.actor.may(Permission.KEEP_REGISTER, lobby.code)
    ctx.require(Permission.KEEP_REGISTER if gives_back else Permission.ISSUE_CERTIFICATES, lobby)
    if state not in next_states(place.state):
        raise Conflict(_("That place is now: %(state)s.", state=place.state.label))
    if state is PlaceState.ACCEPTED and not _has_a_seat(ctx, place.course):
        raise Conflict(_("Every seat is taken. Put them on the waiting list."))
    frees_a_seat = place.state is PlaceState.ACCEPTED
    set_state(ctx, place, state)
    if frees_a_seat:
        _move_up(ctx, place.course)


def next_states(state: PlaceState) -> Sequence[PlaceState]:
    return {
        PlaceState.NOMINATED: (PlaceState.ACCEPTED, PlaceState.WAITING, PlaceState.RETURNED),
        PlaceState.WAITING: (PlaceState.ACCEPTED, PlaceState.RETURNED),
        PlaceState.ACCEPTED: (PlaceState.RETURNED,),
    }.get(state, ())


def set_state(ctx: Context, place: PlaceRow, state: PlaceState, reason: str | None = None) -> None:
    """An accepted place is an absence for the course's days. The caller has checked the permission."""
    person = place.person
    course = place.course
    before, after = ({"name": course.name, "state": one} for one in (place.state, state))
    ctx.audit(
        Entry(
            N_("Changed a place on a course"),
            person.crew_id,
            person,
            before=before,
            after=after,
            reason=reason,
        )
    )
    place.state, absence = state, ctx.db.get(AbsenceRow, place.absence_id) if place.absence_id else None
    if state is PlaceState.ACCEPTED:
        absence = AbsenceRow(kind=AbsenceKind.TRAINING, first_day=course.first_day, last_day=course.last_day)
        enter(ctx, person, absence, N_("Recorded an absence"))
        ctx.db.flush()
        place.absence_id = absence.id
    elif absence and not absence.withdrawn_in and state in (PlaceState.RETURNED, PlaceState.ABSENT):
        strike_out(ctx, absence, state.label, person.crew_id, person)


def _has_a_seat(ctx: Context, course: CourseRow) -> bool:
    return len(places_on(ctx, course, SEATED)) < course.seats


def _move_up(ctx: Context, course: CourseRow) -> None:
    for place in places_on(ctx, course, [PlaceState.WAITING]):
        if _has_a_seat(ctx, course) and not place.person.left_on:
            set_state(ctx, place, PlaceState.ACCEPTED)


def _checked_seats(seats: int, least: int) -> int:
    if not least <= seats <= LARGEST_COURSE:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=least, high=LARGEST_COURSE), "seats")
    return seats
