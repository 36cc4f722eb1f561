"""Absences, and what each person will owe on the day that they return."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from crewtrack import clock
from crewtrack.rules.absences import (
    Absence,
    first_day_present,
)
from crewtrack.rules.due_list import owes_runs
from crewtrack.rules.standing import Member
from crewtrack.rules.verdicts import Portion
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.outlook import forecasts
from crewtrack.services.staff._absences import absences_where as absences_where
from crewtrack.services.staff._absences import add_absence as add_absence
from crewtrack.services.staff._absences import change_last_day as change_last_day
from crewtrack.services.staff._absences import find_absence as find_absence
from crewtrack.services.staff._absences import withdraw_absence as withdraw_absence
from crewtrack.services.standing import lobby_memories, memories_on, standing_of
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import serving_at


class Away(NamedTuple):
    member: Member
    absence: Absence
    back_on: date | None  # after any absence that follows straight on


class Return(NamedTuple):
    away: Away
    owed: Sequence[Portion] | None  # none once they are back, or while the day is not known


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
    """What each person will owe if they make no run before they are back. Give it a page at a time."""
    today = clock.today()
    ahead = {away: away.back_on for away in absences if away.back_on and away.back_on >= today}
    people = memories_on(ctx, today, Person.id.in_({away.member.id for away in ahead})) if ahead else []
    rostered = {person.member.id: person for person in people}
    later = forecasts(ctx, people)
    owed = {}
    for away, day in ahead.items():
        then = rostered[away.member.id]._replace(memory=later[away.member.id].on(day))
        owed[away] = [
            portion for portion in standing_of(ctx, then, day).portions if owes_runs(portion.verdict)
        ]
    return [Return(away, owed.get(away)) for away in absences]


def person_returns(ctx: Context, person: Person) -> list[Return]:
    """Their absences that are under way or to come."""
    today = clock.today()
    return returns(
        ctx, [away for away in person_absences(ctx, person) if (away.absence.back_on or today) >= today]
    )


def _away(member: Member, absences: Sequence[Absence]) -> list[Away]:
    return [Away(member, absence, first_day_present(absences, absence.first_day)) for absence in absences]
