"""Keeping the stored standing equal to a replay of the records."""

from collections.abc import Callable, Collection, Mapping
from datetime import date

from sqlalchemy import select

from crewtrack.rules.dates import to_minute
from crewtrack.rules.memory import Memory
from crewtrack.rules.milestones import Replayed, half_year, replay_with_milestones
from crewtrack.rules.network import Stretches
from crewtrack.rules.replay import replay
from crewtrack.services.context import Context
from crewtrack.store.bulk import collector_paused
from crewtrack.store.histories import Account, load_accounts, load_histories
from crewtrack.store.memories import all_memories, batches, last_milestones, save_outcomes
from crewtrack.store.models.staff import Person
from crewtrack.store.runs import save_people_in_doubt, save_repeats
from crewtrack.store.service import save_periods, work_out_periods


def replay_people(ctx: Context, person_ids: Collection[int]) -> dict[int, Replayed]:
    """Replays these people from nothing. Give it a batch at a time, as it reads their whole histories."""
    return replay_accounts(ctx, load_accounts(ctx.db, ctx.routes, person_ids))


@collector_paused()
def replay_accounts(ctx: Context, accounts: Mapping[int, Account]) -> dict[int, Replayed]:
    return {key: replay_with_milestones(account.history, ctx.railway) for key, account in accounts.items()}


def save_replayed(ctx: Context, accounts: Mapping[int, Account]) -> dict[int, Replayed]:
    """Replays these whole accounts from nothing, and stores all that is derived from them."""
    outcomes = replay_accounts(ctx, accounts)
    if accounts:
        save_outcomes(ctx.db, outcomes, from_nothing=accounts.keys())
        save_repeats(ctx.db, {key: account.repeats for key, account in accounts.items()})
        in_doubt = [
            person_id
            for person_id, account in accounts.items()
            if account.questions and account.what_if(ctx.railway).could_ever_matter()
        ]
        save_people_in_doubt(ctx.db, accounts.keys(), in_doubt)
    return outcomes


@collector_paused()
def past_memories(ctx: Context, person_ids: Collection[int], on: date) -> dict[int, Memory]:
    """The memories, as on a past day, of a batch of people who have records after it."""
    since, _last_day = half_year(on)
    starts = last_milestones(ctx.db, person_ids, since)
    histories = load_histories(ctx.db, ctx.routes, person_ids, on, since)
    return {key: replay(history, ctx.railway, on, starts[key]).memory for key, history in histories.items()}


def replay_stale(ctx: Context) -> None:
    if ctx.turn is None:
        return
    stale = sorted(ctx.turn.stale)
    ctx.turn.stale = set()
    for batch in batches(stale):
        with collector_paused():
            save_replayed(ctx, load_accounts(ctx.db, ctx.routes, batch))


def restate_all_over(ctx: Context, stretches: Stretches, since: date = date.min) -> None:
    """Marks for replay everyone with a record on these stretches, unless all theirs end before `since`."""
    replay_stale(ctx)
    start = to_minute(since)
    ctx.restate(
        *(
            person_id
            for person_id, memory in all_memories(ctx.db)
            if memory.passed & stretches and memory.through >= start
        )
    )


def restate_everyone(ctx: Context) -> None:
    everyone = ctx.db.scalars(select(Person.id)).all()
    for batch in batches(everyone):
        save_periods(ctx.db, work_out_periods(ctx.db, batch))
    ctx.restate(*everyone)


def replay_everyone(ctx: Context, progress: Callable[[int, int], None] | None = None) -> int:
    """Replays everyone, after a change to the rules. Says how many people that was."""
    everyone = ctx.db.scalars(select(Person.id)).all()
    done = 0
    for batch in batches(everyone):
        ctx.restate(*batch)
        replay_stale(ctx)
        done += len(batch)
        if progress:
            progress(done, len(everyone))
    return done
