"""People's records, read into the form that the rules take."""

from collections.abc import Collection, Iterator
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.rules.dates import last_minute, to_minute
from crewtrack.rules.editions import LAST_DAY
from crewtrack.rules.history import Declaration, Event, ExtraOrder, History, OpeningEntry, Promotion
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.railway import Routes
from crewtrack.store.runs import runs_by_person


def load_histories(
    db: Session, routes: Routes, person_ids: Collection[int], until: date = LAST_DAY, since: date = date.min
) -> dict[int, History]:
    """Every event, since a later promotion tells an earlier grade; runs of the days `since` to `until`."""
    if not person_ids:
        return {}
    events = load_promotions(db, person_ids)
    for person_id, event in _path_events(db, routes, person_ids):
        events[person_id].append(event)
    within = RunRow.departs.between(to_minute(since), last_minute(until))
    runs = runs_by_person(db, routes, person_ids, within)
    grades = db.execute(select(Person.id, Person.grade).where(Person.id.in_(person_ids)))
    return {person_id: History(grade, events[person_id], runs[person_id]) for person_id, grade in grades}


def load_promotions(db: Session, person_ids: Collection[int]) -> dict[int, list[Event]]:
    found: dict[int, list[Event]] = {person_id: [] for person_id in person_ids}
    row = PromotionRow
    query = select(row.person_id, row.day, row.from_grade, row.to_grade)
    for person_id, day, old, new in db.execute(query.where(row.person_id.in_(person_ids), row.in_force())):
        found[person_id].append(Promotion(day, old, new))
    return found


def _path_events(db: Session, routes: Routes, person_ids: Collection[int]) -> Iterator[tuple[int, Event]]:
    for model, make, more in (
        (OpeningEntryRow, OpeningEntry, ()),
        (DeclarationRow, Declaration, ()),
        (ExtraOrderRow, ExtraOrder, (ExtraOrderRow.trips,)),
    ):
        query = select(model.person_id, model.day, model.route_id, *more)
        rows = db.execute(query.where(model.person_id.in_(person_ids), model.in_force())).all()
        paths = routes.paths(row.route_id for row in rows)
        for person_id, day, route, *rest in rows:
            yield person_id, make(day, paths[route], *rest)
