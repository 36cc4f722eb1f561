"""Medicals, refreshers and other tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.rules.doubts import DoubtKind
from crewtrack.rules.other_tests import OtherTest, SourcedTest, Weighed, brought_forward, governing, weigh
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.standing import lobby_memories
from crewtrack.services.transactions import change
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.provenance import RulingRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import Who, numbers_posted_at, rows_for, serving_at


class Tested(NamedTuple):
    member: Member
    test: OtherTest


@change
def add_test(
    ctx: Context, person: Person, test: str, due_date: date, tested_on: date | None = None
) -> OtherTestRow | None:
    """None if it is on record already. A renewal is a new record; the old one stays."""
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    test = checks.code(test, "test")
    checks.day(due_date, "due_date")
    if tested_on and checks.past_day(tested_on, "tested_on") > due_date:
        raise Invalid(_("The due date is before the day of the test."), "due_date")
    theirs = (OtherTestRow.person_id == person.id) & (OtherTestRow.test == test)
    on_record = ctx.db.scalars(select(OtherTestRow).where(theirs, OtherTestRow.in_force())).all()
    same = {other.tested_on: other for other in on_record if other.due_date == due_date}
    if tested_on in same:
        hold(ctx, same[tested_on], person)
        return None
    # A day of examination that was struck out must not come back either.
    hold_back_if_withdrawn(
        ctx,
        OtherTestRow,
        theirs & (OtherTestRow.due_date == due_date),
        person,
        lambda row: not same or (tested_on is not None and row.tested_on == tested_on),
    )
    for other in on_record:
        if tested_on and other.tested_on == tested_on:
            message = _(
                "That test is on record as due on %(due)s. If that is wrong, withdraw it first.",
                due=show_date(other.due_date),
            )
            raise Conflict(message, "due_date")
    # One that lacks the day is kept beside the one that has it, in case that one's import is undone.
    row = enter(
        ctx, person, OtherTestRow(test=test, due_date=due_date, tested_on=tested_on), N_("Recorded a test")
    )
    return None if same and tested_on is None else row


def outranking_note(ctx: Context, person: Person, added: OtherTestRow) -> str | None:
    """A warning when the latest dated test does not count, since an undated one may be its renewal."""
    same = [one for one in believed_tests(ctx, person.id)[person.id] if one.test == added.test]
    if added.tested_on is None or any((one.tested_on or date.min) > added.tested_on for one in same):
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
    """By person; empty for anyone with none. Checks no permission."""
    reports = _reports(ctx, who)
    return defaultdict(list, {key: [report.test for report in own] for key, own in reports.items()})


def believed_tests(ctx: Context, who: Who) -> dict[int, list[OtherTest]]:
    """The same, less the due dates that a later report has put in doubt (R17)."""
    return defaultdict(list, {key: own.believed for key, own in weighed_tests(ctx, who).items()})


def weighed_tests(ctx: Context, who: Who) -> dict[int, Weighed]:
    """By person, of those who have any. Checks no permission."""
    reports = _reports(ctx, who)
    doubted = [key for key, own in reports.items() if _repeats_a_test(own) and brought_forward(own, ())]
    rulings = select(RulingRow.first_id, RulingRow.second_id).filter_by(kind=DoubtKind.DUE_DATE)
    pairs = ctx.db.execute(rulings.where(RulingRow.person_id.in_(doubted))) if doubted else ()
    settled = set(map(frozenset, pairs))
    weighed = {key: Weighed([report.test for report in own], []) for key, own in reports.items()}
    return weighed | {key: weigh(reports[key], settled) for key in doubted}


def lobby_weighed_tests(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Weighed]:
    """Of everyone posted there on that day, in service or not. Checks no permission."""
    theirs = Person.id.in_(numbers_posted_at(lobby.id, on))
    return ctx.remember_for(lobby, ("weighed tests", on), lambda: weighed_tests(ctx, theirs))


def _repeats_a_test(reports: Sequence[SourcedTest]) -> bool:
    return len({report.test.test for report in reports}) < len(reports)


_REPORTS = (
    select(OtherTestRow.person_id, OtherTestRow.entered_in, AuditEntry.import_id)
    .add_columns(OtherTestRow.test, OtherTestRow.due_date, OtherTestRow.tested_on, OtherTestRow.id)
    .join_from(OtherTestRow, Person)
    .join(AuditEntry, AuditEntry.id == OtherTestRow.entered_in)
    .where(OtherTestRow.in_force())
)


def _reports(ctx: Context, who: Who) -> dict[int, list[SourcedTest]]:
    found = defaultdict(list)
    for person_id, entry, import_id, test, due, tested_on, number in rows_for(ctx.db, _REPORTS, who):
        found[person_id].append(SourcedTest(OtherTest(test, due, tested_on, number), entry, import_id))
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
