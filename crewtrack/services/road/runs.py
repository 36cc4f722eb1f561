"""Recording runs: one from a form, or a million from a file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import MINUTES_A_DAY, from_minute, to_minute
from crewtrack.rules.history import History, Run, departure, run_from
from crewtrack.rules.memory import Memory
from crewtrack.rules.milestones import replay_with_milestones
from crewtrack.rules.run_checks import LONGEST_RUN, Objection, Sorting, sort_out
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk.fulfilling import close_bookings, match_bookings
from crewtrack.services.road.records import require_open_books
from crewtrack.services.road.replaying import replay_stale
from crewtrack.services.road.superseding import Succession, hand_over, withdraw_superseded
from crewtrack.services.transactions import change
from crewtrack.store.histories import load_histories, load_promotions
from crewtrack.store.memories import PEOPLE_AT_A_TIME, load_memories, save_outcomes
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.runs import insert_runs, next_number, runs_by_person

Offered = dict[Person, Sequence[Run]]


@dataclass
class Tally:
    new: int = 0
    completed: int = 0  # fuller records of runs that were on record
    known: int = 0
    known_by_day: int = 0  # of those, runs without times that repeat another of the same offer
    refused: int = 0
    breaches: int = 0  # among the new


def _refuse(objection: Objection) -> None:
    raise Invalid(objection.message, objection.field)


def checked_run(run: Run) -> Run:
    """One that was typed in."""
    line = checks.code(run.line, "line") if run.line else None
    train = checks.text(run.train, "train", longest=40, required=False) or None
    checks.day(run.day, "departure")
    return run._replace(line=line, train=train)


@change
def add_run(ctx: Context, person: Person, run: Run) -> Tally:
    tally = add_runs(ctx, [(person, [checked_run(run)])])
    if tally.known:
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
    """Each person comes once, with all their runs in any order; only a batch of people is held at a time.

    An offered run's `id` is the caller's own (a row number, say) and comes back in objections. If
    `on_objection` returns, that run is left out and the others are saved. With `match`, a run that
    fulfils a booking closes it and takes its line.
    """
    ctx.require(Permission.KEEP_REGISTER)
    replay_stale(ctx)
    tally = Tally()
    for batch in _batches(offered):
        sortings = _sort_out(ctx, batch, tally, on_objection)
        tally.breaches += _save(ctx, sortings, match) if sortings else 0
    return tally


def _batches(offered: Iterable[tuple[Person, Sequence[Run]]]) -> Iterator[Offered]:
    people = ((person, runs) for person, runs in offered if runs)
    while batch := dict(islice(people, PEOPLE_AT_A_TIME)):
        yield batch


def _sort_out(
    ctx: Context, batch: Offered, tally: Tally, on_objection: Callable[[Objection], None]
) -> dict[Person, Sorting]:
    """Of those who have something to save."""
    margin = LONGEST_RUN + MINUTES_A_DAY
    first = min(min(map(departure, runs)) for runs in batch.values())
    last = max(max(map(departure, runs)) for runs in batch.values())
    ids = [person.id for person in batch]
    stored = runs_by_person(ctx.db, ctx.routes, ids, RunRow.departs.between(first - margin, last + margin))
    now, sortings = to_minute(clock.now()), {}
    for person, runs in batch.items():
        ctx.require(Permission.KEEP_REGISTER, person.lobby)
        sorting = sort_out(_on_this_network(ctx, runs), stored[person.id], now)
        if any(run.opening for run in sorting.new):
            require_open_books(ctx, person)
        for objection in sorting.refused:
            on_objection(objection)
        tally.new += len(sorting.new) - len(sorting.supersedes)
        tally.completed += len(sorting.supersedes)
        tally.known += len(sorting.known)
        if untimed := [run[:-1] for run in sorting.known if not run.is_timed]:
            tally.known_by_day += len({run[:-1] for run in sorting.new}.intersection(untimed))
        tally.refused += len(sorting.refused)
        if sorting.new:
            sortings[person] = sorting
    return sortings


def _on_this_network(ctx: Context, runs: Sequence[Run]) -> Sequence[Run]:
    """Paths traced before this transaction began may be from an older copy of the network."""
    network = ctx.railway.network
    if all(network.path(path.stations) is path for path in {run.path for run in runs}):
        return runs
    return [run._replace(path=network.path(run.path.stations)) for run in runs]


def _save(ctx: Context, sortings: Mapping[Person, Sorting], match: bool) -> int:
    """Stores the runs and the standing that follows; gives the number that are breaches."""
    first_number = next_number(ctx.db)
    numbers = count(first_number)
    numbered = {
        person: [run_from((*run[:-1], next(numbers))) for run in sorting.new]
        for person, sorting in sortings.items()
    }
    successions = list(_successions(sortings, numbered))
    withdraw_superseded(ctx, successions)
    fulfilled = match_bookings(ctx, numbered) if match else []
    runs = {person.id: own for person, own in numbered.items()}
    # Runs later than all else on record carry on from the stored memory; others need the whole history.
    memories = load_memories(ctx.db, runs)
    late = [
        person.id
        for person, own in numbered.items()
        if own[0].departs <= memories[person.id].through or sortings[person].supersedes
    ]
    histories = _histories(ctx, sortings, late)
    insert_runs(ctx.db, ctx.routes, runs, ctx.audit_all([_entry(*item) for item in numbered.items()]))
    close_bookings(ctx, fulfilled)
    hand_over(ctx, successions)
    memories |= dict.fromkeys(late, Memory())
    outcomes = {
        person_id: replay_with_milestones(
            replace(history, runs=[*history.runs, *runs[person_id]]), ctx.railway, start=memories[person_id]
        )
        for person_id, history in histories.items()
    }
    save_outcomes(ctx.db, outcomes, from_nothing=late)
    return sum(breach.run.id >= first_number for outcome in outcomes.values() for breach in outcome.breaches)


def _successions(
    sortings: Mapping[Person, Sorting], numbered: Mapping[Person, list[Run]]
) -> Iterator[Succession]:
    for person, sorting in sortings.items():
        if sorting.supersedes:
            for run, saved in zip(sorting.new, numbered[person], strict=True):
                if old := sorting.supersedes.get(run):
                    yield Succession(person, old.id, saved.id)


def _histories(ctx: Context, people: Iterable[Person], whole: Sequence[int]) -> Mapping[int, History]:
    """The whole history of some; of the rest, just what tells their grade."""
    grades = {person.id: person.grade for person in people if person.id not in whole}
    promotions = load_promotions(ctx.db, grades)
    brief = {person_id: History(grade, promotions[person_id]) for person_id, grade in grades.items()}
    return brief | load_histories(ctx.db, ctx.routes, whole)


def _entry(person: Person, runs: Sequence[Run]) -> Entry:
    if len(runs) > 1:
        after: dict[str, object] = {"runs": len(runs), "first": runs[0].day, "last": runs[-1].day}
        return Entry(N_("Recorded runs"), person.crew_id, person, after=after)
    departs, arrives, duty, path, line, opening, train, _number = runs[0]
    after = {"from": path.start, "to": path.end, "duty": duty, "departs": from_minute(departs)}
    given = {"arrives": arrives and from_minute(arrives), "line": line, "opening": opening, "train": train}
    after |= {key: value for key, value in given.items() if value}
    return Entry(N_("Recorded a run"), person.crew_id, person, after=after)
