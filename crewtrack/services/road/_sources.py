"""Keeping the credit right when a stored run gains or loses a source (R14)."""

from collections.abc import Collection

from sqlalchemy import select

from crewtrack.rules.journeys._evidence import NEW_FORM, THE_SLIP, Source, SourceKind
from crewtrack.services.context import Context, Entry
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.provenance import Hold
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.provenance import save_holds


def source_in_hand(ctx: Context, *, is_slip: bool) -> Source:
    """The source of the runs that are being recorded."""
    if ctx.import_id is not None:
        return Source(SourceKind.IMPORT, ctx.import_id)
    return THE_SLIP if is_slip else NEW_FORM


def add_source_now(ctx: Context, person: Person, numbers: Collection[int]) -> None:
    """Stores at once that the import in hand repeats these runs, and has the person replayed."""
    table = RunRow.__tablename__
    entry = Entry(Action.RECORD_CONFIRMED, person.crew_id, person, after={"record": table})
    save_holds(ctx.db, {table: numbers}, ctx.audit(entry))
    ctx.restate(person.id)


def restate_people_of_import(ctx: Context, number: int) -> None:
    """Replays everyone with a run that this import entered or repeated. Call it once the import is undone."""
    entries = select(AuditEntry.id).where(AuditEntry.import_id == number)
    repeated = (
        select(RunRow.person_id)
        .join_from(Hold, RunRow, RunRow.id.between(Hold.first_id, Hold.last_id))
        .where(Hold.record == RunRow.__tablename__, Hold.entered_in.in_(entries))
    )
    named = select(AuditEntry.person_id).where(
        AuditEntry.import_id == number, AuditEntry.person_id.is_not(None)
    )
    ctx.restate(*ctx.db.scalars(repeated.union(named)))
