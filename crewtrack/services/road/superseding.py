"""Passing a run's bookings and notes to another record of its journey.

In the first release a fuller record withdrew the thinner one. Undoing such an import restores it.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select, update

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.register import BreachNoteRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person

SUPERSEDED = Action.RUN_SUPERSEDED


class Succession(NamedTuple):
    person: Person
    old: int
    new: int


def withdraw_superseded(ctx: Context, successions: Sequence[Succession]) -> None:
    """Withdraws the old runs. The caller stores the new ones, calls `hand_over`, and replays these people."""
    if not successions:
        return
    reason = _("The same run came again, with more details.")
    entries = ctx.audit_all(
        [
            Entry(SUPERSEDED, person.crew_id, person, None, {"run": old}, {"run": new}, reason)
            for person, old, new in successions
        ]
    )
    withdrawals = zip(successions, entries, strict=True)
    ctx.db.execute(
        update(RunRow), [{"id": replaced.old, "withdrawn_in": entry} for replaced, entry in withdrawals]
    )


def hand_over(ctx: Context, successions: Sequence[Succession]) -> None:
    """Moves the bookings and breach notes of each old run to the new one."""
    for person, old, new in successions:
        for model in (BookingRow, BreachNoteRow):
            ctx.db.execute(update(model).filter_by(person_id=person.id, run_id=old).values(run_id=new))


def restore_superseded(ctx: Context, entry: AuditEntry, reason: str) -> None:
    """Puts back the run that an import replaced, when that import is undone.

    Nothing is done if either run has since been taken back in its own right.
    """
    old, new = (ctx.db.get_one(RunRow, json.loads(side or "")["run"]) for side in (entry.before, entry.after))
    its_import = select(ImportRow.undone_in).join(AuditEntry, AuditEntry.import_id == ImportRow.id)
    if new.withdrawn_in or ctx.db.scalar(its_import.where(AuditEntry.id == old.entered_in)):
        return
    person = ctx.db.get_one(Person, old.person_id)
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    ctx.audit(Entry(Action.RUN_RESTORED, person.crew_id, person, after={"run": old.id}, reason=reason))
    old.withdrawn_in = None
    hand_over(ctx, [Succession(person, new.id, old.id)])
    ctx.restate(person.id)
