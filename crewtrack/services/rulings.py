"""Storing what the supervisor has said of a doubt (R17)."""

from collections.abc import Iterable

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.services.context import Context
from crewtrack.store.models.provenance import RulingRow
from crewtrack.store.models.staff import Person


def note_ruling(
    ctx: Context,
    kind: DoubtKind,
    ruling: Ruling,
    pairs: Iterable[tuple[int, int]],
    person: Person | None,
    entry: int,
) -> None:
    """`entry` is the audit entry that tells of it. The caller has checked the permission."""
    common = {"kind": kind, "ruling": ruling, "person_id": person.id if person else None, "entered_in": entry}
    ctx.db.add_all(RulingRow(first_id=first, second_id=second, **common) for first, second in pairs)
    if person and ruling is Ruling.TWO_RUNS:
        ctx.restate(person.id)
