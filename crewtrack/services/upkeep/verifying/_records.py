"""Compares every declared kind of record with the audit entries that entered and withdrew it."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import func, select

from crewtrack.i18n import _
from crewtrack.rules.dates import day_of, from_minute, to_minute
from crewtrack.rules.journeys.admitting import REACH
from crewtrack.services.context import Context
from crewtrack.services.entering import contents
from crewtrack.services.network.stations import codes_today
from crewtrack.services.record_kinds import record_kinds
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record, Versioned
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.provenance import OVERRULED

Values = dict[str, Any]
"""By column, in the form in which an audit entry notes them."""

_RUN_ACTIONS = (Action.RUN_RECORDED, Action.RUNS_RECORDED)


def altered_entry(number: int, subject: str) -> str:
    """The message for a record that no longer agrees with its audit entry."""
    return _(
        "What audit entry %(number)s recorded of %(subject)s has been altered, added to or deleted.",
        number=number,
        subject=subject,
    )


def record_faults(ctx: Context) -> Iterator[str]:
    """Finds the records that were edited, added or deleted without an audit entry."""
    stored = _stored_by_entry(ctx)
    code_today = codes_today(ctx)
    entering = {action for kind in record_kinds().values() for action in kind.entered_as}.union(_RUN_ACTIONS)
    query = select(
        AuditEntry.id, AuditEntry.action, AuditEntry.subject, AuditEntry.person_id, AuditEntry.after
    )
    with ctx.db.execute(query.order_by(AuditEntry.id).execution_options(yield_per=5000)) as entries:
        for number, action, subject, person_id, after in entries:
            records = stored.get(number, [])
            if not records and action not in entering:
                continue
            noted = _noted(after, number, code_today) | {"person_id": person_id}
            if len(records) != 1 or not _is_as_entered(*records[0], action, noted):
                yield altered_entry(number, subject)


def false_withdrawals(ctx: Context) -> Iterator[int]:
    """The audit entries of records that were withdrawn, or brought back, without an entry of their own."""
    yield from _falsely_withdrawn_runs(ctx)
    code_today = codes_today(ctx)
    named: set[tuple[str, int | None]] = set()
    for kind in record_kinds().values():
        model = kind.model
        numbers = ctx.db.scalars(select(model.withdrawn_in).where(~model.in_force()).distinct())
        named.update((kind.table, number) for number in numbers)
        if model is not RunRow:
            yield from _falsely_withdrawn(ctx, kind, code_today)
    # A row that is edited in place is used again when its person or section is entered anew.
    tables = {kind.table for kind in record_kinds().values() if not issubclass(kind.model, Versioned)}
    withdrawals = select(AuditEntry.id, AuditEntry.before).filter_by(action=Action.RECORD_WITHDRAWN)
    for number, before in ctx.db.execute(withdrawals.where(AuditEntry.id.not_in(OVERRULED))).all():
        table = json.loads(before or "{}").get("record")
        if table in tables and (table, number) not in named:
            yield number


def _stored_by_entry(ctx: Context) -> dict[int, list[tuple[Collection[Action], Values]]]:
    """What the records say now, by the entry that each names. Each comes with its kind's own actions."""
    stored: dict[int, list[tuple[Collection[Action], Values]]] = defaultdict(list)
    for kind in record_kinds().values():
        if kind.entered_as:
            for record in ctx.db.scalars(select(kind.model)):
                stored[record.entered_in].append((kind.entered_as, _fixed_values(ctx, kind, record)))
    batch = (RunRow.entered_in, RunRow.person_id)
    runs = select(*batch, func.count(), func.min(RunRow.departs), func.max(RunRow.departs)).group_by(*batch)
    for entry, person_id, count, first, last in ctx.db.execute(runs):
        several = {"runs": count, "first": day_of(first), "last": day_of(last)}
        values = several if count > 1 else {"departs": from_minute(first)}
        stored[entry].append(((), _as_noted({**values, "person_id": person_id})))
    return stored


def _is_as_entered(own_actions: Collection[Action], values: Values, action: str, noted: Values) -> bool:
    if action in own_actions:
        # An entry cannot have noted a column that was added to the table after it was written.
        return _agree(values, noted, noted.keys())
    return values.items() <= noted.items()


def _falsely_withdrawn(
    ctx: Context, kind: RecordKind, code_today: Callable[[str, int], str]
) -> Iterator[int]:
    by_entry = defaultdict(list)
    query = select(kind.model, AuditEntry).join(AuditEntry, AuditEntry.id == kind.model.withdrawn_in)
    for record, entry in ctx.db.execute(query):
        by_entry[entry].append(record)
    for entry, records in by_entry.items():
        noted = _noted(entry.before, entry.id, code_today)
        later_and_theirs = [record for record in records if _could_withdraw(entry, record)]
        described = [record for record in later_and_theirs if _describes(ctx, noted, kind, record)]
        # The entry for a whole describes only the part that the user chose.
        accounted_for = later_and_theirs if kind.other_parts and described else described
        yield from (record.entered_in for record in records if record not in accounted_for)


def _could_withdraw(entry: AuditEntry, record: Record) -> bool:
    return entry.id > record.entered_in and getattr(record, "person_id", entry.person_id) == entry.person_id


def _describes(ctx: Context, noted: Values, kind: RecordKind, record: Record) -> bool:
    if "record" not in noted:
        return True
    if kind.goes_with_the_person and noted["record"] == Person.__tablename__:
        return True
    if isinstance(record, Versioned):
        return bool(noted["record"] == kind.table)
    values = _fixed_values(ctx, kind, record)
    return noted["record"] == kind.table and _agree(values, noted, kind.withdrawn_together or noted.keys())


def _falsely_withdrawn_runs(ctx: Context) -> Iterator[int]:
    """One entry withdraws a file's runs of one person, or all the records of one journey."""
    group = (AuditEntry.id, AuditEntry.person_id, AuditEntry.before, RunRow.person_id)
    query = select(*group, func.max(RunRow.entered_in), func.min(RunRow.departs), func.max(RunRow.departs))
    query = query.join(AuditEntry, AuditEntry.id == RunRow.withdrawn_in).group_by(*group)
    for number, named_person, before, person_id, entered_in, first, last in ctx.db.execute(query).all():
        noted = json.loads(before or "{}")
        if (
            number <= entered_in
            or named_person != person_id
            or ("record" in noted and not _is_that_journey(noted, first, last))
        ):
            yield entered_in


def _is_that_journey(noted: Values, first: int, last: int) -> bool:
    if noted["record"] != RunRow.__tablename__:
        return False
    departs = to_minute(datetime.fromisoformat(noted["departs"]))
    return departs - REACH <= first and last <= departs + REACH


def _agree(values: Values, noted: Values, columns: Collection[str]) -> bool:
    return all(value == noted.get(column) for column, value in values.items() if column in columns)


def _fixed_values(ctx: Context, kind: RecordKind, record: Record) -> Values:
    values = contents(ctx, record)
    if hasattr(record, "person_id"):
        values["person_id"] = record.person_id
    return _as_noted(
        {column: value for column, value in values.items() if column not in kind.changed_in_place}
    )


def _noted(side: str | None, number: int, code_today: Callable[[str, int], str]) -> Values:
    """One side of an entry, with its stations under the codes that they have today."""
    noted: Values = json.loads(side or "{}")
    return noted | {end: code_today(noted[end], number) for end in noted.keys() & {"from", "to"}}


def _as_noted(values: dict[str, object]) -> Values:
    noted: Values = json.loads(json.dumps(values, default=str))
    return noted
