"""Gathering the inquiry file. It includes withdrawn records, because they were once believed."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, or_, select
from sqlalchemy.orm import aliased

from crewtrack import clock
from crewtrack.documents.inquiry import Evidence, Inquiry, Stamp
from crewtrack.i18n import _
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import last_minute
from crewtrack.rules.fitness import bars_apart_from_the_road
from crewtrack.rules.headline import headline, headline_with_breaches
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.rules.network import Stretches
from crewtrack.rules.reasons import describe_faults
from crewtrack.rules.terms import Duty
from crewtrack.services import checks
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.audit.wording import details_of, in_a_line
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.certificates.signings import how_signed
from crewtrack.services.context import Context
from crewtrack.services.desk import fitness
from crewtrack.services.entering import contents
from crewtrack.services.record_kinds import record_kinds
from crewtrack.services.registers.barred_runs import barred_runs
from crewtrack.services.road.person_records import runs_of_day
from crewtrack.services.standing import person_memory, standing_of
from crewtrack.store import audit
from crewtrack.store.audit_actions import action_label
from crewtrack.store.memory_text import read_faults
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Certificate, Extension
from crewtrack.store.models.derived import BreachRow, RepeatRow
from crewtrack.store.models.network import ChangeRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import FormerId, Person


def gather_inquiry(ctx: Context, person: Person, on: date) -> Inquiry:
    """Collects whether a person was competent on a past day, and every record behind that answer."""
    ctx.require(Permission.READ_AUDIT, person.lobby)
    rostered = person_memory(ctx, person, checks.past_day(on, "on"))
    roads = rostered.memory.passed
    for section in rostered.sections:
        roads |= section.path.stretches
    barred = barred_runs(ctx, person.id)
    evidence = [
        *_staff_record(ctx, person),
        *_records(ctx, person, on, roads),
        *_runs(ctx, person, on, barred),
    ]
    former = select(FormerId.crew_id).filter_by(person_id=person.id).order_by(FormerId.left_on)
    standing = standing_of(ctx, rostered, on)
    papers, _tests = fitness.person_papers(ctx, person, on)
    that_day = []
    for made in runs_of_day(ctx, person, on):
        text = " · ".join(filter(None, (describe_run(made.run), _while_barred(barred.get(made.run.id)))))
        that_day.append((text, describe_faults(made.faults)))
    breaches = sum(1 for _run, faults in that_day if faults)
    return Inquiry(
        verdict=headline_with_breaches(headline(standing, papers, ctx.railway), breaches).text,
        runs_that_day=that_day,
        standing=standing,
        former_ids=ctx.db.scalars(former).all(),
        grade_then=rostered.member.grade.label,
        certificate=person_holding(ctx, person, on).describe(on),
        bars=bars_apart_from_the_road(papers, on, is_automatic=True),
        evidence=sorted(evidence, key=lambda line: (not line.is_run, line.day), reverse=True),
        drawn_by=ctx.actor.full_name or ctx.actor.name,
        drawn_at=clock.now(),
        seal=str(audit.head(ctx.db)),
    )


def _staff_record(ctx: Context, person: Person) -> Iterator[Evidence]:
    """Yields the staff record's first entry, and every change that was made in place.

    Only the audit trail still knows the earlier values.
    """
    edits = AuditEntry.before.is_not(None) & AuditEntry.after.is_not(None)
    query = (
        select(AuditEntry).filter_by(person_id=person.id).where(edits | (AuditEntry.id == person.entered_in))
    )
    for entry in ctx.db.scalars(query.order_by(AuditEntry.id.desc())):
        text = in_a_line(details_of(entry.before, entry.after))
        yield Evidence(False, entry.at.date(), action_label(entry.action), text, _stamp(entry), None)


def _records(ctx: Context, person: Person, on: date, roads: Stretches) -> Iterator[Evidence]:
    """Yields the person's dated records of every declared kind, and the changes to their roads."""
    certificates = select(Certificate.id).filter_by(person_id=person.id)
    for kind in record_kinds().values():
        if kind.day is None:
            continue
        model: Any = kind.model
        day = getattr(model, kind.day)
        conditions = [or_(day <= on, day.is_(None))]
        if hasattr(model, "person_id"):
            conditions.append(model.person_id == person.id)
        elif hasattr(model, "certificate_id"):
            conditions.append(model.certificate_id.in_(certificates))
        found = _with_entries(ctx, model, *conditions)
        signed = how_signed(ctx, (row.entered_in for row, *_entries in found))
        for row, entered, withdrawn in found:
            if model is not ChangeRow or ctx.routes.path(row.route_id).stretches & roads:
                text = in_a_line(details_of(None, json.dumps(contents(ctx, row), default=str)))
                text = " · ".join(filter(None, (text, signed.get(row.entered_in), *_signatures(ctx, row))))
                when = getattr(row, day.key) or entered.at.date()
                yield Evidence(
                    False,
                    when,
                    action_label(entered.action),
                    text,
                    _stamp(entered),
                    withdrawn and _stamp(withdrawn),
                )


def _signatures(ctx: Context, row: object) -> list[str]:
    chain = row.signatures if isinstance(row, Extension) else []
    how = how_signed(ctx, (signature.entered_in for signature in chain)) if chain else {}
    return [
        f"{signature.act.label}: {signature.name}. {how.get(signature.entered_in, '')}".strip()
        for signature in chain
    ]


def _while_barred(bars: Sequence[Bar] | None) -> str:
    if not bars:
        return ""
    return _("Worked while barred (%(reasons)s)", reasons=" ".join(bar.text for bar in bars))


def _runs(ctx: Context, person: Person, on: date, barred: Mapping[int, Sequence[Bar]]) -> Iterator[Evidence]:
    """Yields the person's runs up to that day, the latest first."""
    breaches = {
        row.run_id: row.faults for row in ctx.db.scalars(select(BreachRow).filter_by(person_id=person.id))
    }
    repeating = set(ctx.db.scalars(select(RepeatRow.run_id).filter_by(person_id=person.id, wholly=True)))
    until = RunRow.departs <= last_minute(on)
    found = _with_entries(ctx, RunRow, RunRow.person_id == person.id, until)
    paths = ctx.routes.paths(row.route_id for row, *_entries in found)
    for row, entered, withdrawn in sorted(found, key=lambda loaded: loaded[0].departs, reverse=True):
        run = Run(row.departs, row.arrives, row.duty, paths[row.route_id], row.line, row.opening, row.train)
        run = run._replace(signed_on=row.signed_on)
        notes = [describe_run(run)]
        if run.opening:
            notes.append(_("Opening history"))
        if run.duty is Duty.LEARNING and run.is_by_night(ctx.railway.settings):
            notes.append(_("By night"))
        if row.id in repeating:
            notes.append(_("Another record of the same journey stands, so this one earns nothing more."))
        title = ""
        if row.id in breaches:
            title = _("Breach (%(faults)s)", faults=describe_faults(read_faults(breaches[row.id])))
        title = " · ".join(filter(None, (title, _while_barred(barred.get(row.id)))))
        yield Evidence(
            True, run.day, title, " · ".join(notes), _stamp(entered), withdrawn and _stamp(withdrawn)
        )


def _with_entries(ctx: Context, model: Any, *conditions: ColumnElement[bool]) -> list[Any]:
    """Loads records, each with the audit entry that entered it and the one that withdrew it, if any."""
    entered = aliased(AuditEntry)
    withdrawn = aliased(AuditEntry)
    query = (
        select(model, entered, withdrawn)
        .join(entered, entered.id == model.entered_in)
        .outerjoin(withdrawn, withdrawn.id == model.withdrawn_in)
    )
    return list(ctx.db.execute(query.where(*conditions).order_by(model.id.desc())))


def _stamp(entry: AuditEntry) -> Stamp:
    return Stamp(entry.id, entry.at, actor_label(entry.actor), entry.import_id, entry.reason)
