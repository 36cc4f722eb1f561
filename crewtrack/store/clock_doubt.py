"""Noticing when the computer's clock has jumped, by comparing it with the audit trail."""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.store import settings
from crewtrack.store.models.audit import AuditEntry

_KEY = "clock_in_doubt_since"
_MOST_BEHIND = timedelta(minutes=30)
_MOST_AHEAD = timedelta(days=200)


def is_a_jump(last: datetime, now: datetime) -> bool:
    """Whether the time since the last audit entry is too long, or too far backward, to be believed."""
    return not -_MOST_BEHIND <= now - last <= _MOST_AHEAD


def trail_times(db: Session) -> tuple[datetime | None, datetime | None]:
    """The time of the last audit entry, and the time just before any jump that is not yet confirmed."""
    kept = settings.get(db, _KEY)
    return last_entry_at(db), datetime.fromisoformat(kept) if kept else None


def last_entry_at(db: Session) -> datetime | None:
    """The time of the last audit entry, if there is one."""
    return db.scalar(select(AuditEntry.at).order_by(AuditEntry.id.desc()).limit(1))


def note_any_jump(db: Session, now: datetime) -> None:
    """Remembers a jump of the clock. Call it before a change's first entry, which would hide the jump."""
    if (last := last_entry_at(db)) and is_a_jump(last, now) and not settings.get(db, _KEY):
        settings.put(db, _KEY, last.isoformat())


def clear(db: Session) -> None:
    """Forgets the jump, once someone has confirmed the date."""
    settings.put(db, _KEY, None)
