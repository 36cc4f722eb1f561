"""Entering any record with its audit entry, and withdrawing a wrong one."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from sqlalchemy import select

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import Minute, day_of, from_minute
from crewtrack.rules.network import same_way
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.record_kinds import kind_of
from crewtrack.services.replaying import replay_stale
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.base import Record
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person, PersonRecord
from crewtrack.store.runs import other_records

R = TypeVar("R", bound=PersonRecord)

_HOUSEKEEPING = {"id", "person_id", "entered_in", "withdrawn_in", "version"}
_NEVER_NOTED = _HOUSEKEEPING | {
    "graded_on",
    "former_names",
    "surveyed",
    "private_value",
    "trains",
    "is_draft",
    "signed_on",
    "on_slip",
}


def enter(ctx: Context, person: Person, record: R, action: str) -> R:
    """Stores a person's record together with its audit entry. The caller has checked the permission."""
    record.person_id = person.id
    record.entered_in = ctx.audit(Entry(action, person.crew_id, person, after=contents(ctx, record)))
    ctx.db.add(record)
    take_effect(ctx, record, person)
    return record


def take_effect(ctx: Context, record: Record, person: Person) -> None:
    """Brings the person's stored answers up to date, after a record of theirs has come or gone."""
    if effect := kind_of(record).take_effect:
        effect(ctx, person)


def contents(ctx: Context, record: Record) -> dict[str, object]:
    """The values of a record, in the form in which the audit trail notes them."""
    columns = (column.key for column in record.__table__.columns)
    values = {key: getattr(record, key) for key in columns if key not in _NEVER_NOTED}
    for moment in values.keys() & {"departs", "arrives"}:
        values[moment] = values[moment] and from_minute(values[moment])
    if route := values.pop("route_id", None):
        path = ctx.routes.path(route)
        values |= {"from": path.start, "to": path.end}
    return values


@change
def withdraw(ctx: Context, record: PersonRecord, reason: str) -> None:
    """Withdraws a person's record, so that no answer counts it any more.

    Other records of the same thing go with it, unless an import is being undone.
    """
    person = ctx.db.get_one(Person, record.person_id)
    require_may_withdraw(ctx, record, person)
    others: Sequence[PersonRecord] = []
    # An undo takes back only what one file said. A user says that the thing itself is wrong.
    if not ctx.import_id:
        others = same_thing(ctx, record)
        if require_fit := kind_of(record).require_fit:
            require_fit(ctx.db, [record, *others], [])
    withdraw_together(ctx, person, record, others, reason)


def withdraw_together(
    ctx: Context, person: Person, record: PersonRecord, others: Sequence[PersonRecord], reason: str
) -> None:
    """Withdraws several records under one audit entry. The caller has checked the permission."""
    strike_out(ctx, record, reason, person.crew_id, person)
    for other in others:
        other.withdrawn_in = record.withdrawn_in
    take_effect(ctx, record, person)


def require_may_withdraw(ctx: Context, record: PersonRecord, person: Person) -> None:
    """Refuses unless the user may withdraw this record."""
    permission = kind_of(record).permission
    if permission is Permission.APPROVE and ctx.import_id is not None:
        # A supervisor may import an officer's signed orders, and so may undo that import.
        permission = Permission.KEEP_REGISTER
    ctx.require_for(permission, person, day_of_record(record))


def day_of_record(record: PersonRecord) -> date | None:
    """The day that a record concerns, if the person's lobby of that day may still deal with it (R16)."""
    column = kind_of(record).lobby_day
    day: date | Minute | None = getattr(record, column) if column else None
    return day_of(day) if isinstance(day, int) else day


def same_thing(ctx: Context, record: PersonRecord) -> Sequence[PersonRecord]:
    """The other records in force that tell of the same thing, such as one journey, test or absence."""
    kind = kind_of(record)
    if kind.other_parts:
        return kind.other_parts(ctx.db, record)
    model = type(record)
    others = (
        select(model).filter_by(person_id=record.person_id).where(model.in_force(), model.id != record.id)
    )
    if isinstance(record, RunRow):
        return ctx.db.scalars(others.where(RunRow.id.in_(_same_journey(ctx, record)))).all()
    alike = {column: getattr(record, column) for column in kind.withdrawn_together}
    return ctx.db.scalars(others.filter_by(**alike)).all() if alike else []


def _same_journey(ctx: Context, row: RunRow) -> list[int]:
    """The numbers of the other runs that tell of this journey.

    A further leg is left out, since it may be right although this run is wrong.
    """
    replay_stale(ctx)
    others = other_records(ctx.db, [row.person_id])
    path = ctx.routes.path(row.route_id)
    near = {*others[row.id], *(further for other in others[row.id] for further in others[other])}
    found = ctx.db.execute(select(RunRow.id, RunRow.route_id).where(RunRow.id.in_(near))).all()
    return [number for number, route in found if same_way(path, ctx.routes.path(route))]


def strike_out(ctx: Context, record: Record, reason: str, subject: str, person: Person | None = None) -> None:
    """Marks a record as withdrawn, with its audit entry. The caller has checked the permission."""
    reason = checks.text(reason, "reason", longest=1000)
    if record.withdrawn_in:
        raise Conflict(_("That record has already been withdrawn."))
    before = {"record": record.__tablename__, **contents(ctx, record)}
    record.withdrawn_in = ctx.audit(
        Entry(Action.RECORD_WITHDRAWN, subject, person, before=before, reason=reason)
    )
