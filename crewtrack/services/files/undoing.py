"""Taking back an import as a whole."""

import json
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, TypeVar

from sqlalchemy import func, select, update

from crewtrack.errors import Conflict
from crewtrack.i18n import N_, _
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Stretches, union
from crewtrack.rules.routing import find_section
from crewtrack.rules.terms import Territory
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.paper import withdraw_paper
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import strike_out, withdraw
from crewtrack.services.files.imports import entries_of, find_import, marking
from crewtrack.services.network.line_changes import withdraw_change
from crewtrack.services.network.section_records import withdraw_section
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.road.superseding import SUPERSEDED, restore_superseded
from crewtrack.services.staff.people import correct_person
from crewtrack.services.staff.staff_records import withdraw_person
from crewtrack.services.staff.transfers import retire
from crewtrack.services.transactions import change
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import Certificate, CertificateOrder, Extension
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow
from crewtrack.store.models.network import ChangeRow, SectionRow
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import FormerId, Person

R = TypeVar("R", bound=Record)


def _withdraw_promotion(ctx: Context, row: PromotionRow, reason: str) -> None:
    """An admin can import these, and so must be able to undo them."""
    person = ctx.db.get_one(Person, row.person_id)
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    strike_out(ctx, row, reason, person.crew_id, person)
    ctx.restate(person.id)


# What depends on a record comes before it.
_WITHDRAWALS: dict[type[Record], Callable[[Context, Any, str], None]] = {
    **dict.fromkeys((OpeningEntryRow, DeclarationRow, ExtraOrderRow, AbsenceRow, OtherTestRow), withdraw),
    **dict.fromkeys((CertificateOrder, Extension, Certificate), withdraw_paper),
    PromotionRow: _withdraw_promotion,
    ChangeRow: withdraw_change,
    Person: withdraw_person,
    SectionRow: withdraw_section,
}


@change
def undo_import(ctx: Context, number: int, reason: str) -> None:
    """Refused whole if later records depend on any of it."""
    row, reason = find_import(ctx, number), checks.text(reason, "reason", longest=1000)
    if row.undone_in:
        raise Conflict(_("That import has already been undone."))
    corrections = select(AuditEntry).where(AuditEntry.import_id == number, AuditEntry.action.in_(_REVERSALS))
    entries = ctx.db.scalars(corrections.order_by(AuditEntry.id.desc())).all()
    with marking(ctx, number):
        for entry in entries:
            _REVERSALS[entry.action](ctx, entry, reason)
        ctx.db.flush()
        _withdraw_runs(ctx, number, reason)
        laid = _stretches_in_sections(ctx)
        for model, withdraw_one in _WITHDRAWALS.items():
            for record in _entered(ctx, model, number):
                withdraw_one(ctx, record, reason)
        _require_unused(ctx, laid & ~_stretches_in_sections(ctx))
        row.undone_in = ctx.audit(Entry(N_("Undid an import"), row.filename, reason=reason))


def _entered(ctx: Context, model: type[R], number: int) -> Sequence[R]:
    query = select(model).where(model.entered_in.in_(entries_of(number)), model.in_force())
    return ctx.db.scalars(query.order_by(model.id.desc())).all()


def _stretches_in_sections(ctx: Context) -> Stretches:
    return union(section.path.stretches for section in ctx.railway.network.sections.values())


def _require_unused(ctx: Context, gone: Stretches) -> None:
    for model in (RunRow, OpeningEntryRow, DeclarationRow, ExtraOrderRow, ChangeRow) if gone else ():
        routes = ctx.db.scalars(select(model.route_id).where(model.in_force()).distinct()).all()
        if any(ctx.routes.path(route).stretches & gone for route in routes):
            raise Conflict(_("Later records lie on these sections. Undo or withdraw those first."))


def _withdraw_runs(ctx: Context, number: int, reason: str) -> None:
    """With one audit entry a person, as they were entered."""
    people = entries_of(number).with_only_columns(AuditEntry.person_id)
    entered = RunRow.entered_in.in_(entries_of(number)) & RunRow.in_force()
    counts = select(RunRow.person_id, func.count()).where(RunRow.person_id.in_(people), entered)
    for person_id, runs in ctx.db.execute(counts.group_by(RunRow.person_id)).all():
        person = ctx.db.get_one(Person, person_id)
        ctx.require(Permission.KEEP_REGISTER, person.lobby)
        entry = Entry(N_("Withdrew runs"), person.crew_id, person, before={"runs": runs}, reason=reason)
        theirs = update(RunRow).where(RunRow.person_id == person_id, entered)
        ctx.db.connection().execute(theirs.values(withdrawn_in=ctx.audit(entry)))
        ctx.restate(person_id)


def _before(ctx: Context, entry: AuditEntry) -> Any:
    """Going back to it must not wipe out what someone has corrected since."""
    later = select(AuditEntry.after).filter_by(action=entry.action, subject=entry.subject)
    if ctx.db.scalar(later.order_by(AuditEntry.id.desc()).limit(1)) != entry.after:
        message = _(
            "%(name)s has been corrected again since, so the import cannot be undone.", name=entry.subject
        )
        raise Conflict(message)
    return json.loads(entry.before or "{}")


def _restore_person(ctx: Context, entry: AuditEntry, reason: str) -> None:
    old = _before(ctx, entry)
    correct_person(
        ctx, ctx.db.get_one(Person, entry.person_id), old["name"], Grade(old["grade"]), old["roster"], reason
    )


def _restore_section(ctx: Context, entry: AuditEntry, reason: str) -> None:
    old, name = _before(ctx, entry), find_section(ctx.railway.network, entry.subject).name
    stops = [
        Stop(code, station, km, Territory(territory), tuple(lines), tuple(aliases))
        for code, station, km, territory, lines, aliases in old["stops"]
    ]
    save_section(ctx, name, stops, old["lobbies"], update=True, reason=reason)


def _restore_service(ctx: Context, entry: AuditEntry, reason: str) -> None:
    last_day = _before(ctx, entry)["retired_on"]
    retire(ctx, ctx.db.get_one(Person, entry.person_id), last_day and date.fromisoformat(last_day), reason)


def _forget_former_id(ctx: Context, entry: AuditEntry, reason: str) -> None:
    person, added = ctx.db.get_one(Person, entry.person_id), json.loads(entry.after or "{}")
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if former := ctx.db.get(FormerId, added["crew_id"]):
        ctx.audit(Entry(N_("Withdrew a former crew ID"), person.crew_id, person, before=added, reason=reason))
        ctx.db.delete(former)


# What an import changes in place is put back from its audit entries.
_REVERSALS: dict[str, Callable[[Context, AuditEntry, str], None]] = {
    SUPERSEDED: restore_superseded,
    "Corrected a person": _restore_person,
    "Corrected a section": _restore_section,
    "Recorded a retirement": _restore_service,
    "Added a former crew ID": _forget_former_id,
}
