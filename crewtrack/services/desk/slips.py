"""A slip is one person's open bookings: entered together when it comes back, or moved together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.planning import Diary
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk import bookings
from crewtrack.services.desk.planning import diaries, require_bookable
from crewtrack.services.entering import contents, same_thing, take_effect
from crewtrack.services.road.fulfilling import outline
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.bookings import IN_ORDER, fetch_bookings, in_state, select_bookings
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.provenance import is_held_by_a_file


class OpenSlip(NamedTuple):
    member: Member
    runs: list[Booking]  # earliest first

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(run.section for run in self.runs))


def open_slips(ctx: Context, lobby: Lobby) -> Sequence[OpenSlip]:
    """The slip of everyone who has open bookings in the lobby, by the day of the first run."""
    ctx.require(Permission.READ, lobby)
    query = select_bookings(Lobby.id == lobby.id, in_state(BookingState.BOOKED)).order_by(*IN_ORDER)
    found: dict[int, OpenSlip] = {}
    for member, booking in fetch_bookings(ctx.db, ctx.routes, query):
        found.setdefault(member.id, OpenSlip(member, [])).runs.append(booking)
    return list(found.values())


@change
def enter_slip(
    ctx: Context, person: Person, made: Mapping[int, Run], missed: Sequence[int], reason: str
) -> int:
    """Records which runs were made and which were missed, all or none. Gives how many are breaches.

    `made` and `missed` name the bookings by their numbers.
    """
    if not made and not missed:
        raise Invalid(_("Say of at least one run whether it was made."))
    for number in missed:
        bookings.give_up(ctx, person, number, BookingState.MISSED, reason)
    breaches = 0
    for number, run in sorted(made.items(), key=lambda item: item[1].departs):
        try:
            breaches += bookings.record_made(ctx, person, number, run).breaches
        except (Invalid, Conflict) as refusal:
            raise bookings.Clashes(
                {number: Invalid(refusal.message)}, _("See the run that is marked.")
            ) from None
    return breaches


def may_be_marked_as_booked(runs: Sequence[Booking]) -> bool:
    """Whether the bookings alone say enough to record these runs.

    Every train must have left. A night run needs times, so its train must be in the timetable, and be in.
    """
    now = to_minute(clock.now())
    nights_are_over = all(run.arrives and run.arrives <= now for run in runs if run.by_night)
    return bool(runs) and nights_are_over and all(run.has_left(now) for run in runs)


@change
def mark_all_made(ctx: Context, person: Person, numbers: Sequence[int]) -> int:
    """Records the runs of these open bookings as they were booked, and gives how many are breaches.

    Only a night run takes the timetable's times. Any other counts as by day, which earns less.
    """
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    runs = _open_runs(diaries(ctx, [person])[person.id], numbers)
    if not may_be_marked_as_booked(runs):
        raise Invalid(_("A run is still to come, or needs its times. Enter the slip run by run."))
    made = {}
    for booking in runs:
        made[booking.id] = bookings.as_booked(booking)
        if booking.by_night:
            made[booking.id] = made[booking.id]._replace(departs=booking.departs, arrives=booking.arrives)
    return enter_slip(ctx, person, made, missed=(), reason="")


def _open_runs(diary: Diary, numbers: Sequence[int]) -> list[Booking]:
    """The open bookings with these numbers, which came from a page that may be out of date."""
    runs = [booking for booking in diary.booked if booking.id in numbers]
    if not runs or len(runs) != len(set(numbers)):
        raise Conflict(_("The slip has changed since this page was opened. Open it again."))
    return runs


@change
def move_slip(ctx: Context, person: Person, numbers: Sequence[int], first_day: date) -> None:
    """Moves those runs, all by the same number of days. Each is checked as a new booking is."""
    require_bookable(ctx, person)
    diary = diaries(ctx, [person])[person.id]
    moving = _open_runs(diary, numbers)
    shift = checks.day(first_day, "day") - moving[0].day
    diary = replace(diary, booked=[booking for booking in diary.booked if booking not in moving])
    for booking in moving:
        ctx.require_for(Permission.KEEP_REGISTER, person, booking.day)
        moved = bookings.checked_booking(ctx, person, booking._replace(day=booking.day + shift), diary)
        diary = replace(diary, booked=[*diary.booked, moved])
        ctx.audit(
            Entry(Action.BOOKING_MOVED, person.crew_id, person, before=outline(booking), after=outline(moved))
        )
        row = ctx.db.get_one(BookingRow, booking.id)
        row.day = moved.day
        row.arrives = moved.arrives


@change
def undo_made(ctx: Context, person: Person, number: int) -> None:
    """Takes back the run that "Made" recorded. Unlike a withdrawal, it lets a file bring the run again."""
    booking = bookings.find_booking(ctx, person, number)
    ctx.require_for(Permission.KEEP_REGISTER, person, booking.day)
    if booking.state is not BookingState.DONE:
        raise Conflict(_("That booking is not marked as made."))
    run = ctx.db.scalars(select(RunRow).join(BookingRow).where(BookingRow.id == number)).one()
    if is_held_by_a_file(ctx.db, run) or same_thing(ctx, run):
        raise Conflict(
            _("Another record says that this run was made. Withdraw the run on the person's page.")
        )
    before = {"record": run.__tablename__, **contents(ctx, run)}
    run.withdrawn_in = ctx.audit(Entry(Action.MADE_RUN_TAKEN_BACK, person.crew_id, person, before=before))
    take_effect(ctx, run, person)
