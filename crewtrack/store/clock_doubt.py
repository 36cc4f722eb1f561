"""Whether the computer's clock can be believed, going by the audit trail."""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.store import settings
from crewtrack.store.models.audit import AuditEntry

_KEY = "clock_in_doubt_since"
_MOST_BEHIND = timedelta(minutes=30)
_MOST_AHEAD = timedelta(days=200)


def is_a_jump(last: datetime, now: datetime) -> bool:
    return not -_MOST_BEHIND <= now - last <= _MOST_AHEAD


def trail_times(db: Session) -> tuple[datetime | None, datetime | None]:
    """The last entry's, and that of the entry before a jump that nobody has confirmed."""
    kept = settings.get(db, _KEY)
    return last_entry_at(db), datetime.fromisoformat(kept) if kept else None


def last_entry_at(db: Session) -> datetime | None:
    return db.scalar(select(AuditEntry.at).order_by(AuditEntry.id.desc()).limit(1))


def note_any_jump(db: Session, now: datetime) -> None:
    """Before a change's first entry, which would otherwise hide it."""
    if (last := last_entry_at(db)) and is_a_jump(last, now) and not settings.get(db, _KEY):
        settings.put(db, _KEY, last.isoformat())


def clear(db: Session) -> None:
    settings.put(db, _KEY, None)
