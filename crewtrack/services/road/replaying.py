"""Keeping the stored standing equal to a replay of the records."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import select

from crewtrack.rules.dates import to_minute
from crewtrack.rules.memory import Memory
from crewtrack.rules.milestones import Replayed, half_year, replay_with_milestones
from crewtrack.rules.network import Stretches
from crewtrack.rules.replay import replay
from crewtrack.services.context import Context
from crewtrack.store.bulk import collector_paused
from crewtrack.store.histories import load_histories
from crewtrack.store.memories import all_memories, batches, last_milestones, save_outcomes
from crewtrack.store.models.staff import Person


@collector_paused()
def replay_people(ctx: Context, person_ids: Collection[int]) -> dict[int, Replayed]:
    """From nothing. Give it a batch at a time: it holds these people's whole histories."""
    histories = load_histories(ctx.db, ctx.routes, person_ids)
    return {key: replay_with_milestones(history, ctx.railway) for key, history in histories.items()}


@collector_paused()
def past_memories(ctx: Context, person_ids: Collection[int], on: date) -> dict[int, Memory]:
    """Of a batch of people who have records after that day."""
    since, _last_day = half_year(on)
    starts = last_milestones(ctx.db, person_ids, since)
    histories = load_histories(ctx.db, ctx.routes, person_ids, on, since)
    return {key: replay(history, ctx.railway, on, starts[key]).memory for key, history in histories.items()}


def replay_stale(ctx: Context) -> None:
    if ctx.turn is None:
        return
    stale, ctx.turn.stale = sorted(ctx.turn.stale), set()
    for batch in batches(stale):
        save_outcomes(ctx.db, replay_people(ctx, batch), from_nothing=batch)


def restate_all_over(ctx: Context, stretches: Stretches, since: date = date.min) -> None:
    """Everyone with a record on these stretches, unless their records all end before `since`."""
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
    ctx.restate(*ctx.db.scalars(select(Person.id)))
