"""Runs, read and written in bulk."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import Session

from crewtrack.rules.history import Run, run_from
from crewtrack.rules.terms import Duty
from crewtrack.store.bulk import insert_rows, plain_rows
from crewtrack.store.models.road import RunRow
from crewtrack.store.railway import Routes

_DUTIES = {duty.value: duty for duty in Duty}
_COLUMNS = ("departs", "arrives", "duty", "route_id", "line", "opening", "train", "id", "person_id")
_route, _person = itemgetter(_COLUMNS.index("route_id")), itemgetter(_COLUMNS.index("person_id"))


def select_runs() -> Select[*tuple[Any, ...]]:
    """Narrow, order and limit this, then give it to `fetch_runs`."""
    return select(*(getattr(RunRow, column) for column in _COLUMNS)).where(RunRow.in_force())


def fetch_runs(db: Session, routes: Routes, query: Select[*tuple[Any, ...]]) -> list[tuple[int, Run]]:
    """Each run with its person's number."""
    rows = plain_rows(db, query)
    return list(zip(map(_person, rows), _as_runs(rows, routes), strict=True))


def runs_by_person(
    db: Session, routes: Routes, person_ids: Collection[int], *conditions: ColumnElement[bool]
) -> dict[int, list[Run]]:
    found: dict[int, list[Run]] = {person_id: [] for person_id in person_ids}
    if found:
        rows = plain_rows(db, select_runs().where(RunRow.person_id.in_(person_ids), *conditions))
        routes.paths(map(_route, rows))
        for person_id, own in groupby(rows, _person):
            found[person_id] += _as_runs(list(own), routes)
    return found


def _as_runs(rows: Sequence[Any], routes: Routes) -> list[Run]:
    paths = routes.paths(map(_route, rows))
    return [
        run_from((departs, arrives, _DUTIES[duty], paths[route], line, opening == 1, train, number))
        for departs, arrives, duty, route, line, opening, train, number, _person_id in rows
    ]


def next_number(db: Session) -> int:
    return (db.scalar(select(func.max(RunRow.id))) or 0) + 1


def insert_runs(
    db: Session, routes: Routes, runs: Mapping[int, Sequence[Run]], entries: Iterable[int]
) -> None:
    """Numbered runs by person, and the audit entry of each of those people in turn."""
    numbers = {
        path: routes.number(path) for path in dict.fromkeys(r.path for own in runs.values() for r in own)
    }
    codes = {duty: code for code, duty in _DUTIES.items()}
    rows = (
        (departs, arrives, codes[duty], numbers[path], line, opening, train, number, person_id, entry)
        for (person_id, own), entry in zip(runs.items(), entries, strict=True)
        for departs, arrives, duty, path, line, opening, train, number in own
    )
    insert_rows(db, RunRow, (*_COLUMNS, "entered_in"), rows)
