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
from crewtrack.rules.journeys._evidence import NEW_FORM, NO_EVIDENCE, Evidence, Source
from crewtrack.rules.journeys._one_source import as_one_source
from crewtrack.rules.journeys._questions import RunQuestion
from crewtrack.rules.journeys._what_if import WhatIf
from crewtrack.rules.journeys.admitting import REACH
from crewtrack.rules.journeys.crediting import Repeat, reconcile
from crewtrack.rules.railway import Railway
from crewtrack.store._evidence import load_evidence
from crewtrack.store.bulk import among
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import LeavingRow, Person
from crewtrack.store.promotions import IS_IN_DOUBT
from crewtrack.store.railway import Routes
from crewtrack.store.runs import runs_by_person


class Account(NamedTuple):
    """All that is on record of one person's roads."""

    history: History  # with each journey once
    repeats: list[Repeat]
    questions: Sequence[RunQuestion] = ()
    records: Sequence[Run] = ()  # every record of a run, as its source gave it
    evidence: Evidence = NO_EVIDENCE

    def rows_to_export(self, railway: Railway) -> list[Run]:
        """The runs for one file, which must earn no more than the records do."""
        return as_one_source(self.records, self.history.runs, railway)

    def what_if(self, railway: Railway) -> WhatIf:
        return WhatIf(self.history, self.records, self.evidence, self.questions, railway)


def load_histories(
    db: Session, routes: Routes, person_ids: Collection[int], until: date = LAST_DAY, since: date = date.min
) -> dict[int, History]:
    """Each person's history, with the runs of the days `since` to `until`.

    It has every event, because a later promotion tells what the grade was before.
    """
    first = to_minute(since)
    last = last_minute(until)
    near = RunRow.departs.between(first - REACH, last + REACH)  # a journey's other records may lie outside
    return {
        person_id: replace(history, runs=[run for run in history.runs if first <= run.departs <= last])
        for person_id, (history, *_rest) in load_accounts(db, routes, person_ids, near).items()
    }


def load_accounts(
    db: Session,
    routes: Routes,
    person_ids: Collection[int],
    *conditions: ColumnElement[bool],
    unsaved: Mapping[int, Sequence[Run]] | None = None,
    unsaved_source: Source = NEW_FORM,
) -> dict[int, Account]:
    """Each person's account. The conditions narrow the runs; `unsaved` are more of them, by person."""
    if not person_ids:
        return {}
    careers = load_careers(db, person_ids)
    events = {person_id: list(career.events) for person_id, career in careers.items()}
    for person_id, event in _path_events(db, routes, person_ids):
        events[person_id].append(event)
    stored = runs_by_person(db, routes, person_ids, *conditions)
    evidence_of = load_evidence(db, person_ids, unsaved_source)
    accounts = {}
    for person_id, career in careers.items():
        evidence = evidence_of[person_id]
        if not stored[person_id]:
            evidence = evidence._replace(find_sources=None)  # all is from one source
        records = [*stored[person_id], *(unsaved or {}).get(person_id, ())]
        runs, repeats, questions = reconcile(records, evidence)
        history = replace(career, events=events[person_id], runs=runs)
        accounts[person_id] = Account(history, repeats, questions, records, evidence)
    return accounts


def load_careers(db: Session, person_ids: Collection[int]) -> dict[int, History]:
    """Each person's history with only the records that tell their grade and their spells in service."""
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
    query = select(row.person_id, row.day, row.from_grade, row.to_grade, IS_IN_DOUBT).order_by(row.id)
    for person_id, day, old, new, in_doubt in db.execute(
        query.where(among(db, row.person_id, person_ids), row.in_force())
    ):
        found[person_id].append(Promotion(day, old, new, bool(in_doubt)))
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
