"""A stamp that every change moves, except the everyday ones that are only about runs and bookings."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry

# None of these can alter anyone's service, absences, certificates or tests, or the line. An action that is
# not listed moves the stamp, so leaving one out only costs time.
_ONLY_ABOUT_RUNS = (
    Action.RUN_RECORDED,
    Action.RUNS_RECORDED,
    Action.DECLARATION_RECORDED,
    Action.NOTICE_GIVEN,
    Action.RUN_BOOKED,
    Action.BOOKING_MOVED,
    Action.BOOKING_MISSED,
    Action.BOOKING_CANCELLED,
    Action.BOOKING_CLOSED,
)
_LATEST_OTHER_ENTRY = (
    select(AuditEntry.hash)
    .where(AuditEntry.action.not_in([action.value for action in _ONLY_ABOUT_RUNS]))
    .order_by(AuditEntry.id.desc())
    .limit(1)
)


def papers_stamp(db: Session) -> str:
    """The hash of the latest audit entry that could have altered anyone's papers."""
    return db.scalar(_LATEST_OTHER_ENTRY) or ""
