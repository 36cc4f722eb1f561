"""Undoing a whole import. A record stays in force while any other source gives it (R15)."""

import json
from collections import defaultdict
from typing import Any

from sqlalchemy import select, update

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import day_of
from crewtrack.rules.network import Stretches, union
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.paper import withdraw_paper
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import withdraw
from crewtrack.services.files.imports import find_import, marking
from crewtrack.services.files.reversals import REVERSALS
from crewtrack.services.network.line_changes import withdraw_change
from crewtrack.services.network.section_records import withdraw_section
from crewtrack.services.network.stretches import paths_in_use
from crewtrack.services.network.timetables import withdraw_timetable
from crewtrack.services.record_kinds import kinds_to_undo
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.services.replaying import replay_stale
from crewtrack.services.road._sources import restate_people_of_import
from crewtrack.services.road.superseding import Succession, hand_over
from crewtrack.services.staff.staff_records import withdraw_person
from crewtrack.services.staff.transfers import take_back_re_engagement
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import Certificate, CertificateRecord
from crewtrack.store.models.network import ChangeRow, SectionRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import LeavingRow, Person, PersonRecord
from crewtrack.store.models.timetables import TimetableRow
from crewtrack.store.provenance import entries_undone, resting_on
from crewtrack.store.runs import other_records

_RUNS_AT_A_TIME = 10_000


@change
def undo_import(ctx: Context, number: int, reason: str) -> list[int]:
    """Withdraws all that an import added, and gives the other imports that keep some of it in force.

    Nothing is undone if later records depend on any of it.
    """
    row = find_import(ctx, number)
    reason = checks.text(reason, "reason", longest=1000)
    if row.undone_in:
        raise Conflict(_("That import has already been undone."))
    other_imports: set[int] = set()

    def only_from_this_file(model: Any, condition: Any) -> list[int]:
        numbers, others = resting_on(ctx.db, model, number, condition)
        other_imports.update(others)
        return numbers[::-1]

    with marking(ctx, number):
        for key in only_from_this_file(AuditEntry, AuditEntry.action.in_(REVERSALS)):
            entry = ctx.db.get_one(AuditEntry, key)
            REVERSALS[entry.action](ctx, entry, reason)
        ctx.db.flush()
        _withdraw_runs(ctx, only_from_this_file(RunRow, RunRow.in_force()), reason)
        laid = _stretches_in_sections(ctx)
        for kind in kinds_to_undo():
            if kind.model is not RunRow:
                _withdraw_all(ctx, kind, only_from_this_file(kind.model, kind.model.in_force()), reason)
        gone = laid & ~_stretches_in_sections(ctx)
        if gone and any(path.stretches & gone for path in paths_in_use(ctx)):
            raise Conflict(_("Later records lie on these sections. Undo or withdraw those first."))
        row.undone_in = ctx.audit(Entry(Action.IMPORT_UNDONE, row.filename, reason=reason))
        restate_people_of_import(ctx, number)
    return sorted(other_imports)


def undoing_outcome(number: int, holders: list[int]) -> str:
    """Tells the user that the import is undone, and which other imports keep some of its records."""
    outcome = _("Import %(number)s has been undone.", number=number)
    if not holders:
        return outcome
    others = ", ".join(map(str, holders))
    return f"{outcome} " + _(
        "Its records that these imports also hold still stand: %(numbers)s.", numbers=others
    )


def withdraw_any(ctx: Context, record: Record, reason: str) -> None:
    """Withdraws a record of any kind that a file can bring, by its own service if it has one."""
    match record:
        case Certificate() | CertificateRecord():
            withdraw_paper(ctx, record, reason)
        case TimetableRow():
            withdraw_timetable(ctx, record, reason)
        case LeavingRow() if ctx.import_id:
            _undo_break(ctx, record, ctx.import_id, reason)
        case LeavingRow():
            take_back_re_engagement(ctx, record, reason)
        case ChangeRow():
            withdraw_change(ctx, record, reason)
        case Person():
            withdraw_person(ctx, record, reason)
        case SectionRow():
            withdraw_section(ctx, record, reason)
        case PersonRecord():
            withdraw(ctx, record, reason)
        case _:
            raise TypeError(
                f"{record.__tablename__} belongs to no person, so it needs its own way to be withdrawn."
            )


def _withdraw_all(ctx: Context, kind: RecordKind, numbers: list[int], reason: str) -> None:
    records = [ctx.db.get_one(kind.model, number) for number in numbers]
    if kind.require_fit:
        kind.require_fit(ctx.db, records, [])
    for record in records:
        withdraw_any(ctx, record, reason)


def _undo_break(ctx: Context, leaving: LeavingRow, number: int, reason: str) -> None:
    """Takes back a break in service. The person stays retired only if another source said that they had."""
    person = ctx.db.get_one(Person, leaving.person_id)
    retired_on = person.retired_on
    left_for = person.left_for
    take_back_re_engagement(ctx, leaving, reason)
    retirements = select(AuditEntry.after).where(
        AuditEntry.person_id == person.id,
        AuditEntry.action.in_((Action.RETIREMENT_RECORDED, Action.RETIREMENT_TAKEN_BACK)),
        AuditEntry.id < leaving.entered_in,
        AuditEntry.id.not_in(entries_undone(number)),
    )
    latest = json.loads(ctx.db.scalar(retirements.order_by(AuditEntry.id.desc()).limit(1)) or "{}")
    if latest.get("retired_on") != leaving.last_day.isoformat():
        person.retired_on = retired_on
        person.left_for = left_for
        ctx.redate(person)


def _stretches_in_sections(ctx: Context) -> Stretches:
    return union(section.path.stretches for section in ctx.railway.network.sections.values())


def _withdraw_runs(ctx: Context, numbers: list[int], reason: str) -> None:
    """Withdraws runs with one audit entry for each person.

    A run's bookings and notes pass to another record of the same journey, if one remains.
    """
    replay_stale(ctx)
    by_person: dict[int, dict[int, int]] = defaultdict(dict)
    for start in range(0, len(numbers), _RUNS_AT_A_TIME):
        these = RunRow.id.in_(numbers[start : start + _RUNS_AT_A_TIME])
        for key, person_id, departs in ctx.db.execute(
            select(RunRow.id, RunRow.person_id, RunRow.departs).where(these)
        ):
            by_person[person_id][key] = departs
    for person_id, runs in by_person.items():
        person = ctx.db.get_one(Person, person_id)
        for day in set(map(day_of, runs.values())):
            ctx.require_for(Permission.KEEP_REGISTER, person, day)
        entry = ctx.audit(
            Entry(Action.RUNS_WITHDRAWN, person.crew_id, person, before={"runs": len(runs)}, reason=reason)
        )
        ctx.db.connection().execute(update(RunRow).where(RunRow.id.in_(runs)).values(withdrawn_in=entry))
        for key, others in other_records(ctx.db, [person_id]).items():
            if key in runs and (remaining := [other for other in others if other not in runs]):
                hand_over(ctx, [Succession(person, key, remaining[0])])
        ctx.restate(person_id)
