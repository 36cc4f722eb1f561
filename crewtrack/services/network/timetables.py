"""Keeping a timetable, and finding the one that a lobby goes by."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import median_low

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, show_date, to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.routing import via_for
from crewtrack.rules.trains._seasons import joined
from crewtrack.rules.trains.timetable import Calendar, Halt, Timetable, Train
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import strike_out
from crewtrack.services.provenance import hold
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.models.timetables import TimetableRow
from crewtrack.store.runs import IS_CREDITED, fetch_runs, select_runs
from crewtrack.store.service import serving_at
from crewtrack.store.timetables import read_trains, write_trains

DRAFTED_FROM_DAYS = 56
_STEADY_MINUTES = 60
_MOST_JOINED = 3  # this season's timetable, a correction of it, and next season's
_LONGEST_JOURNEY = timedelta(4)  # a train that left under the last timetable may still be on its way


def timetable_of(ctx: Context, lobby: str | None) -> Timetable | None:
    """The trains that a lobby goes by, or with no lobby everyone's. Checks no permission.

    Each timetable takes over on its own first day, unless none of its trains is of use to the lobby.
    """
    rows = _rows_of(ctx, lobby)
    if len(rows) < 2:
        return _read(ctx, rows[0]) if rows else None
    stations = stations_of(ctx, [lobby] if lobby else [])
    useful: list[TimetableRow] = []
    for row in rows:
        timetable = _read(ctx, row)
        if any(timetable.trains_among(ctx.railway.network, stations)):
            useful.insert(0, row)
            if len(useful) == _MOST_JOINED or timetable.seasons == ((date.min, date.max),):
                break
    if len(useful) < 2:
        return _read(ctx, useful[0] if useful else rows[0])
    since = clock.today() - _LONGEST_JOURNEY
    key = (since, *((row.sha256, row.is_draft) for row in useful))
    return ctx.installation.timetables.get(key, lambda: joined([_read(ctx, row) for row in useful], since))


def stations_of(ctx: Context, lobbies: Sequence[str]) -> set[str]:
    """The stations on these lobbies' sections; with no lobbies, on every section."""
    return {
        station
        for section in ctx.railway.network.sections.values()
        if not lobbies or not section.lobbies.isdisjoint(lobbies)
        for station in section.path.stations
    }


def expiry_warning(timetable: Timetable) -> str:
    return _(
        "The timetable ends on %(day)s. After that, the trains of its last week are used.",
        day=show_date(timetable.ends_on),
    )


def coverage_warnings(timetable: Timetable, first_day: date, last_day: date) -> list[str]:
    """A sentence for each span between these days that no timetable covers."""
    warnings = []
    for first, last in timetable.uncovered(first_day, last_day):
        if first > timetable.ends_on:
            warnings.append(expiry_warning(timetable))
        else:
            message = _(
                "No timetable covers %(first)s to %(last)s. Load one for those days.",
                first=show_date(first),
                last=show_date(last),
            )
            warnings.append(message)
    return warnings


@change
def save_timetable(ctx: Context, trains: Sequence[Train], lobby: str = "", *, is_draft: bool = False) -> bool:
    """Stores a timetable for that lobby, or for all of the asker's. False if it is their latest already."""
    ctx.require(Permission.MANAGE_STAFF, lobby or None)
    if not trains:
        raise Invalid(_("No train has times at two of its halts."))
    lobbies = [lobby] if lobby else sorted(ctx.actor.lobbies or ())
    stored = write_trains(trains)
    digest = hashlib.sha256(stored).hexdigest()
    present = {_last_loaded(ctx, code) for code in lobbies or (None, *ctx.db.scalars(select(Lobby.code)))}
    if all(row and (row.sha256, row.is_draft) == (digest, is_draft) for row in present):
        for row in filter(None, present):
            hold(ctx, row)
        return False
    about = {"lobbies": lobbies, "trains": len(trains), "sha256": digest}
    entry = ctx.audit(
        Entry(
            Action.TIMETABLE_DRAFTED if is_draft else Action.TIMETABLE_IMPORTED,
            ", ".join(lobbies),
            after=about,
        )
    )
    ctx.db.add(
        TimetableRow(lobbies=lobbies, is_draft=is_draft, sha256=digest, trains=stored, entered_in=entry)
    )
    return True


@change
def withdraw_timetable(ctx: Context, row: TimetableRow, reason: str) -> None:
    """Withdraws a timetable, so that the one before it is used again. Runs keep their paths."""
    ctx.require(Permission.MANAGE_STAFF)
    for lobby in row.lobbies or ctx.db.scalars(select(Lobby.code)).all():
        ctx.require(Permission.MANAGE_STAFF, lobby)
    strike_out(ctx, row, reason, ", ".join(row.lobbies))


@change
def draft_timetable(ctx: Context, lobby: Lobby) -> int:
    """Drafts a timetable from the lobby's recent runs, and returns how many trains it has.

    A train counts if it ran at least twice at about the same time of day.
    """
    ctx.require(Permission.KEEP_REGISTER, lobby)
    if (present := timetable_of(ctx, lobby.code)) and not present.is_draft:
        raise Conflict(_("This lobby has a timetable from a file, which a draft would hide."))
    today = clock.today()
    made: dict[tuple[str, tuple[str, ...]], dict[int, Run]] = defaultdict(dict)
    staff = select(Person.id).where(serving_at([lobby.id], today))
    recent = (RunRow.departs >= to_minute(today - timedelta(DRAFTED_FROM_DAYS))) & RunRow.arrives.is_not(None)
    query = select_runs().where(RunRow.person_id.in_(staff), recent, RunRow.train.is_not(None), IS_CREDITED)
    for _person, run in fetch_runs(ctx.db, ctx.routes, query):
        made[run.train or "", run.path.stations][run.departs // MINUTES_A_DAY] = run
    trains = [
        _usual(ctx, lobby, number, list(runs.values())) for (number, _way), runs in sorted(made.items())
    ]
    if not any(trains):
        raise Invalid(
            _("No train number, with times, comes twice in the last eight weeks' runs. Import a timetable.")
        )
    save_timetable(ctx, list(filter(None, trains)), lobby.code, is_draft=True)
    return sum(map(bool, trains))


def _usual(ctx: Context, lobby: Lobby, number: str, runs: Sequence[Run]) -> Train | None:
    leaves = median_low(run.departs % MINUTES_A_DAY for run in runs)
    steady = [run for run in runs if abs(run.departs % MINUTES_A_DAY - leaves) <= _STEADY_MINUTES]
    if len(steady) < 2 or 2 * len(steady) <= len(runs):
        return None
    takes = median_low((run.arrives or run.departs) - run.departs for run in steady)
    path = runs[0].path
    passed = map(Halt, via_for(ctx.railway.network, path, lobby.code))
    halts = (Halt(path.start, None, leaves), *passed, Halt(path.end, leaves + takes))
    return Train(number, halts, Calendar(frozenset(run.day.weekday() for run in steady)))


def _rows_of(ctx: Context, lobby: str | None) -> list[TimetableRow]:
    """The timetables in force that are the lobby's own or everyone's, the last loaded first."""
    query = select(TimetableRow).where(TimetableRow.in_force()).order_by(TimetableRow.id.desc())
    return [row for row in ctx.db.scalars(query).all() if not row.lobbies or lobby in row.lobbies]


def _last_loaded(ctx: Context, lobby: str | None) -> TimetableRow | None:
    return next(iter(_rows_of(ctx, lobby)), None)


def _read(ctx: Context, row: TimetableRow) -> Timetable:
    key = (row.sha256, row.is_draft)
    return ctx.installation.timetables.get(key, lambda: Timetable(read_trains(row.trains), row.is_draft))
