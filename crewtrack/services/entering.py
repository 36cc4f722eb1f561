"""Entering any record with its audit entry, and withdrawing a wrong one."""

from typing import TypeVar

from crewtrack.errors import Conflict
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import from_minute
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store.models.base import Record
from crewtrack.store.models.road import ExtraOrderRow, RoadRecord
from crewtrack.store.models.staff import Person, PersonRecord

R = TypeVar("R", bound=PersonRecord)

_HOUSEKEEPING = {"id", "person_id", "entered_in", "withdrawn_in", "version"}


def enter(ctx: Context, person: Person, record: R, action: str) -> R:
    """Stores any record of a person with its audit entry. The caller has checked the permission."""
    record.person_id = person.id
    record.entered_in = ctx.audit(Entry(action, person.crew_id, person, after=contents(ctx, record)))
    ctx.db.add(record)
    if isinstance(record, RoadRecord):
        ctx.restate(person.id)
    return record


def contents(ctx: Context, record: Record) -> dict[str, object]:
    """What a record says, for the audit trail."""
    columns = (column.key for column in record.__table__.columns)
    values = {key: getattr(record, key) for key in columns if key not in _HOUSEKEEPING}
    for moment in values.keys() & {"departs", "arrives"}:
        values[moment] = values[moment] and from_minute(values[moment])
    if route := values.pop("route_id", None):
        path = ctx.routes.path(route)
        values |= {"from": path.start, "to": path.end}
    return values


@change
def withdraw(ctx: Context, record: PersonRecord, reason: str) -> None:
    """Any record of a person. It stays in the database, and every answer forgets it."""
    person = ctx.db.get_one(Person, record.person_id)
    # What needed a branch officer to order needs one to take back, unless it came in a file now undone.
    ordered = isinstance(record, ExtraOrderRow) and ctx.import_id is None
    ctx.require(Permission.APPROVE if ordered else Permission.KEEP_REGISTER, person.lobby)
    strike_out(ctx, record, reason, person.crew_id, person)
    if isinstance(record, RoadRecord):
        ctx.restate(person.id)


def strike_out(ctx: Context, record: Record, reason: str, subject: str, person: Person | None = None) -> None:
    """Marks any record withdrawn, with its audit entry. The caller has checked the permission."""
    reason = checks.text(reason, "reason", longest=1000)
    if record.withdrawn_in:
        raise Conflict(_("That record has already been withdrawn."))
    before = {"record": record.__tablename__, **contents(ctx, record)}
    record.withdrawn_in = ctx.audit(
        Entry(N_("Withdrew a record"), subject, person, before=before, reason=reason)
    )
