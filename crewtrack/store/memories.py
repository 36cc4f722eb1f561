"""The stored outcome of each person's replay."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TypeVar

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from crewtrack.rules.memory import Memory
from crewtrack.rules.replay import Outcome
from crewtrack.store.bulk import insert_rows
from crewtrack.store.memory_text import read_memory, write_faults, write_memory
from crewtrack.store.models.derived import BreachRow, MemoryRow

T = TypeVar("T")

PEOPLE_AT_A_TIME = 50  # their whole histories are in memory together


def batches(people: Sequence[T]) -> Iterator[Sequence[T]]:
    for start in range(0, len(people), PEOPLE_AT_A_TIME):
        yield people[start : start + PEOPLE_AT_A_TIME]


def load_memories(db: Session, person_ids: Collection[int]) -> dict[int, Memory]:
    query = select(MemoryRow.person_id, MemoryRow.content).where(MemoryRow.person_id.in_(person_ids))
    stored = {row.person_id: row.content for row in db.execute(query)}
    return {person_id: read_memory(stored.get(person_id)) for person_id in person_ids}


def all_memories(db: Session) -> Iterator[tuple[int, Memory]]:
    for person_id, content in db.execute(select(MemoryRow.person_id, MemoryRow.content)):
        yield person_id, read_memory(content)


def save_outcomes(db: Session, outcomes: Mapping[int, Outcome], from_nothing: Collection[int]) -> None:
    """The breaches of people replayed from nothing are replaced; other people's are added to."""
    connection = db.connection()
    if from_nothing:
        connection.execute(delete(BreachRow).where(BreachRow.person_id.in_(from_nothing)))
    connection.execute(delete(MemoryRow).where(MemoryRow.person_id.in_(outcomes)))
    memories = ((person_id, write_memory(outcome.memory)) for person_id, outcome in outcomes.items())
    insert_rows(db, MemoryRow, ("person_id", "content"), memories)
    breaches = (
        (run.id, person_id, run.departs, write_faults(faults))
        for person_id, outcome in outcomes.items()
        for run, faults in outcome.breaches
    )
    insert_rows(db, BreachRow, ("run_id", "person_id", "departs", "faults"), breaches)
