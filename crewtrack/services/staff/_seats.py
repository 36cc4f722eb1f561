"""Moving a person's place on a course from one state to the next (C9).

It sits below the other course services because a retirement or a new certificate also frees a seat.
Nothing here checks a permission: the caller has done that.
"""

from collections.abc import Collection, Sequence
from datetime import timedelta

from sqlalchemy import select

from crewtrack import clock
from crewtrack.rules.certificates.courses import RESULTS, SEATED, UNDECIDED, PlaceNews, PlaceState
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import enter, strike_out
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.courses import CourseRow, PlaceNotice, PlaceRow
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow
from crewtrack.store.models.staff import Person

# A pass takes the place of a course if it was this recent, and lasts this long beyond the course.
_HALF_A_YEAR = timedelta(days=183)
_FREED = (PlaceNews.RETIRING, PlaceNews.PASSED_ELSEWHERE)
_NEWS_OF = {
    PlaceState.ACCEPTED: PlaceNews.ACCEPTED,
    PlaceState.WAITING: PlaceNews.WAITING,
    PlaceState.RETURNED: PlaceNews.RETURNED,
}


def places_on(
    ctx: Context, course: CourseRow, states: Collection[PlaceState] = tuple(PlaceState)
) -> Sequence[PlaceRow]:
    """The places on a course from every lobby, in the order of nomination."""
    query = select(PlaceRow).filter_by(course_id=course.id).where(PlaceRow.state.in_(states))
    return ctx.db.scalars(query.order_by(PlaceRow.id)).all()


def has_a_seat(ctx: Context, course: CourseRow) -> bool:
    return len(places_on(ctx, course, SEATED)) < course.seats


def has_a_place(ctx: Context, course: CourseRow, person: Person) -> bool:
    return any(place.person_id == person.id for place in places_on(ctx, course, (*UNDECIDED, *SEATED)))


def leaves_before_the_end(person: Person, course: CourseRow) -> bool:
    retires_first = person.retired_on is not None and person.retired_on < course.last_day
    return retires_first or person.withdrawn_in is not None


def set_state(
    ctx: Context, place: PlaceRow, state: PlaceState, reason: str | None = None, news: PlaceNews | None = None
) -> None:
    """Changes a place's state, with its absence and a notice to those concerned."""
    person = place.person
    before = {"name": place.course.name, "state": place.state}
    after = {"name": place.course.name, "state": state}
    entry = ctx.audit(Entry(Action.PLACE_CHANGED, person.crew_id, person, None, before, after, reason))
    if state in _NEWS_OF and place.state not in RESULTS:
        tell(ctx, place, news or _NEWS_OF[state], entry)
    was_away = place.state in (PlaceState.ACCEPTED, PlaceState.PASSED, PlaceState.FAILED)
    place.state = state
    if state not in SEATED or state is PlaceState.ABSENT:
        end_absence(ctx, place, reason or state.label)
    elif not was_away:
        begin_absence(ctx, place)


def tell(ctx: Context, place: PlaceRow, news: PlaceNews, entry: int) -> None:
    ctx.db.add(PlaceNotice(place_id=place.id, news=news, state_before=place.state, entered_in=entry))


def begin_absence(ctx: Context, place: PlaceRow) -> None:
    """Records the person as away on training for the course's days."""
    course = place.course
    absence = AbsenceRow(kind=AbsenceKind.TRAINING, first_day=course.first_day, last_day=course.last_day)
    enter(ctx, place.person, absence, Action.ABSENCE_RECORDED)
    ctx.db.flush()
    place.absence_id = absence.id


def end_absence(ctx: Context, place: PlaceRow, reason: str) -> None:
    absence = ctx.db.get(AbsenceRow, place.absence_id) if place.absence_id else None
    if absence and not absence.withdrawn_in:
        strike_out(ctx, absence, reason, place.person.crew_id, place.person)


def move_up(ctx: Context, course: CourseRow) -> None:
    """Gives free seats to the waiting list, which does not move once the course has begun."""
    if course.first_day <= clock.today():
        return
    for place in places_on(ctx, course, [PlaceState.WAITING]):
        if has_a_seat(ctx, course) and not leaves_before_the_end(place.person, course):
            set_state(ctx, place, PlaceState.ACCEPTED)


def settle_places(ctx: Context, person: Person) -> None:
    """Frees the seats that the person no longer needs, and gives back those that were freed by mistake.

    Call it when their retirement, certificates or passes have changed.
    """
    today = clock.today()
    not_over = CourseRow.in_force() & (CourseRow.last_day >= today)
    query = select(PlaceRow.id).join(CourseRow).where(PlaceRow.person_id == person.id, not_over)
    for number in ctx.db.scalars(query.order_by(PlaceRow.id)).all():
        place = ctx.db.get_one(PlaceRow, number)
        cause = _why_not_needed(ctx, place)
        if cause is None:
            _give_back(ctx, place)
        elif place.state in (*UNDECIDED, PlaceState.ACCEPTED) and not _is_attending(place):
            set_state(ctx, place, PlaceState.RETURNED, cause.label, cause)
            move_up(ctx, place.course)


def _is_attending(place: PlaceRow) -> bool:
    """Once a course is under way, only someone who had left before it began loses their seat."""
    first_day = place.course.first_day
    left_before = place.person.retired_on is not None and place.person.retired_on < first_day
    return first_day <= clock.today() and not left_before


def _why_not_needed(ctx: Context, place: PlaceRow) -> PlaceNews | None:
    course = place.course
    if leaves_before_the_end(place.person, course):
        return PlaceNews.RETIRING
    model = OtherTestRow if course.renews else Certificate
    passes = select(model.id).where(
        model.person_id == place.person_id,
        model.in_force(),
        model.entered_in > place.entered_in,
        model.tested_on >= course.first_day - _HALF_A_YEAR,
    )
    if course.renews:
        passes = passes.where(OtherTestRow.test == course.renews, OtherTestRow.due_date > course.last_day)
    else:
        passes = passes.where(Certificate.first_expiry > course.last_day + _HALF_A_YEAR)
    return PlaceNews.PASSED_ELSEWHERE if ctx.db.scalar(passes.limit(1)) else None


def _give_back(ctx: Context, place: PlaceRow) -> None:
    """Restores a place that was freed, to the waiting list if its seat has gone to someone else."""
    if place.state is not PlaceState.RETURNED or has_a_place(ctx, place.course, place.person):
        return
    latest = ctx.db.scalar(select(PlaceNotice).filter_by(place_id=place.id).order_by(PlaceNotice.id.desc()))
    if latest is None or latest.news not in _FREED:
        return
    state = latest.state_before
    if state is PlaceState.ACCEPTED and not has_a_seat(ctx, place.course):
        state = PlaceState.WAITING
    set_state(ctx, place, state)
