"""Absences, and what each person will owe on the day that they return."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.absences import Absence, first_day_present, without_ended
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import owes_runs
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import AbsenceKind
from crewtrack.rules.verdicts import Portion
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.standing import lobby_memories, memories_on, standing_of
from crewtrack.services.transactions import change
from crewtrack.store.models.desk import AbsenceRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import Who, rows_for, serving_at


class Away(NamedTuple):
    member: Member
    absence: Absence
    back_on: date | None  # after any absence that follows straight on


class Return(NamedTuple):
    away: Away
    owed: Sequence[Portion] | None  # none once they are back, or while the day is not known


@change
def add_absence(
    ctx: Context, person: Person, kind: AbsenceKind, first_day: date, last_day: date | None = None
) -> AbsenceRow | None:
    """None if it is on record already. One with a last day ends the same absence recorded without."""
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
    if last_day in by_end:
        hold(ctx, by_end[last_day], person)
        return None
    ended_on = next(filter(None, by_end), None)
    if not by_end or last_day:
        hold_back_if_withdrawn(
            ctx, AbsenceRow, same, person, lambda row: not by_end or row.last_day == last_day
        )
    if last_day and ended_on:
        message = _(
            "This absence is on record until %(last)s. Change its last day on the Absences page.",
            last=show_date(ended_on),
        )
        raise Conflict(message, "to")
    row = AbsenceRow(kind=kind, first_day=first_day, last_day=last_day)
    # The open one is kept beside the ended one, in case that one's import is undone.
    enter(ctx, person, row, N_("Recorded an absence"))
    return None if ended_on else row


@change
def change_last_day(ctx: Context, person: Person, absence_id: int, last_day: date) -> None:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    absence = find_absence(ctx, person, absence_id)
    if absence.last_day != last_day:
        withdraw_absence(ctx, person, absence_id, _("Its last day was changed."))
        add_absence(ctx, person, absence.kind, absence.first_day, last_day)


@change
def withdraw_absence(ctx: Context, person: Person, absence_id: int, reason: str) -> None:
    """With the open record of it that its last day had replaced, if there is one."""
    withdraw(ctx, ctx.db.get_one(AbsenceRow, find_absence(ctx, person, absence_id).id), reason)


def find_absence(ctx: Context, person: Person, absence_id: int) -> Absence:
    for away in person_absences(ctx, person):
        if away.absence.id == absence_id:
            return away.absence
    raise NotFound(_("That absence is not on record. It may have been changed or withdrawn."))


_ABSENCES = (
    select(AbsenceRow.person_id, AbsenceRow.kind, AbsenceRow.first_day, AbsenceRow.last_day, AbsenceRow.id)
    .join(Person)
    .where(AbsenceRow.in_force())
    .order_by(AbsenceRow.first_day, AbsenceRow.id)
)


def absences_where(ctx: Context, who: Who) -> dict[int, list[Absence]]:
    """By person, earliest first; empty for anyone with none. Checks no permission."""
    found: dict[int, list[Absence]] = defaultdict(list)
    for person_id, *values in rows_for(ctx.db, _ABSENCES, who):
        found[person_id].append(Absence._make(values))
    return defaultdict(list, {person_id: without_ended(own) for person_id, own in found.items()})


def person_absences(ctx: Context, person: Person) -> list[Away]:
    ctx.require_or_self(Permission.READ, person)
    return _away(person.member, absences_where(ctx, person.id)[person.id])


def lobby_absences(ctx: Context, lobby: Lobby) -> Sequence[Away]:
    today = clock.today()
    people = lobby_memories(ctx, lobby, today)

    def gather() -> list[Away]:
        absences = absences_where(ctx, serving_at([lobby.id], today))
        return [away for person in people for away in _away(person.member, absences[person.member.id])]

    return ctx.remember_for(lobby, ("absences", today), gather)


def returns(ctx: Context, absences: Sequence[Away]) -> list[Return]:
    """What each will owe if they make no run before they are back. Give it a page at a time."""
    today = clock.today()
    ahead = {away: away.back_on for away in absences if away.back_on and away.back_on >= today}
    people = memories_on(ctx, today, Person.id.in_({away.member.id for away in ahead})) if ahead else []
    rostered = {person.member.id: person for person in people}
    later = forecasts(ctx, people)
    owed = {}
    for away, day in ahead.items():
        then = rostered[away.member.id]._replace(memory=later[away.member.id].on(day))
        owed[away] = [one for one in standing_of(ctx, then, day).portions if owes_runs(one.verdict)]
    return [Return(away, owed.get(away)) for away in absences]


def person_returns(ctx: Context, person: Person) -> list[Return]:
    """Their absences that are under way or to come."""
    today = clock.today()
    return returns(
        ctx, [one for one in person_absences(ctx, person) if (one.absence.back_on or today) >= today]
    )


def _away(member: Member, absences: Sequence[Absence]) -> list[Away]:
    return [Away(member, absence, first_day_present(absences, absence.first_day)) for absence in absences]
