"""What each kind of doubt declares, so that one list can find it, show it and settle it."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Integer, Select, bindparam, select
from sqlalchemy.orm import QueryableAttribute

from crewtrack import clock
from crewtrack.i18n import _, language
from crewtrack.rules.dates import show_date
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.rules.standing import Member
from crewtrack.services.access import actor_label
from crewtrack.services.context import Context
from crewtrack.services.memo import Memo
from crewtrack.store.memories import batches
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.staff import Lobby, Person

PERSON = bindparam("person", type_=Integer)
"""Stands for the person's number in a `Question.may_have`."""

KEPT = Memo(2000)
"""Doubts that took some replays to work out. A save alters those of few people."""

T = TypeVar("T")

_ENTRIES_IN_A_QUERY = 900


class Scope(NamedTuple):
    """The people whose doubts are wanted."""

    members: Mapping[int, Member]
    numbers: Select[Any] | Collection[int]  # the same people, for a query
    today: date
    lobby: Lobby | None = None  # given for a lobby's whole list
    with_idle: bool = False  # doubts that do not matter are wanted too, even if they are costly to find

    def includes(self, person_id: QueryableAttribute[Any]) -> ColumnElement[bool]:
        return person_id.in_(self.numbers)


class Answer(NamedTuple):
    doubt: Doubt
    ruling: Ruling
    person: Person | None
    entry: int  # of the audit trail; it is written already
    reason: str | None

    @property
    def whose(self) -> Person:
        """The person, for the kinds of doubt that are always about one."""
        if self.person is None:
            raise ValueError(f"A doubt of the kind {self.doubt.kind} must be about a person.")
        return self.person


class Question(NamedTuple):
    """How some kinds of doubt are found and settled."""

    kinds: tuple[DoubtKind, ...]
    find: Callable[[Context, Scope], Iterable[Doubt]]
    settle: Callable[[Context, Answer], None]
    # A quick test that lets a fitness check skip `find`. Without it, a check does not look for these.
    may_have: ColumnElement[bool] | None = None


def kept_for(ctx: Context, member: Member, key: Hashable, work_out: Callable[[], T]) -> T:
    """Keeps what is costly to work out about a person, until the day ends or their records change."""
    if ctx.turn:
        return work_out()
    theirs = select(AuditEntry.hash).filter_by(person_id=member.id)
    last_change = ctx.db.scalar(theirs.order_by(AuditEntry.id.desc()).limit(1))
    return KEPT.get((member, last_change, ctx.railway, clock.today(), language.get(), key), work_out)


def sources_of(ctx: Context, entries: Iterable[int]) -> dict[int, str]:
    """Where the records of these audit entries came from, in words."""
    query = select(AuditEntry.id, AuditEntry.at, AuditEntry.actor, AuditEntry.import_id, ImportRow.filename)
    query = query.outerjoin(ImportRow, ImportRow.id == AuditEntry.import_id)
    found = {}
    for batch in batches(sorted(set(entries)), _ENTRIES_IN_A_QUERY):
        for number, at, actor, import_id, filename in ctx.db.execute(query.where(AuditEntry.id.in_(batch))):
            if import_id is None:
                found[number] = _("Entered by %(who)s on %(day)s", who=actor_label(actor), day=show_date(at))
            else:
                found[number] = _(
                    "From %(file)s, imported on %(day)s", file=filename or "", day=show_date(at)
                )
    return found
