"""Checks the stored documents against the audit trail, and each person's stored standing against a replay."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator

from sqlalchemy import select

from crewtrack.i18n import _
from crewtrack.rules.memory import Memory
from crewtrack.services.context import Context
from crewtrack.services.replaying import replay_accounts
from crewtrack.services.upkeep.verifying._records import record_faults as record_faults
from crewtrack.store.histories import load_accounts
from crewtrack.store.memories import batches
from crewtrack.store.memory_text import write_faults, write_memory
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import CertificateRevision
from crewtrack.store.models.derived import BreachRow, MemoryRow, MilestoneRow, RepeatRow
from crewtrack.store.models.register import IssuedDueList, IssuedFile
from crewtrack.store.models.staff import Person, ServicePeriod
from crewtrack.store.service import period_columns, work_out_periods


def document_faults(ctx: Context) -> Iterator[str]:
    """Finds the stored documents that no longer match the digest in their audit entry."""
    drawn = CertificateRevision
    issued = IssuedDueList
    for query in (
        select(drawn.pdf, drawn.sha256, AuditEntry).join(AuditEntry, AuditEntry.id == drawn.entered_in),
        select(IssuedFile.content, IssuedFile.sha256, AuditEntry)
        .join(issued, issued.id == IssuedFile.list_id)
        .join(AuditEntry, AuditEntry.id == issued.entered_in),
    ):
        with ctx.db.execute(query.execution_options(yield_per=50)) as documents:
            for content, digest, entry in documents:
                if hashlib.sha256(content).hexdigest() != digest or digest not in (entry.after or ""):
                    yield _(
                        "The document stored for %(subject)s by audit entry %(number)s has been altered.",
                        subject=entry.subject,
                        number=entry.id,
                    )


def standing_faults(ctx: Context) -> Iterator[str]:
    """Finds the people whose stored standing differs from a replay of their records."""
    nothing = {(write_memory(Memory()),)}
    people = select(Person.id, Person.last_crew_id.label("crew_id")).order_by(Person.id)
    for batch in batches(ctx.db.execute(people).all()):
        crew_ids = {person.id: person.crew_id for person in batch}
        memories = _rows_of(ctx, crew_ids, MemoryRow, "content")
        milestones = _rows_of(ctx, crew_ids, MilestoneRow, "through", "content")
        breaches = _rows_of(ctx, crew_ids, BreachRow, "run_id", "departs", "faults")
        repeats = _rows_of(ctx, crew_ids, RepeatRow, "run_id", "standing_id", "wholly", "in_doubt")
        accounts = load_accounts(ctx.db, ctx.routes, crew_ids)
        service = _service_faults(ctx, crew_ids)
        for person_id, outcome in replay_accounts(ctx, accounts).items():
            replayed = (
                {(write_memory(outcome.memory),)},
                {(memory.through, write_memory(memory)) for memory in outcome.milestones},
                {(run.id, run.departs, write_faults(faults)) for run, faults in outcome.breaches},
                {(run.id, other.id, *rest) for run, other, *rest in accounts[person_id].repeats},
            )
            stored = (
                memories.get(person_id, nothing),
                milestones[person_id],
                breaches[person_id],
                repeats[person_id],
            )
            if replayed != stored or person_id in service:
                yield _(
                    "The stored standing of %(crew_id)s is not what their records give.",
                    crew_id=crew_ids[person_id],
                )


def _service_faults(ctx: Context, people: Collection[int]) -> set[int]:
    """The people whose stored periods of service differ from what their records give."""
    stored = defaultdict(list)
    query = select(ServicePeriod.__table__).where(ServicePeriod.person_id.in_(people))
    for row in ctx.db.execute(query.order_by(ServicePeriod.first_day)):
        stored[row.person_id].append(row._asdict())
    worked_out = work_out_periods(ctx.db, people).items()
    return {key for key, own in worked_out if [period_columns(key, period) for period in own] != stored[key]}


def _rows_of(
    ctx: Context,
    people: Collection[int],
    model: type[MemoryRow | MilestoneRow | BreachRow | RepeatRow],
    *columns: str,
) -> dict[int, set[tuple[object, ...]]]:
    found = defaultdict(set)
    query = select(model.person_id, *(getattr(model, column) for column in columns))
    for person_id, *values in ctx.db.execute(query.where(model.person_id.in_(people))):
        found[person_id].add(tuple(values))
    return found
