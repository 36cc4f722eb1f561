"""Medicals, refreshers and other tests."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.rules.other_tests import OtherTest, governing
from crewtrack.rules.standing import Member
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.road.standing import lobby_memories
from crewtrack.services.transactions import change
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.staff import Lobby, Person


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
    for other in recorded_tests(ctx, Person.id == person.id)[person.id]:
        if other.test != test or other.due_date is None:
            continue
        if other.due_date == due_date and tested_on in (None, other.tested_on):
            return None
        if tested_on and other.tested_on == tested_on:
            message = _(
                "That test is on record as due on %(due)s. If that is wrong, withdraw it first.",
                due=show_date(other.due_date),
            )
            raise Conflict(message, "due_date")
    row = OtherTestRow(test=test, due_date=due_date, tested_on=tested_on)
    return enter(ctx, person, row, N_("Recorded a test"))


def outranking_note(ctx: Context, person: Person, added: OtherTestRow) -> str | None:
    """A warning when the latest dated test does not count, since an undated one may be its renewal."""
    same = [one for one in recorded_tests(ctx, Person.id == person.id)[person.id] if one.test == added.test]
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


def recorded_tests(ctx: Context, who: ColumnElement[bool]) -> dict[int, list[OtherTest]]:
    """By person; empty for anyone with none. Checks no permission."""
    row = OtherTestRow
    query = select(row.person_id, row.test, row.due_date, row.tested_on, row.id).join(Person)
    found: dict[int, list[OtherTest]] = defaultdict(list)
    for person_id, *values in ctx.db.execute(query.where(who, row.in_force())):
        found[person_id].append(OtherTest._make(values))
    return found


def person_tests(ctx: Context, person: Person, on: date) -> list[OtherTest]:
    ctx.require_or_self(Permission.READ, person)
    return governing(recorded_tests(ctx, Person.id == person.id)[person.id], person.lobby.required_tests, on)


def lobby_tests(ctx: Context, lobby: Lobby, on: date) -> Sequence[Tested]:
    people = lobby_memories(ctx, lobby, on)

    def gather() -> list[Tested]:
        records = recorded_tests(ctx, Person.lobby_id == lobby.id)
        return [
            Tested(person.member, test)
            for person in people
            for test in governing(records[person.member.id], lobby.required_tests, on)
        ]

    return ctx.remember(("tests", lobby.id, on), gather)
