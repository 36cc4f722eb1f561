"""Recording absences, and finding those that count (R12)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.absences import (
    Absence,
    ReportedAbsence,
    WeighedAbsences,
    have_an_overlap,
    weigh_absences,
)
from crewtrack.rules.dates import show_date
from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.transactions import change
from crewtrack.store._rulings import Ruled, last_rulings
from crewtrack.store.audit_actions import Action
from crewtrack.store.memories import batches
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import AbsenceRow
from crewtrack.store.models.staff import Person
from crewtrack.store.service import Who, rows_for

_PEOPLE_IN_A_QUERY = 900


@change
def add_absence(
    ctx: Context, person: Person, kind: AbsenceKind, first_day: date, last_day: date | None = None
) -> AbsenceRow | None:
    """Records an absence. Gives None if it is on record already.

    One with a last day ends the same absence that was recorded without. A file's row that gives
    other days is kept beside the record, and the longer absence counts (R17).
    """
    ctx.require_for(Permission.KEEP_REGISTER, person, last_day)
    checks.day(first_day, "from")
    if last_day and checks.day(last_day, "to") < first_day:
        raise Invalid(_("The last day is before the first, %(first)s.", first=show_date(first_day)), "to")
    same = (
        (AbsenceRow.person_id == person.id) & (AbsenceRow.kind == kind) & (AbsenceRow.first_day == first_day)
    )
    by_end = {
        row.last_day: row for row in ctx.db.scalars(select(AbsenceRow).where(same, AbsenceRow.in_force()))
    }
    row = AbsenceRow(kind=kind, first_day=first_day, last_day=last_day)
    ended_on = max(filter(None, by_end), default=None)
    if last_day in by_end:
        hold(ctx, by_end[last_day], person)
        # Only "still absent" can be news a second time.
        is_repeat = ctx.intake is not None and ctx.intake.is_repeat
        if last_day or not ended_on or is_repeat or not _would_be_disputed(ctx, person, row):
            return None
    else:
        hold_back_if_withdrawn(
            ctx, AbsenceRow, same, person, lambda withdrawn: not by_end or withdrawn.last_day == last_day
        )
    if last_day and ended_on and ctx.intake is None:
        message = _(
            "This absence is on record until %(last)s. Change its last day on the Absences page.",
            last=show_date(ended_on),
        )
        raise Conflict(message, "to")
    contradicts = bool(ended_on) and _would_be_disputed(ctx, person, row)
    if contradicts and ctx.intake:
        ctx.intake.contradicting += 1
    enter(ctx, person, row, Action.ABSENCE_RECORDED)
    return None if ended_on and not contradicts else row


def _would_be_disputed(ctx: Context, person: Person, row: AbsenceRow) -> bool:
    """Whether entering this record would raise a doubt that is not there yet."""
    reports = _reports(ctx, [person.id])[person.id]
    number = max(report.absence.id for report in reports) + 1
    entry = max(report.entry for report in reports) + 1
    repeated = ctx.intake.repeated.get(AbsenceRow.__tablename__, ()) if ctx.intake else ()
    # An end that this file has repeated is its word too.
    reports = [
        report._replace(import_id=ctx.import_id)
        if report.absence.last_day and report.absence.id in repeated
        else report
        for report in reports
    ]
    report = ReportedAbsence(Absence(row.kind, row.first_day, row.last_day, number), entry, ctx.import_id)
    answers = last_rulings(ctx.db, [person.id], DoubtKind.ABSENCE)[person.id]
    return len(_weigh([*reports, report], answers).disputes) > len(_weigh(reports, answers).disputes)


@change
def change_last_day(ctx: Context, person: Person, absence_id: int, last_day: date) -> None:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    absence = find_absence(ctx, person, absence_id)
    if absence.last_day != last_day:
        withdraw_absence(ctx, person, absence_id, _("Its last day was changed."))
        add_absence(ctx, person, absence.kind, absence.first_day, last_day)


@change
def withdraw_absence(ctx: Context, person: Person, absence_id: int, reason: str) -> None:
    """Withdraws an absence, with every other record of it that starts on the same day."""
    withdraw(ctx, ctx.db.get_one(AbsenceRow, find_absence(ctx, person, absence_id).id), reason)


def find_absence(ctx: Context, person: Person, absence_id: int) -> Absence:
    ctx.require_or_self(Permission.READ, person)
    for absence in absences_where(ctx, person.id)[person.id]:
        if absence.id == absence_id:
            return absence
    raise NotFound(_("That absence is not on record. It may have been changed or withdrawn."))


_ABSENCES = (
    select(AbsenceRow.person_id, AbsenceRow.kind, AbsenceRow.first_day, AbsenceRow.last_day, AbsenceRow.id)
    .join_from(AbsenceRow, Person)
    .where(AbsenceRow.in_force())
    .order_by(AbsenceRow.first_day, AbsenceRow.id)
)


def absences_where(ctx: Context, who: Who) -> dict[int, list[Absence]]:
    """The absences that count, by person and earliest first. Checks no permission.

    Someone with none has an empty list.
    """
    return defaultdict(
        list, {person_id: own.believed for person_id, own in weighed_absences(ctx, who).items()}
    )


def recorded_absences(ctx: Context, who: Who) -> dict[int, list[Absence]]:
    """Every record of an absence, whether or not it counts, by person. Checks no permission."""
    found = defaultdict(list)
    for person_id, *values in rows_for(ctx.db, _ABSENCES, who):
        found[person_id].append(Absence._make(values))
    return found


def weighed_absences(ctx: Context, who: Who) -> dict[int, WeighedAbsences]:
    """The absences that count and those in dispute, for each person who has any. Checks no permission."""
    found = recorded_absences(ctx, who)
    weighed = {person_id: WeighedAbsences(own, []) for person_id, own in found.items()}
    told_twice = [person_id for person_id, own in found.items() if have_an_overlap(own)]
    answers = last_rulings(ctx.db, told_twice, DoubtKind.ABSENCE)
    return weighed | {
        person_id: _weigh(own, answers[person_id]) for person_id, own in _reports(ctx, told_twice).items()
    }


def _reports(ctx: Context, person_ids: Sequence[int]) -> dict[int, list[ReportedAbsence]]:
    query = _ABSENCES.add_columns(AbsenceRow.entered_in, AuditEntry.import_id)
    query = query.join(AuditEntry, AuditEntry.id == AbsenceRow.entered_in)
    found = defaultdict(list)
    for batch in batches(person_ids, _PEOPLE_IN_A_QUERY):
        for person_id, *values, entry, import_id in ctx.db.execute(query.where(Person.id.in_(batch))):
            found[person_id].append(ReportedAbsence(Absence._make(values), entry, import_id))
    return found


def _weigh(reports: Sequence[ReportedAbsence], answers: Sequence[Ruled]) -> WeighedAbsences:
    upheld = [(first, second) for first, second, ruling in answers if ruling is Ruling.FIRST_RIGHT]
    overruled = [(first, second) for first, second, ruling in answers if ruling is Ruling.SECOND_RIGHT]
    return weigh_absences(reports, upheld, overruled)
