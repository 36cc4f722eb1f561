"""The hash chain of the audit trail."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from crewtrack.store.models.audit import AuditEntry

# Stored hashes depend on this list and its order.
HASHED = (
    *("id", "at", "actor", "user_id", "action", "subject"),
    *("person_id", "lobby_id", "import_id", "before", "after", "reason"),
)


def entry_hash(previous: str, entry: Mapping[str, Any]) -> str:
    content = json.dumps([previous, *(entry[column] for column in HASHED)], default=str)
    return hashlib.sha256(content.encode()).hexdigest()


def head(db: Session) -> tuple[int, str]:
    """The last entry's number and hash. Every change moves it."""
    last = db.execute(select(AuditEntry.id, AuditEntry.hash).order_by(AuditEntry.id.desc()).limit(1)).first()
    return (last.id, last.hash) if last else (0, "")


def append(db: Session, entries: Sequence[dict[str, Any]]) -> list[int]:
    with db.no_autoflush:  # a new record waits for the number of its entry
        number, previous = head(db)
        for entry in entries:
            number = entry["id"] = number + 1
            previous = entry["hash"] = entry_hash(previous, entry)
        if entries:
            db.connection().execute(insert(AuditEntry), entries)
    return [entry["id"] for entry in entries]
