"""Runs, read and written in bulk."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any
from uuid import uuid4

from sqlalchemy import ColumnElement, Select, delete, func, select, update
from sqlalchemy.orm import Session

from crewtrack.rules.history import Run, run_from_every_field
from crewtrack.rules.journeys.crediting import Repeat
from crewtrack.rules.terms import Duty
from crewtrack.store.bulk import among, insert_rows, plain_rows
from crewtrack.store.models.derived import PersonInDoubtRow, RepeatRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.railway import Routes

_DUTIES = {duty.value: duty for duty in Duty}
_COLUMNS = (
    "departs",
    "arrives",
    "duty",
    "route_id",
    "line",
    "opening",
    "train",
    "id",
    "signed_on",
    "person_id",
)
_route = itemgetter(_COLUMNS.index("route_id"))
_person = itemgetter(_COLUMNS.index("person_id"))


IS_CREDITED = ~select(RepeatRow.run_id).where(RepeatRow.run_id == RunRow.id, RepeatRow.wholly).exists()
"""The condition for a run that does not merely repeat a fuller record."""


def select_runs(state: ColumnElement[bool] | None = None) -> Select[*tuple[Any, ...]]:
    """A query for the runs in force, or in another `state`. Narrow and order it for `fetch_runs`."""
    columns = (getattr(RunRow, column) for column in _COLUMNS)
    return select(*columns).where(RunRow.in_force() if state is None else state)


def fetch_runs(db: Session, routes: Routes, query: Select[*tuple[Any, ...]]) -> list[tuple[int, Run]]:
    """The runs that a query selects, each with its person's number."""
    rows = plain_rows(db, query)
    return list(zip(map(_person, rows), _as_runs(rows, routes), strict=True))


def runs_by_person(
    db: Session, routes: Routes, person_ids: Collection[int], *conditions: ColumnElement[bool]
) -> dict[int, list[Run]]:
    found: dict[int, list[Run]] = {person_id: [] for person_id in person_ids}
    if found:
        rows = plain_rows(db, select_runs().where(among(db, RunRow.person_id, person_ids), *conditions))
        routes.paths(map(_route, rows))
        for person_id, own in groupby(rows, _person):
            found[person_id] += _as_runs(list(own), routes)
    return found


def _as_runs(rows: Sequence[Any], routes: Routes) -> list[Run]:
    paths = routes.paths(map(_route, rows))
    return [
        run_from_every_field(
            (
                departs,
                arrives,
                _DUTIES[duty],
                paths[route],
                line,
                opening == 1,
                train,
                number,
                signed == 1,
                (),
            )
        )
        for departs, arrives, duty, route, line, opening, train, number, signed, _person_id in rows
    ]


def next_number(db: Session) -> int:
    return (db.scalar(select(func.max(RunRow.id))) or 0) + 1


def insert_runs(
    db: Session, routes: Routes, runs: Mapping[int, Sequence[Run]], entries: Iterable[int]
) -> None:
    """Stores numbered runs, given by person. `entries` has the audit entry of each person in turn."""
    numbers = routes.numbers(run.path for own in runs.values() for run in own)
    codes = {duty: code for code, duty in _DUTIES.items()}
    # SQLite's driver is slow to take a bool or a None. So what few runs have is written afterwards.
    flags = (0, 1) if db.get_bind().dialect.name == "sqlite" else (False, True)
    rare = [
        {"id": run.id, "line": run.line, "signed_on": run.signed_on}
        for own in runs.values()
        for run in own
        if run.line or run.signed_on
    ]
    rows = (
        (departs, arrives, codes[duty], numbers[path], flags[opening], train, number, person_id, entry)
        for (person_id, own), entry in zip(runs.items(), entries, strict=True)
        for departs, arrives, duty, path, _line, opening, train, number, _signed_on, _rivals in own
    )
    columns = [column for column in (*_COLUMNS, "entered_in") if column not in ("line", "signed_on")]
    insert_rows(db, RunRow, columns, rows)
    if rare:
        db.execute(update(RunRow), rare)


def mark_as_on_slip(db: Session, since: int) -> None:
    """Notes that the runs from this number on are bookings that were marked as made."""
    db.connection().execute(update(RunRow).where(RunRow.id >= since).values(on_slip=True))


def people_in_doubt(db: Session, person_ids: Collection[int]) -> set[int]:
    """Those of these people who have a question about their runs whose answer could matter."""
    column = PersonInDoubtRow.person_id
    return set(db.scalars(select(column).where(among(db, column, person_ids))))


def save_people_in_doubt(db: Session, replayed: Collection[int], in_doubt: Collection[int]) -> None:
    """Stores which of the people who were just replayed are in doubt."""
    db.connection().execute(delete(PersonInDoubtRow).where(among(db, PersonInDoubtRow.person_id, replayed)))
    insert_rows(
        db, PersonInDoubtRow, ("person_id", "stamp"), ((person_id, uuid4().hex) for person_id in in_doubt)
    )


def save_repeats(db: Session, repeats: Mapping[int, Sequence[Repeat]]) -> None:
    """Replaces the stored repeats of each of these people."""
    db.connection().execute(delete(RepeatRow).where(among(db, RepeatRow.person_id, repeats)))
    rows = (
        (run.id, standing.id, person_id, wholly, in_doubt)
        for person_id, own in repeats.items()
        for run, standing, wholly, in_doubt in own
    )
    insert_rows(db, RepeatRow, ("run_id", "standing_id", "person_id", "wholly", "in_doubt"), rows)


def other_records(db: Session, person_ids: Collection[int]) -> dict[int, list[int]]:
    """By a run's number, the records that it repeats and those that repeat it."""
    others = defaultdict(list)
    query = select(RepeatRow.run_id, RepeatRow.standing_id).where(among(db, RepeatRow.person_id, person_ids))
    for thinner, standing in db.execute(query.order_by(RepeatRow.run_id, RepeatRow.standing_id)):
        others[thinner].append(standing)
        others[standing].append(thinner)
    return others


def digest_of_runs(runs: Sequence[Run], routes: Routes) -> str:
    """A digest of runs for their audit entry. Give them in the order of their numbers."""
    departs, arrives, duties, paths, lines, openings, trains, *_rest = zip(*runs, strict=True)
    numbers = routes.numbers(paths)
    return digest_of_columns(departs, arrives, duties, list(map(numbers.get, paths)), lines, openings, trains)


def digest_of_columns(*columns: Sequence[object]) -> str:
    """A digest of departure, arrival, duty, route, line, opening and train. Stored digests need this form."""
    return hashlib.sha256(json.dumps(columns).encode()).hexdigest()[:32]
