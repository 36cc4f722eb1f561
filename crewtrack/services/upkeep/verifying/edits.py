"""Direct edits of runs, withdrawals, absences, grades and extensions, held against the audit trail."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, groupby
from typing import Any

from sqlalchemy import Row, func, select

from crewtrack.i18n import _
from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.dates import from_minute
from crewtrack.services.context import Context
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Certificate, CertificateOrder, Extension
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow
from crewtrack.store.models.network import ChangeRow
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.provenance import OVERRULED, WITHDREW
from crewtrack.store.runs import digest_of_columns

# With the column that every record withdrawn by one entry has in common.
_WITHDRAWABLE: dict[Any, str] = {
    **dict.fromkeys(
        (OpeningEntryRow, DeclarationRow, ExtraOrderRow, PromotionRow, ChangeRow, CertificateOrder), "day"
    ),
    OtherTestRow: "due_date",
    AbsenceRow: "first_day",
    Certificate: "number",
    RunRow: "duty",
}


def edit_faults(ctx: Context) -> Iterator[str]:
    for number in chain(_runs(ctx), _withdrawals(ctx), _absences(ctx), _grades(ctx), _extensions(ctx)):
        entry = ctx.db.get(AuditEntry, number)
        yield _(
            "What audit entry %(number)s recorded of %(subject)s has been altered, added to or deleted.",
            number=number,
            subject=entry.subject if entry else "?",
        )


def _said(ctx: Context, number: int) -> dict[str, Any]:
    noted: dict[str, Any] = json.loads(
        ctx.db.scalar(select(AuditEntry.after).where(AuditEntry.id == number)) or "{}"
    )
    return noted


def _runs(ctx: Context) -> Iterator[int]:
    """A batch from before digests were kept has only its count and its first and last day to go by."""
    told = dict(
        ctx.db.execute(
            select(AuditEntry.id, AuditEntry.after).where(AuditEntry.id.in_(select(RunRow.entered_in)))
        ).all()
    )
    said = (
        RunRow.departs,
        RunRow.arrives,
        RunRow.duty,
        RunRow.route_id,
        RunRow.line,
        RunRow.opening,
        RunRow.train,
    )
    query = select(RunRow.entered_in, *said).order_by(RunRow.entered_in, RunRow.id)
    with ctx.db.execute(query.execution_options(yield_per=5000)) as rows:
        for number, batch in groupby(rows, lambda row: row.entered_in):
            noted = json.loads(told.get(number) or "{}")
            runs = list(batch)
            digest = digest_of_columns(*list(zip(*runs, strict=True))[1:])
            if noted.get("sha256", digest) != digest or ("departs" in noted and _differs(runs[0], noted)):
                yield number


def _differs(run: Row[*tuple[Any, ...]], noted: dict[str, Any]) -> bool:
    stored = {key: getattr(run, key) for key in ("duty", "line", "opening", "train")}
    stored["arrives"] = run.arrives and str(from_minute(run.arrives))
    return any((value or None) != noted.get(key) for key, value in stored.items())


def _withdrawals(ctx: Context) -> Iterator[int]:
    """Each withdrawn record names an entry that withdrew it, and each such entry is still named."""
    named: Counter[int] = Counter()
    for model, common in _WITHDRAWABLE.items():
        group = (model.withdrawn_in, getattr(model, common), getattr(model, "person_id", model.withdrawn_in))
        query = (
            select(*group, func.min(model.entered_in), func.count()).where(~model.in_force()).group_by(*group)
        )
        for number, value, person_id, entered_in, count in ctx.db.execute(query).all():
            entry = ctx.db.get(AuditEntry, number)
            named[number] = named[number] + count
            before = json.loads(entry.before or "{}") if entry else {}
            is_theirs = (
                entry
                and entered_in < number
                and (not hasattr(model, "person_id") or entry.person_id == person_id)
            )
            if not is_theirs or (
                "record" in before
                and (before["record"], before.get(common)) != (model.__tablename__, str(value))
            ):
                yield entered_in
    tables = {model.__tablename__ for model in _WITHDRAWABLE}
    acts = select(AuditEntry.id, AuditEntry.before).where(
        AuditEntry.action == WITHDREW, AuditEntry.id.not_in(OVERRULED)
    )
    for number, told in ctx.db.execute(acts).all():
        if json.loads(told or "{}").get("record") in tables and not named[number]:
            yield number


def _absences(ctx: Context) -> Iterator[int]:
    later = _told_by_person(ctx, "last_day")
    for row in ctx.db.scalars(select(AbsenceRow)).all():
        noted = _said(ctx, row.entered_in)
        last_day = row.last_day and str(row.last_day)
        ends = [one["last_day"] for number, one in later[row.person_id] if number >= row.entered_in]
        if (noted.get("kind"), noted.get("first_day")) != (
            row.kind,
            str(row.first_day),
        ) or last_day not in ends:
            yield row.entered_in


def _grades(ctx: Context) -> Iterator[int]:
    """The staff record's grade is one that the trail has given that person."""
    stated = _told_by_person(ctx, "grade")
    promoted = _told_by_person(ctx, "to_grade")
    for key, grade, entered_in in ctx.db.execute(
        select(Person.id, Person.stated_grade, Person.entered_in)
    ).all():
        known = {one["grade"] for _number, one in stated[key]}
        known |= {one.get(side) for _number, one in promoted[key] for side in ("from_grade", "to_grade")}
        if known and grade not in known:
            yield entered_in


def _extensions(ctx: Context) -> Iterator[int]:
    for row in ctx.db.scalars(select(Extension).where(Extension.valid_until.is_not(None))).all():
        grants = [one for one in row.signatures if one.act is Act.COUNTERSIGN]
        noted = _said(ctx, grants[-1].entered_in if grants else row.entered_in)
        granted_on = str(grants[-1].signed_at.date()) if grants else noted.get("granted_on")
        if (noted.get("valid_until"), granted_on) != (str(row.valid_until), str(row.granted_on)):
            yield row.entered_in


def _told_by_person(ctx: Context, key: str) -> dict[int, list[tuple[int, dict[str, Any]]]]:
    found = defaultdict(list)
    query = select(AuditEntry.person_id, AuditEntry.id, AuditEntry.after).where(
        AuditEntry.after.contains(f'"{key}"')
    )
    for person_id, number, after in ctx.db.execute(query.order_by(AuditEntry.id)).all():
        if person_id and key in (noted := json.loads(after or "{}")):
            found[person_id].append((number, noted))
    return found
