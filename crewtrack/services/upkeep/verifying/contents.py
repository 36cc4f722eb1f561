"""Faults in what is stored: records and documents against the trail, standing against a replay."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import func, select

from crewtrack.i18n import _
from crewtrack.rules.dates import day_of, from_minute
from crewtrack.rules.memory import Memory
from crewtrack.services.context import Context
from crewtrack.services.entering import contents
from crewtrack.services.network.stations import codes_today
from crewtrack.services.replaying import replay_accounts
from crewtrack.store.histories import load_accounts
from crewtrack.store.memories import batches
from crewtrack.store.memory_text import write_faults, write_memory
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import Certificate, CertificateOrder, CertificateRevision
from crewtrack.store.models.derived import BreachRow, MemoryRow, MilestoneRow, RepeatRow
from crewtrack.store.models.desk import OtherTestRow, ReportedRunRow
from crewtrack.store.models.network import ChangeRow
from crewtrack.store.models.register import IssuedDueList, IssuedFile
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import Person, ServicePeriod
from crewtrack.store.service import period_columns, work_out_periods

# These never change once entered, so each must still say what its audit entry says.
_FIXED: tuple[type[Record], ...] = (
    *(OpeningEntryRow, DeclarationRow, ExtraOrderRow, PromotionRow),
    *(ChangeRow, OtherTestRow, ReportedRunRow, Certificate, CertificateOrder),
)
_OF_RUNS = ({"runs", "first", "last"}, {"from", "to", "duty", "departs"})


def record_faults(ctx: Context) -> Iterator[str]:
    stored = _what_records_say(ctx)
    code_today = codes_today(ctx)
    shapes = [_shape(ctx, model) for model in _FIXED]
    query = select(AuditEntry.id, AuditEntry.subject, AuditEntry.person_id, AuditEntry.after)
    with ctx.db.execute(query.order_by(AuditEntry.id).execution_options(yield_per=5000)) as entries:
        for number, subject, person_id, after in entries:
            noted = json.loads(after or "{}")
            claims = stored.get(number, ())
            if claims or noted.keys() in shapes or any(noted.keys() >= shape for shape in _OF_RUNS):
                noted["person_id"] = person_id
                noted |= {end: code_today(noted[end], number) for end in noted.keys() & {"from", "to"}}
                if len(claims) != 1 or not claims[0].items() <= noted.items():
                    yield _(
                        "What audit entry %(number)s recorded of %(subject)s has been altered, "
                        "added to or deleted.",
                        number=number,
                        subject=subject,
                    )


def document_faults(ctx: Context) -> Iterator[str]:
    """Each against the digest in its audit entry, which the chain protects."""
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
    """Those whose stored periods of service are not what their records give."""
    stored = defaultdict(list)
    query = select(ServicePeriod.__table__).where(ServicePeriod.person_id.in_(people))
    for row in ctx.db.execute(query.order_by(ServicePeriod.first_day)):
        stored[row.person_id].append(row._asdict())
    worked_out = work_out_periods(ctx.db, people).items()
    return {key for key, own in worked_out if [period_columns(key, one) for one in own] != stored[key]}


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


def _what_records_say(ctx: Context) -> dict[int, list[dict[str, Any]]]:
    """By the audit entry that they name, and in its form. Runs are noted there by the batch."""
    said = defaultdict(list)
    for model in _FIXED:
        for record in ctx.db.scalars(select(model)):
            whose = {"person_id": record.person_id} if hasattr(record, "person_id") else {}
            said[record.entered_in].append(_as_noted(contents(ctx, record) | whose))
    batch = (RunRow.entered_in, RunRow.person_id)
    runs = select(*batch, func.count(), func.min(RunRow.departs), func.max(RunRow.departs)).group_by(*batch)
    for entry, person_id, count, first, last in ctx.db.execute(runs):
        several = {"runs": count, "first": day_of(first), "last": day_of(last)}
        noted = several if count > 1 else {"departs": from_minute(first)}
        said[entry].append(_as_noted({**noted, "person_id": person_id}))
    return said


def _shape(ctx: Context, model: type[Record]) -> set[str]:
    """The keys by which an entry that made such a record is known, even if the record is gone."""
    return {*contents(ctx, model()), *(("from", "to") if hasattr(model, "route_id") else ())}


def _as_noted(values: dict[str, object]) -> Any:
    return json.loads(json.dumps(values, default=str))
