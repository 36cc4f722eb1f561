"""A person's changes of grade, read so that they can be checked against one another (R16)."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import pairwise

from sqlalchemy import select
from sqlalchemy.orm import Session, aliased

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.promotions import Career, GradeChange, new_misfits
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person

_ENTRY = aliased(AuditEntry)
IS_IN_DOUBT = (
    select(_ENTRY.id)
    .where(_ENTRY.id == PromotionRow.entered_in, _ENTRY.action == Action.GRADE_IN_DOUBT)
    .exists()
)
"""The condition for a change that a staff list gave against the record. Settling it withdraws it."""


def ids_in_doubt(db: Session) -> set[int]:
    """The numbers of the changes of grade that wait to be settled."""
    return set(db.scalars(select(PromotionRow.id).where(PromotionRow.in_force(), IS_IN_DOUBT)))


def grade_changes(db: Session, person_id: int) -> dict[PromotionRow, GradeChange]:
    """The person's changes of grade in force, earliest first, each under its row."""
    query = select(PromotionRow, IS_IN_DOUBT).filter_by(person_id=person_id).where(PromotionRow.in_force())
    rows = db.execute(query.order_by(PromotionRow.day, PromotionRow.id))
    return {row: _as_change(row, in_doubt) for row, in_doubt in rows}


def career_of(person: Person, changes: Collection[GradeChange]) -> Career:
    """The person's staff record with these changes of grade."""
    return Career(person.stated_grade, person.graded_on or date.max, list(changes))


def spells(db: Session, person_id: int) -> list[tuple[PromotionRow, PromotionRow]]:
    """The start and the end of each of the person's officiating spells that has an end."""
    changes = grade_changes(db, person_id)
    certain = [row for row, change in changes.items() if not change.in_doubt]
    return [(start, end) for start, end in pairwise(certain) if changes[end].ends(changes[start])]


def rest_of_spell(db: Session, row: PromotionRow) -> list[PromotionRow]:
    """The other end of the officiating spell that this row starts or ends, if there is one."""
    for start, end in spells(db, row.person_id):
        if row is start:
            return [end]
        if row is end:
            return [start]
    return []


def require_fit_after(
    db: Session, going: Sequence[PromotionRow] = (), coming: Sequence[PromotionRow] = ()
) -> None:
    """Refuses to withdraw the rows `going`, or restore the rows `coming`, if the rest would not fit."""
    for person_id in sorted({row.person_id for row in (*going, *coming)}):
        person = db.get_one(Person, person_id)
        before = grade_changes(db, person_id)
        after = [change for row, change in before.items() if row not in going]
        after += [_as_change(row) for row in coming if row.person_id == person_id]
        misfits = new_misfits(career_of(person, before.values()), career_of(person, after))
        left_behind = [
            before[end] for start, end in spells(db, person_id) if start in going and end not in going
        ]
        if coming and misfits:
            raise Conflict(f"{person.crew_id}: {misfits[0].describe()}")
        for depending in (*left_behind, *(misfit.change for misfit in misfits)):
            message = _(
                "Withdraw the change of %(crew_id)s from %(old)s to %(new)s on %(day)s first. "
                "It would no longer fit their other grades.",
                crew_id=person.crew_id,
                old=depending.from_grade,
                new=depending.to_grade,
                day=show_date(depending.day),
            )
            raise Conflict(message)


def _as_change(row: PromotionRow, in_doubt: bool = False) -> GradeChange:
    return GradeChange(row.day, row.from_grade, row.to_grade, row.officiating, bool(in_doubt))
