"""Trips, packed by person while the file is read: a million of them fit in 40 MB."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import select

from crewtrack.errors import Refusal
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.history import Run, run_from_every_field
from crewtrack.rules.journeys.admitting import Objection
from crewtrack.rules.network import Path
from crewtrack.rules.routing import find_station
from crewtrack.rules.terms import Duty
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.road.runs import OtherLobbysDay, add_runs
from crewtrack.store.bulk import among, collector_paused
from crewtrack.store.memories import PEOPLE_AT_A_TIME, batches
from crewtrack.store.models.road import OpeningEntryRow
from crewtrack.store.models.staff import Person

K = TypeVar("K")
V = TypeVar("V")

_PEOPLE_IN_A_QUERY = 500

Way = tuple[Duty, Path, str | None, bool, bool]
"""The part of a `Run` that many runs share: duty, path, line, opening, signed on."""


class _Pack(NamedTuple):
    numbers: "array[int]"  # for each run: departure, arrival or 0, row
    shared: list[Any]  # for each run: way, train


class _Lookup(dict[K, V], Generic[K, V]):
    """A cache that works each key out once, and remembers a refusal too."""

    def __init__(self, work_out: Callable[[K], V]) -> None:
        self._work_out = work_out
        self._refused: dict[K, Refusal] = {}

    def __missing__(self, key: K) -> V:
        if key in self._refused:
            raise self._refused[key].with_traceback(None)
        try:
            return self.setdefault(key, self._work_out(key))
        except Refusal as refusal:
            self._refused[key] = refusal
            raise


def trips(load: Load, rows: Iterable[TypedRow]) -> Save:
    load.ctx.require(Permission.KEEP_REGISTER)
    packed = _Trips(load)
    packed.read(rows)
    return packed.save


class _Trips:
    def __init__(self, load: Load) -> None:
        self._load = load
        self._packs: dict[int, _Pack] = {}
        self._paths: _Lookup[tuple[Any, ...], Path] = _Lookup(lambda key: load.directory.path(*key))
        self._timetables = _Lookup(partial(timetable_of, load.ctx))
        self._working = 0

    @collector_paused()
    def read(self, rows: Iterable[TypedRow]) -> None:
        people = _Lookup(self._person)
        ways = _Lookup(self._way)
        trains = _Lookup(_train)
        halts_of = _Lookup(self._halts)
        for row, who, start, end, departs, arrives, duty, line, via, train, opening, signed_on in rows:
            try:
                lobby, has_timetable, numbers, shared = people[who]
                halts = halts_of[lobby, train, start, end] if has_timetable and train else ()
                shared += ways[start, end, via, lobby, halts, duty, line, opening, signed_on], trains[train]
            except Refusal as refusal:
                self._load.refuse(row, refusal)
            else:
                numbers.fromlist([departs, arrives or 0, row])

    def save(self) -> None:
        load = self._load
        tally = add_runs(load.ctx, self._offered(), self._object)
        load.new = tally.new
        load.known = tally.known
        load.breaches = tally.breaches
        load.updated = tally.completed
        load.contradicting = tally.contradicting
        for run, refusal in tally.held_back:
            load.refuse(run.id, refusal)
        if tally.known_by_day:
            load.report.note(
                _(
                    "Some rows without times repeat another's way and day, and were counted once. "
                    "If they are separate runs, give their times or train numbers, or say so under To check."
                )
            )
        if tally.breaches * 2 > min(self._working, tally.new):
            opened = set(
                load.ctx.db.scalars(select(OpeningEntryRow.person_id).where(OpeningEntryRow.in_force()))
            )
            load.needs_opening = len(opened & self._packs.keys()) * 2 < len(self._packs)
        if load.opening and tally.known:
            load.report.note(
                _("Runs already on record stay as they are. To make them opening history, undo their import.")
            )

    def _person(self, crew_id: str) -> tuple[str, bool, "array[int]", list[Any]]:
        holder = self._load.directory.holder(crew_id, Permission.KEEP_REGISTER)
        pack = self._packs.setdefault(holder.person_id, _Pack(array("q"), []))
        return holder.lobby_then, bool(self._timetables[holder.lobby_then]), *pack

    def _halts(self, key: tuple[str, str, str, str]) -> tuple[str, ...]:
        lobby, train, *ends = key
        timetable = self._timetables[lobby]
        network = self._load.ctx.railway.network
        if timetable and timetable.numbered(train):
            with suppress(Refusal):  # finding the path will name the unknown station
                start, end = (find_station(network, typed) for typed in ends)
                return timetable.halts_between(network, train, start, end)
        return ()

    def _way(self, key: tuple[Any, ...]) -> Way:
        start, end, via, lobby, halts, duty, line, opening, signed_on = key
        on_trust = duty is Duty.WORKING and (opening == "yes" or (self._load.opening and opening is None))
        return (
            duty,
            self._paths[start, end, via, lobby, halts],
            checks.code(line, "line") if line else None,
            on_trust,
            signed_on,
        )

    def _offered(self) -> Iterator[tuple[Person, Sequence[Run]]]:
        for done, person in enumerate(self._people()):
            if done % PEOPLE_AT_A_TIME == 0:
                self._load.progress(done / len(self._packs))
            yield person, self._unpack(self._packs[person.id])

    def _people(self) -> Iterator[Person]:
        db = self._load.ctx.db
        for batch in batches(sorted(self._packs), _PEOPLE_IN_A_QUERY):
            yield from db.scalars(select(Person).where(among(db, Person.id, batch)).order_by(Person.id)).all()

    @collector_paused()
    def _unpack(self, pack: _Pack) -> list[Run]:
        numbers = iter(pack.numbers)
        shared = iter(pack.shared)
        runs = [
            run_from_every_field(
                (departs, arrives or None, duty, path, line, opening, train, row, signed_on, ())
            )
            for departs, arrives, row, (duty, path, line, opening, signed_on), train in zip(
                numbers, numbers, numbers, shared, shared, strict=True
            )
        ]
        self._working += [run.duty for run in runs].count(Duty.WORKING)
        return runs

    def _object(self, objection: Objection) -> None:
        self._load.was_forbidden |= isinstance(objection, OtherLobbysDay)
        self._load.report.refuse(objection.run.id, objection.field, objection.message)


def _train(typed: str | None) -> str | None:
    return checks.text(typed, "train", longest=40, required=False) or None
