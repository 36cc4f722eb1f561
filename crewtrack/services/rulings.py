"""Storing what the supervisor has said of a doubt (R17)."""

from collections.abc import Iterable

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.services.context import Context
from crewtrack.store.models.base import Record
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
    """Stores an answer about pairs of records. The caller has checked the permission.

    `entry` is the audit entry that tells of it.
    """
    common = {"kind": kind, "ruling": ruling, "person_id": person.id if person else None, "entered_in": entry}
    ctx.db.add_all(RulingRow(first_id=first, second_id=second, **common) for first, second in pairs)
    if person and kind in (DoubtKind.SAME_JOURNEY, DoubtKind.RUNS_DISAGREE):
        ctx.restate(person.id)


def keep_out_of_files(ctx: Context, withdrawn: Record, person: Person, entry: int) -> None:
    """Notes that an answer withdrew this record, so a file that still has it raises no new question."""
    withdrawal = withdrawn.withdrawn_in or 0
    note_ruling(ctx, DoubtKind.HELD_BACK, Ruling.KEEP_OUT, [(withdrawal, withdrawal)], person, entry)
