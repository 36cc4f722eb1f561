"""Booking runs, and settling each as done, missed or cancelled."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.absences import absence_on
from crewtrack.rules.bookings import Booking, BookingState, clash, lines_along, same_way
from crewtrack.rules.dates import MINUTES_A_DAY, show_date, to_minute
from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.fitness import out_of_service
from crewtrack.rules.history import Run
from crewtrack.rules.planning import Diary
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.rides import Rides
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk import fitness
from crewtrack.services.desk._lost_trains import LONGEST_RIDE
from crewtrack.services.desk.planning import diaries, require_bookable
from crewtrack.services.entering import enter
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.replaying import replay_stale
from crewtrack.services.road.fulfilling import Fulfilment, close_bookings, outline
from crewtrack.services.road.runs import Tally, add_runs, checked_run
from crewtrack.services.rulings import note_ruling
from crewtrack.services.transactions import change
from crewtrack.store import audit
from crewtrack.store.audit_actions import Action
from crewtrack.store.bookings import bookings_by_person
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.runs import other_records, runs_by_person
from crewtrack.store.service import period_on
from crewtrack.store.station_list import places


class Wanted(NamedTuple):
    person: Person
    booking: Booking


class Clashes(Conflict):
    """A refusal that gives a reason for each run that is wrong."""

    def __init__(self, refusals: dict[int, Invalid], message: str = "") -> None:
        super().__init__(message or _("Some runs cannot be booked. The reason stands beside each."))
        self.refusals = refusals  # by position among those wanted


@change
def book(
    ctx: Context, wanted: Sequence[Wanted], *, lobby: Lobby | None = None, plan: int | None = None
) -> list[int]:
    """Books all of these runs or none, and gives their numbers.

    A `lobby` may book people who have yet to join it; by default each person's own lobby books.
    `plan` is the number of the plan that the runs belong to.
    """
    if not wanted:
        raise Invalid(_("Tick at least one run to book."))
    people = list({person for person, _booking in wanted})
    if lobby:
        ctx.require(Permission.KEEP_REGISTER, lobby)
    else:
        for person in people:
            require_bookable(ctx, person)
    diary = diaries(ctx, people)
    accepted = []
    refusals = {}
    for position, (person, booking) in enumerate(wanted):
        try:
            accepted.append(Wanted(person, checked_booking(ctx, person, booking, diary[person.id], lobby)))
        except Invalid as refusal:
            refusals[position] = refusal
        else:
            booked = [*diary[person.id].booked, accepted[-1].booking]
            diary[person.id] = replace(diary[person.id], booked=booked)
    if refusals:
        raise Clashes(refusals)
    rows = [
        enter(ctx, person, _as_row(ctx, booking, plan), Action.RUN_BOOKED) for person, booking in accepted
    ]
    ctx.db.flush()
    return [row.id for row in rows]


@change
def record_made(ctx: Context, person: Person, number: int, run: Run | None = None) -> Tally:
    """Records the run and closes its booking. With no `run` it was made as booked, and by day."""
    booking = _open_booking(ctx, person, number, BookingState.BOOKED, BookingState.MISSED)
    if run is None and not booking.has_left(to_minute(clock.now())):
        raise Invalid(_("The booked train has not left yet. Mark the run as made after it has left."))
    run = checked_run(run or as_booked(booking))
    run = run._replace(path=ctx.railway.network.path(run.path.stations), id=0)
    if booking.by_night and run.arrives is None:
        raise Invalid(
            _("Give the departure and arrival times: they show that the run was by night."), "arrival"
        )
    if run.duty is not booking.duty or not same_way(run.path, booking.path):
        message = _(
            "That is not the run that was booked, %(run)s. Record it from the person's page.",
            run=booking.describe(),
        )
        raise Invalid(message)
    claimed = _claimed_near(ctx, person, run)
    # Each record that says just this and has closed a booking is another run, so one more is needed.
    copies = 1 + sum(other.said == run.said for other in claimed)
    tally = add_runs(ctx, [(person, [run] * copies)], match=False)
    stored = _stored_number(ctx, person, run, claimed)
    close_bookings(ctx, [Fulfilment(person, booking, stored)])
    _keep_apart(ctx, person, stored, [other.id for other in claimed if same_way(other.path, run.path)])
    return tally


@change
def give_up(
    ctx: Context, person: Person, number: int, state: BookingState, reason: str, and_later: bool = False
) -> None:
    """Marks a booked run missed or cancelled. `and_later` cancels those that follow it on its section."""
    booking = _open_booking(ctx, person, number, BookingState.BOOKED)
    if state not in (BookingState.MISSED, BookingState.CANCELLED):
        raise Invalid(_("A booking is done only when its run is recorded."), "state")
    if state is BookingState.MISSED and booking.day > clock.today():
        raise Invalid(_("%(run)s is still to come. Cancel it instead.", run=booking.describe()), "state")
    reason = checks.text(reason, "reason", longest=1000)
    ends = {booking: state}
    if and_later:
        own = _bookings_of(ctx, person)
        for later in own[own.index(booking) + 1 :]:
            if (later.section, later.state) == (booking.section, BookingState.BOOKED):
                ctx.require_for(Permission.KEEP_REGISTER, person, later.day)
                ends[later] = BookingState.CANCELLED
    for ended, end in ends.items():
        end_booking(ctx, person, ended, end, reason)


def end_booking(ctx: Context, person: Person, booking: Booking, state: BookingState, reason: str) -> None:
    """Marks one booking missed or cancelled. The caller has checked the permission and the reason."""
    action = Action.BOOKING_MISSED if state is BookingState.MISSED else Action.BOOKING_CANCELLED
    ctx.audit(Entry(action, person.crew_id, person, before=outline(booking), reason=reason))
    row = ctx.db.get_one(BookingRow, booking.id)
    row.state = state
    row.reason = reason


def person_bookings(ctx: Context, person: Person) -> list[Booking]:
    """The person's bookings in every state, earliest first."""
    ctx.require_or_self(Permission.READ, person)
    return _bookings_of(ctx, person)


def _bookings_of(ctx: Context, person: Person) -> list[Booking]:
    return bookings_by_person(ctx.db, ctx.routes, Person.id == person.id).get(person.id, [])


def booked_while_absent(ctx: Context, person: Person) -> list[Booking]:
    ctx.require_or_self(Permission.READ, person)
    diary = diaries(ctx, [person])[person.id]
    return [booking for booking in diary.booked if absence_on(diary.absences, booking.day)]


def find_booking(ctx: Context, person: Person, number: int) -> Booking:
    for booking in _bookings_of(ctx, person):
        if booking.id == number:
            ctx.require_or_self(Permission.READ, person, booking.day)
            return booking
    ctx.require_or_self(Permission.READ, person)
    raise NotFound(_("%(name)s has no such booking.", name=person.name))


def as_booked(booking: Booking) -> Run:
    """The run that a booking asks for. It has no times, since nobody has said when it really ran."""
    return Run(to_minute(booking.day), None, booking.duty, booking.path, booking.line, train=booking.train)


def _open_booking(ctx: Context, person: Person, number: int, *states: BookingState) -> Booking:
    booking = find_booking(ctx, person, number)
    ctx.require_for(Permission.KEEP_REGISTER, person, booking.day)
    if booking.state not in states:
        raise Conflict(_("That booking is already settled: %(state)s.", state=booking.state.label))
    return booking


def checked_booking(
    ctx: Context, person: Person, booking: Booking, diary: Diary, lobby: Lobby | None = None
) -> Booking:
    """The booking as it will be stored, unless the lobby cannot book it for this person."""
    lobby = lobby or person.lobby
    day = checks.day(booking.day, "day")
    path = ctx.railway.network.path(booking.path.stations)
    line = checks.code(booking.line, "line") if booking.line else None
    train = checks.text(booking.train, "train", longest=40, required=False) or None
    if day < clock.today():
        raise Invalid(_("%(day)s is past. Runs are booked for today or later.", day=show_date(day)), "day")
    period = period_on(ctx.db, person.id, day)
    if period.left_on:
        raise Invalid(out_of_service(period.left_on).text, "day")
    if period.lobby_id != lobby.id:
        raise Invalid(_("By then they will be in another lobby, which books their runs."), "day")
    if absence := absence_on(diary.absences, day):
        raise Invalid(absence.describe(), "day")
    if booking.arrives:
        booking = on_its_train(ctx, person, booking._replace(path=path), required=True, lobby=lobby)
    if reason := clash(booking, diary.booked):
        raise Invalid(reason, "day")
    if line and line not in lines_along(path.stretches, day, ctx.railway):
        raise Invalid(_("There is no line %(line)s between those stations.", line=line), "line")
    if booking.duty is Duty.SPARE and not booking.arrives:
        raise Invalid(
            _("A spare run counts for nothing, so it is booked only on a train of the timetable."), "duty"
        )
    if booking.duty is Duty.WORKING and (bars := fitness.check(ctx, person, path, day).reasons):
        raise Invalid(
            _("Not fit to work it. %(reasons)s", reasons=" ".join(bar.text for bar in bars)), "duty"
        )
    return booking._replace(path=path, line=line, train=train)


def on_its_train(
    ctx: Context, person: Person, booking: Booking, *, required: bool = False, lobby: Lobby | None = None
) -> Booking:
    """The booking with the timetable's way and arrival, if the timetable has that train at that time."""
    code = (lobby or person.lobby).code
    timetable = timetable_of(ctx, code) if booking.train else None
    if timetable:
        last_day = booking.day + LONGEST_RIDE
        rides = Rides(timetable, ctx.railway, code, booking.day, last_day, places(), only=booking.train)
        if ride := rides.taken_by(booking):
            return ride.into(booking)
    if required:
        message = _(
            "By the timetable, train %(train)s does not make %(run)s.",
            train=booking.train,
            run=booking.describe(),
        )
        raise Invalid(message, "day")
    return booking


def _as_row(ctx: Context, booking: Booking, plan: int | None) -> BookingRow:
    kept = ("day", "leaves_at", "section", "duty", "by_night", "line", "train", "arrives")
    values = {column: getattr(booking, column) for column in kept}
    return BookingRow(
        route_id=ctx.routes.number(booking.path), state=BookingState.BOOKED, plan=plan, **values
    )


def _runs_near(ctx: Context, person: Person, run: Run) -> list[Run]:
    near = RunRow.departs.between(run.departs - MINUTES_A_DAY, run.departs + MINUTES_A_DAY)
    return runs_by_person(ctx.db, ctx.routes, [person.id], near)[person.id]


def _claimed_near(ctx: Context, person: Person, run: Run) -> list[Run]:
    """The records, about that time, of journeys that have closed a booking."""
    replay_stale(ctx)
    closing = set(ctx.db.scalars(select(BookingRow.run_id).filter_by(person_id=person.id)))
    others = other_records(ctx.db, [person.id])
    return [near for near in _runs_near(ctx, person, run) if closing & {near.id, *others[near.id]}]


def _stored_number(ctx: Context, person: Person, run: Run, claimed: Sequence[Run]) -> int:
    """The number of this run's record, new or old. A record that closed another booking will not do."""
    for stored in _runs_near(ctx, person, run):
        if stored.said == run.said and stored not in claimed:
            return stored.id
    raise Conflict(_("That run has closed another booking. If this is a second one, give its times."))


def _keep_apart(ctx: Context, person: Person, number: int, claimed: Sequence[int]) -> None:
    """Notes that this run and those marked as made before it are different runs (R14).

    A booking that a file closed is left out, since that file's run may be this very one.
    """
    by_hand = select(RunRow.id).join(AuditEntry, AuditEntry.id == RunRow.entered_in)
    made = ctx.db.scalars(by_hand.where(RunRow.id.in_(claimed), AuditEntry.import_id.is_(None))).all()
    if made:
        pairs = ((number, other) for other in made)
        note_ruling(ctx, DoubtKind.SAME_JOURNEY, Ruling.TWO_RUNS, pairs, person, audit.head(ctx.db).number)
