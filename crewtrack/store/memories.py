"""The stored outcome of each person's replay."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import TypeVar

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from crewtrack.rules.dates import to_minute
from crewtrack.rules.memory import Memory
from crewtrack.rules.milestones import Replayed
from crewtrack.store.bulk import among, insert_rows
from crewtrack.store.memory_text import read_memory, write_faults, write_memory
from crewtrack.store.models.derived import BreachRow, MemoryRow, MilestoneRow

T = TypeVar("T")

PEOPLE_AT_A_TIME = 50  # their whole histories are in memory together


def batches(people: Sequence[T], size: int | None = None) -> Iterator[Sequence[T]]:
    size = size or PEOPLE_AT_A_TIME
    for start in range(0, len(people), size):
        yield people[start : start + size]


def load_memories(db: Session, person_ids: Collection[int]) -> dict[int, Memory]:
    query = select(MemoryRow.person_id, MemoryRow.content).where(among(db, MemoryRow.person_id, person_ids))
    stored = {row.person_id: row.content for row in db.execute(query)}
    return {person_id: read_memory(stored.get(person_id)) for person_id in person_ids}


def last_milestones(db: Session, person_ids: Collection[int], before: date) -> dict[int, Memory]:
    row = MilestoneRow
    query = select(row.person_id, row.content).where(
        among(db, row.person_id, person_ids), row.through < to_minute(before)
    )
    latest = {found.person_id: found.content for found in db.execute(query.order_by(row.through))}
    return {person_id: read_memory(latest.get(person_id)) for person_id in person_ids}


def all_memories(db: Session) -> Iterator[tuple[int, Memory]]:
    for person_id, content in db.execute(select(MemoryRow.person_id, MemoryRow.content)):
        yield person_id, read_memory(content)


def save_outcomes(db: Session, outcomes: Mapping[int, Replayed], from_nothing: Collection[int]) -> None:
    """Stores what replays gave. Milestones and breaches are replaced only for those replayed from nothing."""
    connection = db.connection()
    if from_nothing:
        for model in (MilestoneRow, BreachRow):
            connection.execute(delete(model).where(among(db, model.person_id, from_nothing)))
    connection.execute(delete(MemoryRow).where(among(db, MemoryRow.person_id, outcomes)))
    memories = ((person_id, write_memory(outcome.memory)) for person_id, outcome in outcomes.items())
    insert_rows(db, MemoryRow, ("person_id", "content"), memories)
    milestones = (
        (person_id, memory.through, write_memory(memory))
        for person_id, outcome in outcomes.items()
        for memory in outcome.milestones
    )
    insert_rows(db, MilestoneRow, ("person_id", "through", "content"), milestones)
    breaches = (
        (run.id, person_id, run.departs, write_faults(faults))
        for person_id, outcome in outcomes.items()
        for run, faults in outcome.breaches
    )
    insert_rows(db, BreachRow, ("run_id", "person_id", "departs", "faults"), breaches)
