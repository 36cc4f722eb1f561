"""Finds direct edits of runs, withdrawals, grades and extensions, by comparing them with the audit trail."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, groupby
from typing import Any

from sqlalchemy import Row, select

from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.dates import from_minute
from crewtrack.services.context import Context
from crewtrack.services.upkeep.verifying._records import altered_entry, false_withdrawals
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Extension
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.runs import digest_of_columns

_SETS_THE_PERIOD = (Act.COUNTERSIGN, Act.CORRECT, Act.TAKE_BACK)


def edit_faults(ctx: Context) -> Iterator[str]:
    """Finds the runs, withdrawals, grades and extensions that were edited without an audit entry."""
    for number in chain(_runs(ctx), false_withdrawals(ctx), _grades(ctx), _extensions(ctx)):
        entry = ctx.db.get(AuditEntry, number)
        yield altered_entry(number, entry.subject if entry else "?")


def _said(ctx: Context, number: int) -> dict[str, Any]:
    noted: dict[str, Any] = json.loads(
        ctx.db.scalar(select(AuditEntry.after).where(AuditEntry.id == number)) or "{}"
    )
    return noted


def _runs(ctx: Context) -> Iterator[int]:
    """Yields the audit entries whose batch of runs no longer matches its digest.

    The oldest entries have no digest. `record_faults` checks their count and their first and last days.
    """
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


def _grades(ctx: Context) -> Iterator[int]:
    """Yields the first entry of each person whose staff record has a grade that the trail never gave them."""
    stated = _told_by_person(ctx, "grade")
    promoted = _told_by_person(ctx, "to_grade")
    for key, grade, entered_in in ctx.db.execute(
        select(Person.id, Person.stated_grade, Person.entered_in)
    ).all():
        known = {noted["grade"] for _number, noted in stated[key]}
        known |= {noted.get(side) for _number, noted in promoted[key] for side in ("from_grade", "to_grade")}
        if known and grade not in known:
            yield entered_in


def _extensions(ctx: Context) -> Iterator[int]:
    """Yields the first entry of each extension whose dates are not those that were signed."""
    for row in ctx.db.scalars(select(Extension)).all():
        decisions = [signature for signature in row.signatures if signature.act in _SETS_THE_PERIOD]
        noted = _said(ctx, decisions[-1].entered_in if decisions else row.entered_in)
        granted_on = noted.get("granted_on")
        for signature in decisions:
            if signature.act is Act.COUNTERSIGN:
                granted_on = str(signature.signed_at.date())
            elif signature.act is Act.TAKE_BACK:
                granted_on = None
        stored = [day and str(day) for day in (row.granted_on, row.valid_until)]
        if stored != [granted_on, noted.get("valid_until")]:
            yield row.entered_in


def _told_by_person(ctx: Context, key: str) -> dict[int, list[tuple[int, dict[str, Any]]]]:
    """The audit entries that noted a value for this key, by person, earliest first."""
    found = defaultdict(list)
    query = select(AuditEntry.person_id, AuditEntry.id, AuditEntry.after).where(
        AuditEntry.after.contains(f'"{key}"')
    )
    for person_id, number, after in ctx.db.execute(query.order_by(AuditEntry.id)).all():
        if person_id and key in (noted := json.loads(after or "{}")):
            found[person_id].append((number, noted))
    return found
