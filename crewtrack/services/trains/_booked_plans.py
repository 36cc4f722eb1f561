"""Plans that have been booked, and cancelling one as a whole."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk.bookings import end_booking
from crewtrack.services.desk.travelling import travel_of
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.bookings import IN_ORDER, Booked, fetch_bookings, in_state, select_bookings
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby, Person


class BookedPlan(NamedTuple):
    """The bookings that one press of the plan's button made."""

    number: int
    booked_at: datetime
    booked_by: str
    runs: list[Booked]  # in every state, earliest first

    @property
    def made(self) -> list[Booked]:
        return [run for run in self.runs if run.booking.state is BookingState.DONE]

    @property
    def open(self) -> list[Booked]:
        return [run for run in self.runs if run.booking.state is BookingState.BOOKED]

    @property
    def unrecorded(self) -> list[Booked]:
        """The open runs whose time has come. They may have been made, and not yet be on record."""
        now = to_minute(clock.now())
        return [run for run in self.open if run.booking.has_left(now)]

    @property
    def people(self) -> int:
        return len({run.member.id for run in self.runs})


def open_plans(ctx: Context, lobby: Lobby) -> list[BookedPlan]:
    """The lobby's booked plans that still have an open run, the latest first."""
    ctx.require(Permission.READ, lobby)
    with_open_runs = select(BookingRow.plan).where(BookingRow.in_force(), in_state(BookingState.BOOKED))
    return _plans(ctx, lobby, AuditEntry.id.in_(with_open_runs))


def find_plan(ctx: Context, lobby: Lobby, number: int) -> BookedPlan:
    ctx.require(Permission.READ, lobby)
    for plan in _plans(ctx, lobby, AuditEntry.id == number):
        return plan
    raise NotFound(_("This lobby has no such plan."))


def away_from_home(ctx: Context, lobby: Lobby, plan: BookedPlan) -> list[Member]:
    """Those who have set out and whose next run starts elsewhere. Cancelling takes away their way home."""
    now = to_minute(clock.now())
    home = travel_of(ctx, lobby).station
    next_runs: dict[int, Booked] = {}
    for run in plan.open:
        if not run.booking.has_left(now):
            next_runs.setdefault(run.member.id, run)
    return [
        member for member, booking in next_runs.values() if booking.arrives and booking.path.start != home
    ]


@change
def cancel_plan(ctx: Context, lobby: Lobby, number: int, reason: str, *, and_unrecorded: bool = False) -> int:
    """Cancels the plan's runs that are still to come, and gives how many. Runs that were made stay.

    A run whose time has come stays open for its slip or file, unless `and_unrecorded` is given.
    """
    ctx.require(Permission.KEEP_REGISTER, lobby)
    plan = find_plan(ctx, lobby, number)
    reason = checks.text(reason, "reason", longest=1000)
    left_open = set() if and_unrecorded else {run.booking.id for run in plan.unrecorded}
    cancelled = [run for run in plan.open if run.booking.id not in left_open]
    if not cancelled:
        raise Conflict(_("No run of this plan is still to come."))
    about = {"plan": number, "runs": len(cancelled)}
    ctx.audit(
        Entry(Action.PLAN_CANCELLED, lobby.code, lobby=lobby, before=about, reason=reason, is_summary=True)
    )
    for member, booking in cancelled:
        end_booking(ctx, ctx.db.get_one(Person, member.id), booking, BookingState.CANCELLED, reason)
    return len(cancelled)


def _plans(ctx: Context, lobby: Lobby, which: ColumnElement[bool]) -> list[BookedPlan]:
    query = select(AuditEntry).where(AuditEntry.lobby_id == lobby.id, which).order_by(AuditEntry.id.desc())
    entries = ctx.db.scalars(query).all()
    of_these = BookingRow.plan.in_([entry.id for entry in entries])
    plan_of = dict(ctx.db.execute(select(BookingRow.id, BookingRow.plan).where(of_these)).all())
    runs = defaultdict(list)
    for run in fetch_bookings(ctx.db, ctx.routes, select_bookings(of_these).order_by(*IN_ORDER)):
        runs[plan_of[run.booking.id]].append(run)
    return [
        BookedPlan(entry.id, entry.at, entry.actor, runs[entry.id]) for entry in entries if runs[entry.id]
    ]
