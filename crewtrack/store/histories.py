"""People's records, read into the form that the rules take."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from crewtrack.rules.dates import last_minute, to_minute
from crewtrack.rules.editions import LAST_DAY
from crewtrack.rules.history import (
    Declaration,
    Event,
    ExtraOrder,
    History,
    Leaving,
    OpeningEntry,
    Promotion,
    Run,
)
from crewtrack.rules.journeys.admitting import REACH
from crewtrack.rules.journeys.crediting import Repeat, credit_once
from crewtrack.store.bulk import among
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import LeavingRow, Person
from crewtrack.store.provenance import runs_said_two
from crewtrack.store.railway import Routes
from crewtrack.store.runs import runs_by_person


class Account(NamedTuple):
    history: History  # with each journey once
    repeats: list[Repeat]


def load_histories(
    db: Session, routes: Routes, person_ids: Collection[int], until: date = LAST_DAY, since: date = date.min
) -> dict[int, History]:
    """Every event, since a later promotion tells an earlier grade; runs of the days `since` to `until`."""
    first = to_minute(since)
    last = last_minute(until)
    near = RunRow.departs.between(first - REACH, last + REACH)  # a journey's other records may lie outside
    return {
        person_id: replace(history, runs=[run for run in history.runs if first <= run.departs <= last])
        for person_id, (history, _repeats) in load_accounts(db, routes, person_ids, near).items()
    }


def load_accounts(
    db: Session,
    routes: Routes,
    person_ids: Collection[int],
    *conditions: ColumnElement[bool],
    unsaved: Mapping[int, Sequence[Run]] | None = None,
) -> dict[int, Account]:
    """The conditions narrow the runs; `unsaved` are more of them, by person."""
    if not person_ids:
        return {}
    careers = load_careers(db, person_ids)
    events = {person_id: list(career.events) for person_id, career in careers.items()}
    for person_id, event in _path_events(db, routes, person_ids):
        events[person_id].append(event)
    stored = runs_by_person(db, routes, person_ids, *conditions)
    said_two = runs_said_two(db, person_ids)
    accounts = {}
    for key, career in careers.items():
        runs, repeats = credit_once([*stored[key], *(unsaved or {}).get(key, ())], said_two)
        accounts[key] = Account(replace(career, events=events[key], runs=runs), repeats)
    return accounts


def load_careers(db: Session, person_ids: Collection[int]) -> dict[int, History]:
    """Just what tells the grade and the spells in service."""
    promotions = load_promotions(db, person_ids)
    leavings: dict[int, list[Leaving]] = {person_id: [] for person_id in person_ids}
    ended = select(LeavingRow.person_id, LeavingRow.last_day, LeavingRow.back_on).where(LeavingRow.in_force())
    for person_id, last_day, back_on in db.execute(ended.where(among(db, LeavingRow.person_id, person_ids))):
        leavings[person_id].append(Leaving(last_day, back_on))
    people = select(Person.id, Person.stated_grade, Person.graded_on, Person.retired_on)
    careers = {}
    for key, grade, graded_on, retired_on in db.execute(people.where(among(db, Person.id, person_ids))):
        last = [Leaving(retired_on)] if retired_on else []
        careers[key] = History(grade, promotions[key], (), graded_on or date.max, leavings[key] + last)
    return careers


def load_promotions(db: Session, person_ids: Collection[int]) -> dict[int, list[Event]]:
    found: dict[int, list[Event]] = {person_id: [] for person_id in person_ids}
    row = PromotionRow
    query = select(row.person_id, row.day, row.from_grade, row.to_grade).order_by(row.id)
    for person_id, day, old, new in db.execute(
        query.where(among(db, row.person_id, person_ids), row.in_force())
    ):
        found[person_id].append(Promotion(day, old, new))
    return found


def _path_events(db: Session, routes: Routes, person_ids: Collection[int]) -> Iterator[tuple[int, Event]]:
    for model, make, more in (
        (OpeningEntryRow, OpeningEntry, ()),
        (DeclarationRow, Declaration, ()),
        (ExtraOrderRow, ExtraOrder, (ExtraOrderRow.trips,)),
    ):
        query = select(model.person_id, model.day, model.route_id, *more)
        rows = db.execute(query.where(among(db, model.person_id, person_ids), model.in_force())).all()
        paths = routes.paths(row.route_id for row in rows)
        for person_id, day, route, *rest in rows:
            yield person_id, make(day, paths[route], *rest)
