"""Guarding against a PC's wrong clock.

After it jumps, answers say so and signatures wait until the date is confirmed.
"""

from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date, show_time
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store import clock_doubt
from crewtrack.store.audit_actions import Action


def clock_warning(ctx: Context) -> str | None:
    last, before_jump = ctx.remember(("trail times",), lambda: clock_doubt.trail_times(ctx.db))
    doubted = before_jump or (last if last and clock_doubt.is_a_jump(last, clock.now()) else None)
    if doubted is None:
        return None
    return _(
        "This computer's clock has jumped: it says %(now)s, and a record was made on %(then)s. "
        "Answers may be wrong, and signatures wait, until an admin or supervisor puts it right or "
        "confirms the date.",
        now=show_time(clock.now()),
        then=show_time(doubted),
    )


def require_trusted_date(ctx: Context) -> None:
    if warning := clock_warning(ctx):
        raise Conflict(warning)


@change
def confirm_date(ctx: Context, today: date) -> None:
    """Confirms that the computer's date is right.

    The user types the date from a calendar, not from the clock.
    """
    ctx.require(Permission.MANAGE_STAFF)
    if today != clock.today():
        message = _("The computer says %(day)s. Put its clock right first.", day=show_date(clock.today()))
        raise Conflict(message, "today")
    ctx.audit(Entry(Action.DATE_CONFIRMED, show_date(today)))
    ctx.db.flush()
    clock_doubt.clear(ctx.db)
