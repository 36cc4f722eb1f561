"""Reading the supervisor's answers to doubts (R17)."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.store.bulk import among
from crewtrack.store.memories import batches
from crewtrack.store.models.provenance import RulingRow

_PEOPLE_IN_A_QUERY = 900


class Ruled(NamedTuple):
    """An answer about two records, by their numbers."""

    first: int
    second: int
    ruling: Ruling


def last_rulings(db: Session, person_ids: Collection[int], *kinds: DoubtKind) -> dict[int, list[Ruled]]:
    """By person, the answers that stand: the last about each pair of records, unless it was taken back."""
    last: dict[int, dict[frozenset[int], Ruled]] = defaultdict(dict)
    query = select(RulingRow.person_id, RulingRow.first_id, RulingRow.second_id, RulingRow.ruling)
    query = query.where(RulingRow.kind.in_(kinds)).order_by(RulingRow.id)
    for batch in batches(list(person_ids), _PEOPLE_IN_A_QUERY):
        for person_id, first, second, ruling in db.execute(
            query.where(among(db, RulingRow.person_id, batch))
        ):
            last[person_id or 0][frozenset((first, second))] = Ruled(first, second, ruling)
    standing = {
        person_id: [ruled for ruled in own.values() if ruled.ruling is not Ruling.ASK_AGAIN]
        for person_id, own in last.items()
    }
    return defaultdict(list, standing)
