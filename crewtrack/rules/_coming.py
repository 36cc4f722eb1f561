"""What the transfers, promotions and changes to the line on record will make due later in a month."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History, Promotion
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Section, Stretches, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Portion, portions


class Service(NamedTuple):
    """How a person serves from one day on, as one lobby sees it."""

    since: date
    is_here: bool  # in service, and in this lobby
    crew_id: str
    grade: Grade
    sections: Sequence[Section]  # none unless they are here


class Outlook(NamedTuple):
    """What is known of a person on the list's day, and what is on record for the rest of the month."""

    member: Member
    memory: Memory
    promotions: Sequence[Promotion]  # those dated after the list's day
    services: Sequence[Service]  # the one of the list's day first


class Move(NamedTuple):
    """A day on which someone joins the lobby, leaves it, or changes grade."""

    member: Member
    before: Service
    after: Service


def moves_of(person: Outlook) -> Iterator[Move]:
    """The changes to a person's service that the lobby should know of."""
    for before, after in zip(person.services, person.services[1:], strict=False):
        if before.is_here != after.is_here or (after.is_here and before.grade is not after.grade):
            yield Move(person.member, before, after)


def coming_due(
    person: Outlook, railway: Railway, change_days: Sequence[date], horizon: date
) -> Iterator[Standing]:
    """For each day on which something on record makes portions due, those portions.

    No further run is assumed. A road that only lapses with time is left out, since the list has it already.
    """
    days = {*change_days, *(service.since for service in person.services[1:])}
    days.update(promotion.day for promotion in person.promotions)
    for day in sorted(days):
        eve = day - timedelta(days=1)
        rostered_before = {section.name for section in _service_on(person, eve).sections}
        memory_before = _memory_on(person, eve, railway)
        memory = _memory_on(person, day, railway)
        due: list[Portion] = []
        for section in _service_on(person, day).sections:
            after = portions(memory, section, day, railway)
            if section.name in rostered_before:
                otherwise = portions(memory_before, section, day, _without_changes_from(railway, day))
                due += _made_worse(after, otherwise, section)
            else:
                due += [portion for portion in after if _is_due(portion, horizon)]
        if due:
            member = person.member._replace(grade=_service_on(person, day).grade)
            yield Standing(member, day, tuple(due))


def _service_on(person: Outlook, day: date) -> Service:
    return next(service for service in reversed(person.services) if service.since <= day)


def _memory_on(person: Outlook, day: date, railway: Railway) -> Memory:
    history = History(person.member.grade, person.promotions)
    return as_on(replay(history, railway, day, person.memory).memory, day, railway)


@lru_cache(maxsize=8)
def _without_changes_from(railway: Railway, day: date) -> Railway:
    return replace(railway, changes=[change for change in railway.changes if change.day < day])


def _is_due(portion: Portion, horizon: date) -> bool:
    verdict = portion.verdict
    return verdict.state is not State.CURRENT or (verdict.valid_until or horizon) <= horizon


def _made_worse(
    after: Sequence[Portion], otherwise: Sequence[Portion], section: Section
) -> Iterator[Portion]:
    """The portions that are not current, and would have stood differently without the day's events."""
    for portion in after:
        verdict = portion.verdict
        if verdict.state is not State.CURRENT and any(
            (other.verdict.state, other.verdict.debt) != (verdict.state, verdict.debt)
            for other in otherwise
            if _stretches(other, section) & _stretches(portion, section)
        ):
            yield portion


def _stretches(portion: Portion, section: Section) -> Stretches:
    stations = section.path.stations
    return union(section.path.steps[stations.index(portion.start) : stations.index(portion.end)])
