"""Dated service (R16): who served where on a day, and keeping the periods equal to the records."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Date,
    Select,
    SQLColumnExpression,
    bindparam,
    delete,
    insert,
    select,
    update,
)
from sqlalchemy.orm import Session

from crewtrack.rules.dates import last_minute, to_minute
from crewtrack.rules.service import Period, Posting, periods
from crewtrack.store.bulk import among
from crewtrack.store.histories import load_careers
from crewtrack.store.memories import batches
from crewtrack.store.models.staff import Lobby, Person, PostingRow, ServicePeriod

_IN_ONE_QUERY = 10_000

MEMBER = (Person.id, Person.crew_id, Person.name, ServicePeriod.grade, Lobby.code)
"""A `Member`'s columns, in a query made by `as_on_day`. The crew ID is today's, whatever the day."""


Who = ColumnElement[bool] | int
"""A condition on `Person`, or one person's number."""

THE_DAY = bindparam("day", type_=Date)


def rows_for(
    db: Session, query: Select[*tuple[Any, ...]], who: Who, day: date | None = None
) -> Sequence[Any]:
    """Runs a query for these people. The query is a constant that joins `Person`, and may use `THE_DAY`.

    For one person, building a statement costs more than running it, so that one is built only once.
    """
    if isinstance(who, int):
        return db.execute(_of_one_person(query), {"person": who, "day": day}).all()
    return db.execute(query.where(who), {"day": day}).all()


@cache
def _of_one_person(query: Select[*tuple[Any, ...]]) -> Select[*tuple[Any, ...]]:
    return query.where(Person.id == bindparam("person"))


def covers(day: date | SQLColumnExpression[date]) -> ColumnElement[bool]:
    """The condition for the service period that includes this day."""
    return (ServicePeriod.first_day <= day) & (ServicePeriod.last_day >= day)


def as_on_day(
    query: Select[*tuple[Any, ...]], day: date | SQLColumnExpression[date]
) -> Select[*tuple[Any, ...]]:
    """Joins each person of the query to their `ServicePeriod` and `Lobby` of that day."""
    period = (ServicePeriod.person_id == Person.id) & covers(day)
    return query.join_from(Person, ServicePeriod, period).join(Lobby, Lobby.id == ServicePeriod.lobby_id)


def with_period(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    """The condition for people who have a service period that meets these conditions."""
    return Person.in_force() & Person.id.in_(
        select(ServicePeriod.person_id).where(*conditions).correlate(None)
    )


def posted_at(lobby_ids: Collection[int], day: date) -> ColumnElement[bool]:
    """The condition for people posted at these lobbies on that day, including those who have left service."""
    return with_period(ServicePeriod.lobby_id.in_(lobby_ids), covers(day))


def numbers_posted_at(lobby_id: int, day: date) -> Select[int]:
    """The numbers of the people posted at a lobby on that day, including withdrawn staff records."""
    posted = select(ServicePeriod.person_id).where(ServicePeriod.lobby_id == lobby_id, covers(day))
    return posted.correlate(None)


def serving_at(lobby_ids: Collection[int], day: date) -> ColumnElement[bool]:
    """The condition for people in service at these lobbies on that day."""
    return with_period(ServicePeriod.lobby_id.in_(lobby_ids), covers(day), ServicePeriod.left_on.is_(None))


def lobbies_of(db: Session, person_id: int) -> list[tuple[date, date, str]]:
    """The first day, the last day and the lobby's code of each period, in order."""
    query = select(ServicePeriod.first_day, ServicePeriod.last_day, Lobby.code).join(Lobby)
    rows = db.execute(query.where(ServicePeriod.person_id == person_id).order_by(ServicePeriod.first_day))
    return [(first, last, code) for first, last, code in rows]


# Built once, since every fitness check asks it.
_PERIOD_ON = select(*(getattr(ServicePeriod, name) for name in Period._fields)).where(
    ServicePeriod.person_id == bindparam("person"), covers(THE_DAY)
)


def period_on(db: Session, person_id: int, day: date) -> Period:
    """The person's crew ID, lobby, grade and roster on that day."""
    return Period._make(db.execute(_PERIOD_ON, {"person": person_id, "day": day}).one())


def postings_of(db: Session, person_ids: Collection[int]) -> list[PostingRow]:
    """The postings that these people have left or will leave, in date order."""
    query = select(PostingRow).where(among(db, PostingRow.person_id, person_ids), PostingRow.in_force())
    return list(db.scalars(query.order_by(PostingRow.day, PostingRow.id)))


def work_out_periods(db: Session, person_ids: Collection[int]) -> dict[int, list[Period]]:
    """Each person's service periods, as their records give them."""
    postings: dict[int, list[Posting]] = {person_id: [] for person_id in person_ids}
    for row in postings_of(db, person_ids):
        postings[row.person_id].append(Posting(row.day, row.crew_id, row.lobby_id, row.roster))
    last = select(Person.id, Person.last_crew_id, Person.last_lobby_id, Person.last_roster)
    for person_id, crew_id, lobby_id, roster in db.execute(last.where(among(db, Person.id, person_ids))):
        postings[person_id].append(Posting(date.max, crew_id, lobby_id, roster))
    return {key: list(periods(career, postings[key])) for key, career in load_careers(db, person_ids).items()}


def period_columns(person_id: int, period: Period) -> dict[str, object]:
    """A period as a row of its table."""
    span = {"begins": to_minute(period.first_day), "ends": last_minute(period.last_day)}
    return {"person_id": person_id, **period._asdict(), **span}


def save_periods(db: Session, by_person: Mapping[int, list[Period]]) -> None:
    """Replaces these people's stored periods."""
    connection = db.connection()
    connection.execute(delete(ServicePeriod).where(among(db, ServicePeriod.person_id, by_person)))
    rows = [period_columns(key, period) for key, own in by_person.items() for period in own]
    connection.execute(insert(ServicePeriod), rows)


def lobbies_ever_of(db: Session, person_ids: Sequence[int]) -> set[int]:
    """The numbers of the lobbies in which these people served, serve or will serve."""
    query = select(ServicePeriod.lobby_id).distinct()
    found = set[int]()
    for batch in batches(person_ids, _IN_ONE_QUERY):
        found.update(db.connection().scalars(query.where(among(db, ServicePeriod.person_id, batch))))
    return found


def note_last_change(db: Session, lobby_ids: Collection[int] | None, stamp: str) -> None:
    """Marks these lobbies as changed, so that kept answers are not used. None means every lobby."""
    statement = update(Lobby).values(last_change=stamp)
    db.connection().execute(statement if lobby_ids is None else statement.where(Lobby.id.in_(lobby_ids)))
