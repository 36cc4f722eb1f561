"""Restoring what a file's row was held back from doing, when a supervisor says so (R15)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import select

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty
from crewtrack.services.certificates.paper import require_restorable
from crewtrack.services.context import Context, Entry
from crewtrack.services.doubts.listing import OPEN_HELD_ROWS
from crewtrack.services.entering import take_effect
from crewtrack.services.files.reversals import REVERSALS
from crewtrack.services.network.line_changes import restore_change
from crewtrack.services.network.sections import require_lobbies
from crewtrack.services.record_kinds import kind_of, record_kinds
from crewtrack.services.road.records import require_open_books
from crewtrack.services.road.runs import add_runs
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import Certificate, CertificateRecord
from crewtrack.store.models.network import ChangeRow, SectionRow
from crewtrack.store.models.provenance import HeldRow
from crewtrack.store.models.road import OpeningEntryRow
from crewtrack.store.models.staff import LeavingRow, Person


def restore_held_back(ctx: Context, decided_in: int, person: Person | None, reason: str) -> None:
    """Sets aside the withdrawal or correction that the audit entry `decided_in` made."""
    held = ctx.db.scalars(OPEN_HELD_ROWS.where(HeldRow.decided_in == decided_in)).all()
    decision = ctx.db.get_one(AuditEntry, decided_in)
    if person and held[0].run:
        _enter_runs(ctx, person, held)
    elif decision.action == Action.RECORD_WITHDRAWN:
        _bring_back(ctx, held[0].record, decision, person, reason)
    elif decision.action in REVERSALS:
        REVERSALS[decision.action](ctx, decision, reason)


def _enter_runs(ctx: Context, person: Person, held: Sequence[Any]) -> None:
    """Enters the held-back runs as their files gave them. Where two files disagree, the later counts."""
    by_file = defaultdict(list)
    for row in held:
        by_file[row.entered_in].append(
            Run(**row.run | {"duty": Duty(row.run["duty"]), "path": ctx.routes.path(row.run["path"])})
        )
    *earlier, latest = by_file.values()
    add_runs(ctx, [(person, latest)])
    for runs in reversed(earlier):
        add_runs(ctx, [(person, runs)], on_objection=lambda _objection: None)


def _bring_back(ctx: Context, table: str, decision: AuditEntry, person: Person | None, reason: str) -> None:
    """Puts back in force every record that this audit entry withdrew."""
    kind = record_kinds()[table]
    records = ctx.db.scalars(select(kind.model).filter_by(withdrawn_in=decision.id)).all()
    for record in records:
        _require_restorable(ctx, record, person)
    if kind.require_fit:
        kind.require_fit(ctx.db, [], records)
    ctx.audit(Entry(Action.RECORD_RESTORED, decision.subject, person, after={"record": table}, reason=reason))
    for record in records:
        if isinstance(record, ChangeRow):
            restore_change(ctx, record)
        record.withdrawn_in = None
        if isinstance(record, SectionRow):
            ctx.railway_changed()
        elif person and isinstance(record, LeavingRow):
            if person.retired_on == record.last_day:
                person.retired_on = None
                person.left_for = None
            ctx.redate(person)
        elif person:
            take_effect(ctx, record, person)


def _require_restorable(ctx: Context, record: Record, person: Person | None) -> None:
    model = type(record)
    alike = kind_of(record).identity_of(record)
    if alike and ctx.db.scalar(select(model.id).filter_by(**alike).where(model.in_force())):
        raise Conflict(_("A corrected record stands in its place. Withdraw that first."))
    if isinstance(record, SectionRow):
        require_lobbies(ctx, record.lobbies, None)
    elif person and isinstance(record, OpeningEntryRow):
        require_open_books(ctx, person)
    elif isinstance(record, Certificate | CertificateRecord):
        require_restorable(ctx, record)
    if person and person.withdrawn_in and record is not person:
        raise Conflict(_("No one has the crew ID '%(crew_id)s'.", crew_id=person.crew_id))
