"""Reading the transfers, promotions and changes to the line that are on record for the rest of a month."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from crewtrack.rules._coming import Move, Outlook, Service, coming_due, moves_of
from crewtrack.rules.dates import month_end
from crewtrack.rules.due_list import notice_horizon
from crewtrack.rules.history import Promotion
from crewtrack.rules.network import union
from crewtrack.rules.railway import LineChange
from crewtrack.rules.standing import Standing
from crewtrack.services.context import Context
from crewtrack.services.standing import memories_on, roster
from crewtrack.store.histories import load_promotions
from crewtrack.store.memories import batches
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.service import with_period


class Foreseen(NamedTuple):
    """What is on record for the days after a list's date, and what it will make due."""

    coming: Sequence[Standing]
    moves: Sequence[Move]
    line_changes: Sequence[LineChange]


def foresee(ctx: Context, lobby: Lobby, month: date, on: date) -> Foreseen:
    """Looks from the day after `on` to the month's end. Checks no permission."""
    last_day = month_end(month)
    if on >= last_day:
        return Foreseen((), (), ())
    railway = ctx.railway
    changes = [change for change in railway.changes if on < change.day <= last_day]
    who = with_period(ServicePeriod.lobby_id == lobby.id, _overlaps(on, last_day))
    if not changes:
        who &= with_period(ServicePeriod.first_day > on, ServicePeriod.first_day <= last_day)
    people = _outlooks(ctx, lobby, who, on, last_day)
    change_days = sorted({change.day for change in changes})
    horizon = notice_horizon(month, ctx.book)
    sections = {section for person in people for service in person.services for section in service.sections}
    roads = union(section.path.stretches for section in sections)
    return Foreseen(
        coming=[due for person in people for due in coming_due(person, railway, change_days, horizon)],
        moves=[move for person in people for move in moves_of(person)],
        line_changes=[change for change in changes if change.path.stretches & roads],
    )


def _overlaps(first_day: date, last_day: date) -> ColumnElement[bool]:
    return (ServicePeriod.last_day >= first_day) & (ServicePeriod.first_day <= last_day)


def _outlooks(
    ctx: Context, lobby: Lobby, who: ColumnElement[bool], on: date, last_day: date
) -> list[Outlook]:
    services = defaultdict(list)
    periods = select(ServicePeriod).join(Person, Person.id == ServicePeriod.person_id)
    for period in ctx.db.scalars(
        periods.where(who, _overlaps(on, last_day)).order_by(ServicePeriod.first_day)
    ):
        is_here = period.lobby_id == lobby.id and period.left_on is None
        sections = roster(ctx.railway.network, period.grade, lobby.code, period.roster) if is_here else []
        services[period.person_id].append(
            Service(period.first_day, is_here, period.crew_id, period.grade, sections)
        )
    if not services:
        return []
    promotions = {
        person_id: [event for event in events if isinstance(event, Promotion) and on < event.day <= last_day]
        for batch in batches(list(services))
        for person_id, events in load_promotions(ctx.db, batch).items()
    }
    return [
        Outlook(member, memory, promotions[member.id], services[member.id])
        for member, _sections, memory in memories_on(ctx, on, who)
    ]
