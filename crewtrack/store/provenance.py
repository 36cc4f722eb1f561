"""Queries on where records came from and how they were withdrawn (R15), and on rulings (R17)."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import Session

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.journeys.crediting import Pair
from crewtrack.store.audit_actions import Action
from crewtrack.store.bulk import among, insert_rows
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.provenance import Hold, RulingRow

HOLD_SPAN = 32
"""A `Hold` never crosses a multiple of this, so the holds on one record are found by a short index scan."""

WITHDREW = Action.RECORD_WITHDRAWN
OVERRULED = select(RulingRow.first_id).filter_by(kind=DoubtKind.HELD_BACK, ruling=Ruling.RESTORE)
"""The audit entries of withdrawals and corrections that a supervisor has since set aside."""


def withdrawn_by_a_person(model: type[Record]) -> ColumnElement[bool]:
    """The condition for records that a user withdrew and nobody has restored. An undo does not count."""
    by_hand = select(AuditEntry.id).where(
        AuditEntry.id == model.withdrawn_in, AuditEntry.action == WITHDREW, AuditEntry.import_id.is_(None)
    )
    return model.withdrawn_in.is_not(None) & by_hand.exists() & model.withdrawn_in.not_in(OVERRULED)


def runs_said_two(db: Session, person_ids: Collection[int]) -> set[Pair]:
    """The pairs of these people's runs that a supervisor has ruled to be two journeys."""
    query = select(RulingRow.first_id, RulingRow.second_id).filter_by(ruling=Ruling.TWO_RUNS)
    return set(map(frozenset, db.execute(query.where(among(db, RulingRow.person_id, person_ids)))))


def entries_undone(also: int = 0) -> Select[int]:
    """A query for the audit entries of all undone imports, and of the import numbered `also`."""
    undone = select(ImportRow.id).where(ImportRow.undone_in.is_not(None) | (ImportRow.id == also))
    return select(AuditEntry.id).where(AuditEntry.import_id.in_(undone)).correlate(None)


def is_held_by_a_file(db: Session, record: Record) -> bool:
    """Whether an import that has not been undone entered this record, or gave it again."""
    holds = select(Hold.entered_in).where(
        Hold.record == record.__tablename__, Hold.first_id <= record.id, Hold.last_id >= record.id
    )
    sources = (AuditEntry.id == record.entered_in) | AuditEntry.id.in_(holds)
    imports = select(ImportRow.id).join(AuditEntry, AuditEntry.import_id == ImportRow.id)
    return db.scalar(imports.where(sources, ImportRow.undone_in.is_(None)).limit(1)) is not None


def save_holds(db: Session, numbers: Mapping[str, Iterable[int]], entry: int) -> None:
    """Stores the holds that one audit entry places. `numbers` gives the records' numbers by table."""
    rows = [(table, first, last, entry) for table, own in numbers.items() for first, last in _ranges(own)]
    insert_rows(db, Hold, ("record", "first_id", "last_id", "entered_in"), rows)


def resting_on(
    db: Session, model: Any, number: int, *conditions: ColumnElement[bool]
) -> tuple[list[int], set[int]]:
    """Finds the records that would go if this import were undone.

    It gives their numbers, and the other imports that keep some of its records in force. `model` is a kind of
    record, or `AuditEntry` for the corrections that imports made.
    """
    origin = model.id if model is AuditEntry else model.entered_in
    own_entries = select(AuditEntry.id).filter_by(import_id=number).correlate(None)
    fallen = entries_undone(number)
    of_kind = Hold.record == model.__tablename__
    entered = select(model.id).where(origin.in_(own_entries), *conditions)
    held = select(model.id, origin.in_(fallen)).join(Hold, model.id.between(Hold.first_id, Hold.last_id))
    candidates = set(db.scalars(entered))
    candidates.update(
        key
        for key, is_fallen in db.execute(held.where(of_kind, Hold.entered_in.in_(own_entries), *conditions))
        if is_fallen
    )
    if not candidates:
        return [], set()
    ordered = sorted(candidates)
    others = select(Hold.first_id, Hold.last_id, AuditEntry.import_id).join(AuditEntry)
    others = others.where(of_kind, Hold.entered_in.not_in(fallen), Hold.last_id >= ordered[0])
    holders = set()
    for first, last, import_id in db.execute(others.where(Hold.first_id <= ordered[-1])):
        if kept := ordered[bisect_right(ordered, first - 1) : bisect_right(ordered, last)]:
            candidates.difference_update(kept)
            holders.add(import_id)
    return sorted(candidates), set(filter(None, holders))


def _ranges(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Cuts these numbers into runs of neighbours, each given as its first and last."""
    first = last = 0
    for number in sorted(numbers):
        if last and (number > last + 1 or number % HOLD_SPAN == 0):
            yield first, last
            first = 0
        first = first or number
        last = number
    if last:
        yield first, last
