"""Medicals, refreshers and other tests."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.doubts import DoubtKind
from crewtrack.rules.other_tests import OtherTest, SourcedTest, Weighed, governing, weigh
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.standing import lobby_memories
from crewtrack.services.transactions import change
from crewtrack.store._rulings import last_rulings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import Who, numbers_posted_at, rows_for, serving_at


class Tested(NamedTuple):
    member: Member
    test: OtherTest


@change
def add_test(
    ctx: Context, person: Person, test: str, due_date: date, tested_on: date | None = None
) -> OtherTestRow | None:
    """Records a test's due date. Gives None if it is on record already.

    A renewal is a new record, and the old one stays. So does a record that this one contradicts.
    """
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    test = checks.code(test, "test")
    checks.day(due_date, "due_date")
    if tested_on and checks.past_day(tested_on, "tested_on") > due_date:
        raise Invalid(_("The due date is before the day of the test."), "due_date")
    theirs = (OtherTestRow.person_id == person.id) & (OtherTestRow.test == test)
    on_record = ctx.db.scalars(
        select(OtherTestRow).where(theirs, OtherTestRow.in_force()).order_by(OtherTestRow.id.desc())
    ).all()
    same = {other.tested_on: other for other in on_record if other.due_date == due_date}
    row = OtherTestRow(test=test, due_date=due_date, tested_on=tested_on)
    has_other_dates = any(other.due_date != due_date for other in on_record)
    if tested_on in same:
        hold(ctx, same[tested_on], person)
        if not has_other_dates or (ctx.intake and ctx.intake.is_repeat):
            return None
        return _enter_if_said_anew(ctx, person, row)
    # A day of examination that was struck out must not come back either.
    hold_back_if_withdrawn(
        ctx,
        OtherTestRow,
        theirs & (OtherTestRow.due_date == due_date),
        person,
        lambda row: not same or (tested_on is not None and row.tested_on == tested_on),
    )
    for other in on_record:
        # Typed in, a later date would seem to be saved and yet count for nothing.
        if ctx.intake is None and tested_on and other.tested_on == tested_on and other.due_date < due_date:
            message = _(
                "That test is on record as due on %(due)s. If that is wrong, withdraw it first.",
                due=show_date(other.due_date),
            )
            raise Conflict(message, "due_date")
    contradicts = has_other_dates and _effect_on_doubts(ctx, person, row) > 0
    if contradicts and ctx.intake:
        ctx.intake.contradicting += 1
    # One that lacks the day is kept beside the one that has it, in case that one's import is undone.
    enter(ctx, person, row, Action.TEST_RECORDED)
    return None if same and tested_on is None and not contradicts else row


def _enter_if_said_anew(ctx: Context, person: Person, row: OtherTestRow) -> OtherTestRow | None:
    """Enters a due date that is on record already, if it matters that this source gives it now (R13).

    It matters when the date goes back on a later one. It also matters when this file has just gone back
    on it, since a file that gives both dates tells a history.
    """
    effect = _effect_on_doubts(ctx, person, row)
    if effect:
        enter(ctx, person, row, Action.TEST_RECORDED)
    if effect > 0 and ctx.intake:
        ctx.intake.contradicting += 1
    return row if effect > 0 else None


def _effect_on_doubts(ctx: Context, person: Person, row: OtherTestRow) -> int:
    """How many more of the person's due dates would be in doubt with this record. It may be fewer."""
    reports = reported_tests(ctx, person.id)[person.id]
    next_entry = max(report.entry for report in reports) + 1
    repeated = ctx.intake.repeated.get(OtherTestRow.__tablename__, ()) if ctx.intake else ()
    # What this file has repeated so far is its word too.
    reports += [
        report._replace(entry=next_entry, import_id=ctx.import_id)
        for report in reports
        if report.test.id in repeated and (report.test.due_date or date.min) > row.due_date
    ]
    next_number = max(report.test.id for report in reports) + 1
    test = OtherTest(row.test, row.due_date, row.tested_on, next_number)
    report = SourcedTest(test, next_entry, ctx.import_id, clock.today())
    settled = _settled(ctx, [person.id])[person.id]
    before, after = (weigh(own, settled).doubts for own in (reports, [*reports, report]))
    return len({doubt.later.due_date for doubt in after}) - len({doubt.later.due_date for doubt in before})


def outranking_note(ctx: Context, person: Person, added: OtherTestRow) -> str | None:
    """A warning when the latest dated test does not count, since an undated one may be its renewal."""
    same = [test for test in believed_tests(ctx, person.id)[person.id] if test.test == added.test]
    if added.tested_on is None or any((test.tested_on or date.min) > added.tested_on for test in same):
        return None
    (counted,) = governing(same, (), added.tested_on)
    if counted.tested_on or counted.due_date is None:
        return None
    return _(
        "%(crew_id)s, %(test)s: a record with no day of test, due on %(due)s, is taken as the renewal and "
        "still counts. If it is the older one, withdraw it under Other tests.",
        crew_id=person.crew_id,
        test=added.test,
        due=show_date(counted.due_date),
    )


@change
def withdraw_test(ctx: Context, person: Person, test_id: int, reason: str) -> None:
    withdraw(ctx, ctx.db.get_one(OtherTestRow, find_test(ctx, person, test_id).id), reason)


def find_test(ctx: Context, person: Person, test_id: int) -> OtherTest:
    ctx.require_or_self(Permission.READ, person)
    for test in recorded_tests(ctx, Person.id == person.id)[person.id]:
        if test.id == test_id:
            return test
    raise NotFound(_("This person has no such record."))


def recorded_tests(ctx: Context, who: Who) -> dict[int, list[OtherTest]]:
    """Every test on record, by person. Someone with none has an empty list. Checks no permission."""
    reports = reported_tests(ctx, who)
    return defaultdict(list, {person_id: _each_once(own) for person_id, own in reports.items()})


def _each_once(reports: Sequence[SourcedTest]) -> list[OtherTest]:
    """A record that was reported anew is listed once, under its first number."""
    first: dict[OtherTest, OtherTest] = {}
    for report in sorted(reports, key=lambda report: report.test.id):
        first.setdefault(report.test._replace(id=0), report.test)
    return list(first.values())


def believed_tests(ctx: Context, who: Who) -> dict[int, list[OtherTest]]:
    """The tests that count, by person: those on record, less the due dates in doubt (R17)."""
    return defaultdict(list, {key: own.believed for key, own in weighed_tests(ctx, who).items()})


def weighed_tests(ctx: Context, who: Who) -> dict[int, Weighed]:
    """The tests that count and those in doubt, for each person who has any. Checks no permission."""
    reports = reported_tests(ctx, who)
    weighed = {
        person_id: weigh(own, ()) if _repeats_a_test(own) else Weighed([report.test for report in own], [])
        for person_id, own in reports.items()
    }
    doubted = [person_id for person_id, own in weighed.items() if len(own.believed) < len(reports[person_id])]
    return weighed | {
        person_id: weigh(reports[person_id], settled) for person_id, settled in _settled(ctx, doubted).items()
    }


def _settled(ctx: Context, person_ids: Collection[int]) -> dict[int, set[frozenset[int]]]:
    """By person, the pairs of records of which the supervisor said that the later due date is right."""
    answers = last_rulings(ctx.db, person_ids, DoubtKind.DUE_DATE)
    return {
        person_id: {frozenset((ruled.first, ruled.second)) for ruled in answers[person_id]}
        for person_id in person_ids
    }


def lobby_weighed_tests(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Weighed]:
    """The weighed tests of everyone posted there on that day, in service or not. Checks no permission."""
    theirs = Person.id.in_(numbers_posted_at(lobby.id, on))
    return ctx.remember_for(lobby, ("weighed tests", on), lambda: weighed_tests(ctx, theirs))


def _repeats_a_test(reports: Sequence[SourcedTest]) -> bool:
    return len({report.test.test for report in reports}) < len(reports)


_REPORTS = (
    select(OtherTestRow.person_id, OtherTestRow.entered_in, AuditEntry.import_id, AuditEntry.at)
    .add_columns(OtherTestRow.test, OtherTestRow.due_date, OtherTestRow.tested_on, OtherTestRow.id)
    .join_from(OtherTestRow, Person)
    .join(AuditEntry, AuditEntry.id == OtherTestRow.entered_in)
    .where(OtherTestRow.in_force())
)


def reported_tests(ctx: Context, who: Who) -> dict[int, list[SourcedTest]]:
    """Every record of a test, with when it came, by person. Checks no permission."""
    found = defaultdict(list)
    for person_id, entry, import_id, at, test, due, tested_on, number in rows_for(ctx.db, _REPORTS, who):
        found[person_id].append(
            SourcedTest(OtherTest(test, due, tested_on, number), entry, import_id, at.date())
        )
    return found


def person_tests(ctx: Context, person: Person, on: date) -> list[OtherTest]:
    ctx.require_or_self(Permission.READ, person)
    return governing(believed_tests(ctx, person.id)[person.id], person.lobby.required_tests, on)


def lobby_tests(ctx: Context, lobby: Lobby, on: date) -> Sequence[Tested]:
    people = lobby_memories(ctx, lobby, on)

    def gather() -> list[Tested]:
        records = believed_tests(ctx, serving_at([lobby.id], on))
        return [
            Tested(person.member, test)
            for person in people
            for test in governing(records[person.member.id], lobby.required_tests, on)
        ]

    return ctx.remember_for(lobby, ("tests", on), gather)
