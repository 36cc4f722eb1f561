"""The hash chain of the audit trail."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import insert, select, text
from sqlalchemy.orm import Session

from crewtrack.store.bulk import send_rows
from crewtrack.store.models.audit import AuditEntry

# Stored hashes depend on this list and its order.
HASHED = (
    *("id", "at", "actor", "user_id", "action", "subject"),
    *("person_id", "lobby_id", "import_id", "before", "after", "reason"),
)
_HEAD = select(AuditEntry.id, AuditEntry.hash).order_by(AuditEntry.id.desc()).limit(1)

# The triggers that a migration put on the table, and where each database lists those in force.
_GUARDS = {
    "sqlite": (
        {"audit_no_update", "audit_no_delete", "audit_no_replace"},
        "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'audit_entries'",
    ),
    "postgresql": (
        {"audit_no_update", "audit_no_delete", "audit_no_truncate"},
        "SELECT tgname FROM pg_trigger WHERE tgrelid = 'audit_entries'::regclass AND tgenabled IN ('O', 'A')",
    ),
}


class Seal(NamedTuple):
    """An audit entry's number and hash. A copy kept elsewhere proves that entry and all before it."""

    number: int
    hash: str

    def __str__(self) -> str:
        return f"{self.number}:{self.hash[:32]}"


class Flaw(NamedTuple):
    """A range of audit entries that are missing, or one that has been altered."""

    first: int
    last: int
    missing: bool  # otherwise altered


def entry_hash(previous: str, entry: Mapping[str, Any]) -> str:
    """The hash of an entry, which also covers the hash of the entry before it."""
    content = json.dumps([previous, *(entry[column] for column in HASHED)], default=str)
    return hashlib.sha256(content.encode()).hexdigest()


def head(db: Session) -> Seal:
    """The number and hash of the last audit entry. Every change moves it."""
    last = db.execute(_HEAD).first()
    return Seal(last.id, last.hash) if last else Seal(0, "")


def append(db: Session, entries: Sequence[dict[str, Any]]) -> list[int]:
    """Numbers, hashes and stores these entries, and gives their numbers."""
    with db.no_autoflush:  # a new record waits for the number of its entry
        number, previous = head(db)
        for entry in entries:
            number = entry["id"] = number + 1
            previous = entry["hash"] = entry_hash(previous, entry)
        if entries and db.get_bind().dialect.name == "postgresql":
            columns = (*HASHED, "hash")
            send_rows(db.connection(), AuditEntry, columns, map(itemgetter(*columns), entries))
        elif entries:  # SQLite needs the time put into words
            db.connection().execute(insert(AuditEntry), entries)
    return [entry["id"] for entry in entries]


def flaws(db: Session) -> Iterator[Flaw]:
    """Yields each break in the chain.

    An entry is checked against the stored hash of the one before it, so one flaw hides no other.
    """
    number = 0
    previous = ""
    query = select(AuditEntry.__table__).order_by(AuditEntry.id).execution_options(yield_per=5000)
    with db.execute(query) as entries:
        for entry in entries:
            if entry.id > number + 1:
                yield Flaw(number + 1, entry.id - 1, missing=True)
            elif entry.hash != entry_hash(previous, entry._asdict()):
                yield Flaw(entry.id, entry.id, missing=False)
            number = entry.id
            previous = entry.hash


def bears(db: Session, seal: Seal) -> bool:
    """Whether the trail still has the entry that this seal names, unaltered."""
    stored = db.scalar(select(AuditEntry.hash).where(AuditEntry.id == seal.number))
    return stored is not None and stored.startswith(seal.hash)


def is_append_only(db: Session) -> bool:
    """Whether the triggers that forbid changing the audit trail are all in force."""
    wanted, listing = _GUARDS[db.get_bind().dialect.name]
    return wanted <= set(db.scalars(text(listing)))
