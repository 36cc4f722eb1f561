"""Recording runs: one from a form, or a million from a file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from math import inf
from operator import attrgetter
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import from_minute, to_minute
from crewtrack.rules.history import Run, departure, numbered_from
from crewtrack.rules.journeys._evidence import THE_SLIP, Source
from crewtrack.rules.journeys.admitting import REACH, Admission, Objection, OnRecord, admit
from crewtrack.rules.journeys.crediting import reconcile
from crewtrack.rules.memory import Memory
from crewtrack.rules.milestones import replay_with_milestones
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.provenance import HeldBack, held_row, hold_all
from crewtrack.services.replaying import replay_stale, save_replayed
from crewtrack.services.road._sources import add_source_now, source_in_hand
from crewtrack.services.road.fulfilling import close_bookings, match_bookings
from crewtrack.services.road.records import require_open_books
from crewtrack.services.transactions import change
from crewtrack.store._evidence import load_evidence
from crewtrack.store.audit_actions import Action
from crewtrack.store.bulk import among, collector_paused
from crewtrack.store.histories import load_accounts, load_careers
from crewtrack.store.memories import PEOPLE_AT_A_TIME, batches, load_memories, save_outcomes
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.provenance import withdrawn_by_a_person
from crewtrack.store.railway import Routes
from crewtrack.store.runs import (
    digest_of_runs,
    fetch_runs,
    insert_runs,
    mark_as_on_slip,
    next_number,
    people_in_doubt,
    runs_by_person,
    select_runs,
)

Offered = dict[Person, Sequence[Run]]
_PEOPLE_OF_A_DAY = 500
_is_opening = attrgetter("opening")


class _Admitted(NamedTuple):
    runs: list[Run]  # to store, by departure
    on_record: OnRecord


@dataclass
class Tally:
    """How many of the offered runs met each fate."""

    new: int = 0
    completed: int = 0  # fuller records of runs that were on record
    known: int = 0
    known_by_day: int = 0  # of those, runs without times that repeat another of the same offer
    refused: int = 0
    breaches: int = 0  # among the new
    stored: int = 0  # records, thinner ones too
    held_back: list[tuple[Run, HeldBack]] = field(default_factory=list)
    contradicting: int = 0  # rows that disagree with another record, and are kept beside it (R17)


class OtherLobbysDay(Objection):
    """The person served in a lobby that is not the asker's on the day of the run."""


def _refuse(objection: Objection) -> None:
    refusal = Forbidden if isinstance(objection, OtherLobbysDay) else Invalid
    raise refusal(objection.message, objection.field)


def checked_run(run: Run) -> Run:
    """Checks and tidies a run that was typed in."""
    line = checks.code(run.line, "line") if run.line else None
    train = checks.text(run.train, "train", longest=40, required=False) or None
    checks.day(run.day, "departure")
    return run._replace(line=line, train=train)


@change
def add_run(ctx: Context, person: Person, run: Run) -> Tally:
    tally = add_runs(ctx, [(person, [checked_run(run)])])
    if not tally.stored:
        raise Conflict(_("That run is already on record."), "departure")
    return tally


@change
def add_runs(
    ctx: Context,
    offered: Iterable[tuple[Person, Sequence[Run]]],
    on_objection: Callable[[Objection], None] = _refuse,
    *,
    match: bool = True,
) -> Tally:
    """Records the runs of one source.

    Each person comes once, with all their runs in any order. Only a batch of people is in memory at a time.
    An offered run's `id` is the caller's own (a row number, say) and comes back in objections. If
    `on_objection` returns, that run is left out and the others are saved. With `match`, a run that
    fulfils a booking closes it and takes its line. Without it, the runs are bookings marked as made.
    """
    ctx.require(Permission.KEEP_REGISTER)
    replay_stale(ctx)
    tally = Tally()
    source = source_in_hand(ctx, is_slip=not match)
    for batch in _batches(offered):
        with collector_paused():
            admitted = _admit_batch(ctx, batch, source, tally, on_objection)
            if admitted:
                tally.breaches += _save(ctx, admitted, source, match)
    return tally


def _batches(offered: Iterable[tuple[Person, Sequence[Run]]]) -> Iterator[Offered]:
    """Cuts the offer into batches of people.

    All that a batch has on record over its span of time is read together. So a short span allows more people.
    """
    batch: Offered = {}
    first, last = inf, -inf
    for person, runs in offered:
        if runs:
            batch[person] = runs
            if last - first <= REACH:
                first = min(first, *map(departure, runs))
                last = max(last, *map(departure, runs))
            if len(batch) >= (_PEOPLE_OF_A_DAY if last - first <= REACH else PEOPLE_AT_A_TIME):
                yield batch
                batch = {}
                first = inf
                last = -inf
    if batch:
        yield batch


def _admit_batch(
    ctx: Context, batch: Offered, source: Source, tally: Tally, on_objection: Callable[[Objection], None]
) -> dict[Person, _Admitted]:
    """The runs to store, for each person who has any."""
    on_record = _on_record(ctx, batch, source)
    now = to_minute(clock.now())
    is_repeat = ctx.intake is not None and ctx.intake.is_repeat
    admitted = {}
    for person, runs in batch.items():
        permitted, objections = _on_the_askers_days(ctx, person, _on_this_network(ctx, runs))
        admission = admit(permitted, on_record[person.id], now, ctx.railway.settings, is_repeat=is_repeat)
        to_store = admission.to_store
        if any(map(_is_opening, to_store)):
            require_open_books(ctx, person)
        for objection in (*objections, *admission.refused):
            tally.refused += 1
            on_objection(objection)
        if admission.again:
            repeated = [twin.id for _run, twin in admission.again]
            hold_all(ctx, RunRow, repeated, person)
            if admission.changes_credit_of_stored and ctx.intake is not None:
                add_source_now(ctx, person, repeated)
        tally.held_back += [(run, _held_back(ctx, person, run, bar)) for run, bar in admission.held_back]
        _count(tally, admission)
        if to_store:
            admitted[person] = _Admitted(to_store, on_record[person.id])
    return admitted


def _on_record(ctx: Context, batch: Offered, source: Source) -> dict[int, OnRecord]:
    departures = list(map(departure, chain.from_iterable(batch.values())))
    first = min(departures)
    last = max(departures)
    ids = [person.id for person in batch]
    near = RunRow.departs.between(first - REACH, last + REACH)
    withdrawn = defaultdict(list)
    if ctx.intake is not None:  # only a file is held back: a person may enter the run again
        query = select_runs(withdrawn_by_a_person(RunRow)).where(among(ctx.db, RunRow.person_id, ids), near)
        for person_id, run in fetch_runs(ctx.db, ctx.routes, query):
            withdrawn[person_id].append(run)
    stored = runs_by_person(ctx.db, ctx.routes, ids, near)
    evidence = load_evidence(ctx.db, ids, source)
    return {key: OnRecord(stored[key], withdrawn[key], evidence[key].said_two, evidence[key]) for key in ids}


def _on_the_askers_days(
    ctx: Context, person: Person, runs: Sequence[Run]
) -> tuple[Sequence[Run], list[Objection]]:
    """The runs that the asker may enter, and objections to the rest.

    A lobby that the person has left may still enter the runs of its own days (R16).
    """
    if ctx.actor.may(Permission.KEEP_REGISTER, person.lobby.code):
        return runs, []
    permitted = []
    objections = list[Objection]()
    for run in runs:
        try:
            ctx.require_for(Permission.KEEP_REGISTER, person, run.day)
            permitted.append(run)
        except Forbidden as refusal:
            objections.append(OtherLobbysDay(run, "departure", refusal.message))
    return permitted, objections


def _held_back(ctx: Context, person: Person, run: Run, withdrawn: Run) -> HeldBack:
    record = ctx.db.get_one(RunRow, withdrawn.id)
    row = held_row(record, person)
    row.run = run._replace(id=0)._asdict() | {"path": ctx.routes.number(run.path)}
    del row.run["rivals"]
    return HeldBack(ctx.db.get_one(AuditEntry, record.withdrawn_in), row)


def _count(tally: Tally, admission: Admission) -> None:
    tally.new += len(admission.new)
    tally.completed += len(admission.fuller)
    tally.known += len(admission.thinner) + len(admission.again) + len(admission.doubled)
    tally.contradicting += len(admission.contradicting)
    tally.stored += sum(
        map(len, (admission.new, admission.fuller, admission.thinner, admission.contradicting))
    )
    if untimed := {run.said for run in admission.thinner if not run.is_timed}:
        tally.known_by_day += len(untimed.intersection(run.said for run in admission.new))


def _on_this_network(ctx: Context, runs: Sequence[Run]) -> Sequence[Run]:
    """The runs with paths of today's network. They may have been traced on an older copy of it."""
    network = ctx.railway.network
    if all(network.path(path.stations) is path for path in {run.path for run in runs}):
        return runs
    return [run._replace(path=network.path(run.path.stations)) for run in runs]


def _save(ctx: Context, admitted: Mapping[Person, _Admitted], source: Source, match: bool) -> int:
    """Stores the runs and the standing that follows. Says how many of them are breaches."""
    first_number = next_number(ctx.db)
    numbers = count(first_number)
    numbered = {person: numbered_from(own.runs, numbers) for person, own in admitted.items()}
    on_record = {person.id: own.on_record for person, own in admitted.items()}
    fulfilled = match_bookings(ctx, numbered, on_record) if match else []
    runs = {person.id: own for person, own in numbered.items()}
    memories = load_memories(ctx.db, runs)
    in_doubt = people_in_doubt(ctx.db, runs)
    late = [
        key for key, own in runs.items() if key in in_doubt or _is_late(own, memories[key], on_record[key])
    ]
    accounts = load_accounts(ctx.db, ctx.routes, late[:PEOPLE_AT_A_TIME], unsaved=runs, unsaved_source=source)
    insert_runs(
        ctx.db, ctx.routes, runs, ctx.audit_all([_entry(*item, ctx.routes) for item in numbered.items()])
    )
    if source == THE_SLIP:
        mark_as_on_slip(ctx.db, first_number)
    close_bookings(ctx, fulfilled)
    carried_on = {
        key: replay_with_milestones(replace(career, runs=runs[key]), ctx.railway, start=memories[key])
        for key, career in load_careers(ctx.db, runs.keys() - late).items()
    }
    save_outcomes(ctx.db, carried_on, from_nothing=())
    outcomes = carried_on | save_replayed(ctx, accounts)
    for more in batches(late[PEOPLE_AT_A_TIME:]):  # whole histories, so only a few at a time
        outcomes |= save_replayed(ctx, load_accounts(ctx.db, ctx.routes, more))
    return sum(breach.run.id >= first_number for outcome in outcomes.values() for breach in outcome.breaches)


def _is_late(runs: Sequence[Run], memory: Memory, on_record: OnRecord) -> bool:
    """Whether these runs need the whole history replayed. Others carry on from the stored memory."""
    if runs[0].departs <= memory.through:
        return True
    evidence = on_record.evidence if on_record.runs else on_record.evidence._replace(find_sources=None)
    before = reconcile(on_record.runs, evidence)
    after = reconcile([*on_record.runs, *runs], evidence)
    return (before.repeats, before.questions) != (after.repeats, after.questions)


def _entry(person: Person, runs: Sequence[Run], routes: Routes) -> Entry:
    if len(runs) > 1:
        after: dict[str, object] = {"runs": len(runs), "first": runs[0].day, "last": runs[-1].day}
        after["sha256"] = digest_of_runs(runs, routes)
        return Entry(Action.RUNS_RECORDED, person.crew_id, person, after=after)
    departs, arrives, duty, path, line, opening, train, *_rest = runs[0]
    after = {"from": path.start, "to": path.end, "duty": duty, "departs": from_minute(departs)}
    given = {"arrives": arrives and from_minute(arrives), "line": line, "opening": opening, "train": train}
    after |= {key: value for key, value in given.items() if value}
    return Entry(Action.RUN_RECORDED, person.crew_id, person, after=after)
