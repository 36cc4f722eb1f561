"""What every service is given: who is asking, and a session on the database."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, Self, TypeVar

from sqlalchemy import event
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.errors import Forbidden
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.railway import Railway
from crewtrack.services.access import Actor, Permission
from crewtrack.services.installation import Installation
from crewtrack.store import audit
from crewtrack.store._papers_stamp import papers_stamp
from crewtrack.store.clock_doubt import note_any_jump
from crewtrack.store.memories import batches
from crewtrack.store.models.provenance import HeldRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.railway import Routes, load_railway, restamp, stamp
from crewtrack.store.service import (
    lobbies_ever_of,
    lobbies_of,
    note_last_change,
    save_periods,
    work_out_periods,
)

T = TypeVar("T")

_LOBBIES_AT_A_TIME = 25  # all their people are in memory together


class Entry(NamedTuple):
    """An audit entry about to be written. `action` is an `Action`; `subject` names the thing acted on."""

    action: str
    subject: str
    person: Person | None = None
    lobby: Lobby | None = None
    before: Mapping[str, object] | None = None
    after: Mapping[str, object] | None = None
    reason: str | None = None
    is_summary: bool = False  # it only sums up the change's other entries


@dataclass
class Turn:
    """What a write transaction has done so far."""

    permitted: bool = False
    audited: bool = False
    wrote: bool = False
    stale: set[int] = field(default_factory=set)  # people whose standing must be replayed
    # Whose kept answers the change may alter: the lobbies of these people, these lobbies, or all.
    people: set[int] = field(default_factory=set)
    lobbies: set[int] = field(default_factory=set)
    is_everywhere: bool = False
    last_hash: str = ""  # of its audit entries


@dataclass
class Intake:
    """What the file being imported has said, apart from the new records that it adds (R15)."""

    repeated: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # by table
    held_back: list[HeldRow] = field(default_factory=list)
    is_repeat: bool = False  # these very bytes were imported before, and that import is not undone (R17)
    contradicting: int = 0  # rows that disagree with the record, since the loader last counted


class Context:
    """The user and the database session of one request or command.

    Anything may read through it. Only a `@change` service may write.
    """

    def __init__(self, installation: Installation, actor: Actor) -> None:
        self.installation = installation
        self.actor = actor
        self.db = Session(installation.engine, info={"context": self})
        self.turn: Turn | None = None
        self.submission: str | None = None  # the key of the form being acted on
        self.import_id: int | None = None  # marks every audit entry made while it is set
        self.intake: Intake | None = None
        self._railway: Railway | None = None
        self._routes: Routes | None = None
        self._head: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.db.close()

    def start_afresh(self) -> None:
        """Ends the transaction, saving nothing, so that the next read sees others' changes."""
        self.db.rollback()
        self.turn = self._railway = self._routes = self._head = None

    @property
    def railway(self) -> Railway:
        """The network, its changes and the rule settings, loaded once for all requests."""
        if self._railway is None:
            self._railway = self.installation.railways.get(stamp(self.db), lambda: load_railway(self.db))
        return self._railway

    @property
    def book(self) -> RuleBook:
        """The rule book in use."""
        return self.railway.settings.book

    @property
    def routes(self) -> Routes:
        """The stored paths, by their numbers."""
        if self._routes is None:
            self._routes = Routes(self.db, self.railway.network)
        return self._routes

    def railway_changed(self) -> None:
        """Notes that stations, sections, routes, changes to the line or rule settings have been written."""
        restamp(self.db)
        self._writing().is_everywhere = True
        self._railway = self._routes = None

    def remember(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keeps a result for all users until the next change. It must contain no rows or translated text."""
        if self.turn:
            return work_out()
        if self._head is None:
            self._head = audit.head(self.db)[1]
        return self.installation.answers.get((self._head, key), work_out)

    def remember_for(self, lobby: Lobby, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keeps a result about one lobby's people until a change touches that lobby."""
        if self.turn:
            return work_out()
        last_change = self.db.get_one(Lobby, lobby.id).last_change  # as this transaction sees it
        return self.installation.answers.get((lobby.id, last_change, key), work_out)

    def remember_papers(self, lobby: Lobby, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keeps a result about one lobby's people, even while runs and bookings are saved."""
        if self.turn:
            return work_out()

        def since_the_last_other_change() -> T:
            return self.installation.answers.get(("papers", lobby.id, papers_stamp(self.db), key), work_out)

        return self.remember_for(lobby, key, since_the_last_other_change)

    def remember_each(
        self, lobbies: Sequence[Lobby], key: Hashable, work_out: Callable[[Sequence[Lobby]], Mapping[str, T]]
    ) -> list[T]:
        """Keeps a small result for each lobby.

        `work_out` is given only the lobbies that have changed, and answers by their codes.
        """
        by_key = {(lobby.id, lobby.last_change, key): lobby for lobby in lobbies}

        def for_changed(keys: Sequence[tuple[int, str, Hashable]]) -> dict[tuple[int, str, Hashable], T]:
            found: dict[str, T] = {}
            for batch in batches(keys, _LOBBIES_AT_A_TIME):
                found |= work_out([by_key[changed] for changed in batch])
            return {changed: found[by_key[changed].code] for changed in keys}

        kept = (
            for_changed(list(by_key))
            if self.turn
            else self.installation.lobby_counts.get_many(by_key, for_changed)
        )
        return list(kept.values())

    def require(self, permission: Permission, lobby: Lobby | str | None = None) -> None:
        """Refuses unless the user has this permission, in this lobby if one is named."""
        code = lobby.code if isinstance(lobby, Lobby) else lobby
        if not self.actor.may(permission, code):
            raise Forbidden(self.actor.why_not(permission, code))
        self.permit()

    def require_or_self(self, permission: Permission, person: Person, on: date | None = None) -> None:
        """Refuses unless the record is the user's own, or they have this permission for its person."""
        if self.actor.person_id == person.id:
            self.permit()
        else:
            self.require_for(permission, person, on)

    def require_for(self, permission: Permission, person: Person, on: date | None = None) -> None:
        """Refuses unless the user has this permission in the person's lobby.

        For something that concerns a past day, the person's lobby of that day will do too (R16).
        """
        if on and not self.actor.may(permission, person.lobby.code):
            for first, last, lobby in lobbies_of(self.db, person.id):
                if first <= on <= min(last, clock.today()) and self.actor.may(permission, lobby):
                    return self.permit()
        return self.require(permission, person.lobby)

    def permit(self) -> None:
        """Marks the change as allowed, for a service that has decided so by a test of its own."""
        if self.turn:
            self.turn.permitted = True

    def restate(self, *person_ids: int) -> None:
        """Marks these people's standing to be replayed, before it is next read or the change is saved."""
        self._writing().stale.update(person_ids)
        self._writing().people.update(person_ids)

    def redate(self, *people: Person) -> None:
        """Works out these people's periods of service again, after their grade, lobby or roster changed."""
        self.db.flush()
        ids = [person.id for person in people]
        # Before the periods change, as a correction may take a lobby off the record.
        self._writing().lobbies |= lobbies_ever_of(self.db, ids)
        save_periods(self.db, work_out_periods(self.db, ids))
        for person in people:
            self.db.expire(person)
        self.restate(*ids)

    def audit(self, entry: Entry) -> int:
        """Writes an audit entry, and gives its number for a record's `entered_in` or `withdrawn_in`."""
        return self.audit_all([entry])[0]

    def audit_all(self, entries: Sequence[Entry]) -> list[int]:
        """Writes several audit entries at once, and gives their numbers."""
        if not self._writing().audited:
            with self.db.no_autoflush:  # a new record waits for the number of its entry
                note_any_jump(self.db, clock.now())
        turn = self._writing()
        turn.audited = True
        turn.people.update(entry.person.id for entry in entries if entry.person)
        if any(not (entry.person or entry.is_summary) for entry in entries):
            turn.is_everywhere = True
        common = {
            "at": clock.now(),
            "actor": self.actor.name,
            "user_id": self.actor.user_id,
            "import_id": self.import_id,
        }
        rows = [common | _columns(entry) for entry in entries]
        numbers = audit.append(self.db, rows)
        turn.last_hash = str(rows[-1]["hash"]) if rows else turn.last_hash
        return numbers

    def note_lobbies_changed(self) -> None:
        """Marks the kept answers of the affected lobbies as stale, just before a change is saved.

        An entry that names no person may bear on every lobby.
        """
        turn = self._writing()
        if turn.last_hash:
            changed = (
                None if turn.is_everywhere else turn.lobbies | lobbies_ever_of(self.db, list(turn.people))
            )
            note_last_change(self.db, changed, turn.last_hash)

    def _writing(self) -> Turn:
        if self.turn is None:
            raise RuntimeError("Only a @change service may write.")
        return self.turn


@event.listens_for(Session, "before_flush")
def _note_write(session: Session, *_rest: object) -> None:
    if context := session.info.get("context"):
        context._writing().wrote = True


def _columns(entry: Entry) -> dict[str, object]:
    person = entry.person
    lobby = entry.lobby
    return {
        "action": str(entry.action),
        "subject": entry.subject,
        "person_id": person.id if person else None,
        "lobby_id": lobby.id if lobby else person.lobby_id if person else None,
        "before": _as_json(entry.before),
        "after": _as_json(entry.after),
        "reason": entry.reason,
    }


def _as_json(values: Mapping[str, object] | None) -> str | None:
    return None if values is None else json.dumps(values, ensure_ascii=False, default=str)
