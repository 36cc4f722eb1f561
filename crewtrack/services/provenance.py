"""Keeps track of which sources gave a record, and stops a file from undoing a correction (R15).

A "hold" is a further source's claim on a record. It keeps the record in force when the first source is
undone. To "hold back" a row is to leave it out of an import.
"""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, select

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.services.access import actor_label
from crewtrack.services.context import Context, Entry
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.provenance import HeldRow
from crewtrack.store.models.staff import Person
from crewtrack.store.provenance import OVERRULED, save_holds, withdrawn_by_a_person

R = TypeVar("R", bound=Record)


class HeldBack(Conflict):
    """Raised for a file's row that would bring back what a user withdrew or corrected.

    The rest of the file still goes in.
    """

    def __init__(self, decision: AuditEntry, row: HeldRow) -> None:
        super().__init__(describe_decision(decision))
        row.decided_in = decision.id
        self.row = row


def describe_decision(entry: AuditEntry) -> str:
    """Says who withdrew or corrected a record, when, and why."""
    values = {"subject": entry.subject, "who": actor_label(entry.actor), "day": show_date(entry.at)}
    if entry.action == Action.RECORD_WITHDRAWN:
        text = _("%(subject)s: %(who)s withdrew this on %(day)s.", **values)
    else:
        text = _("%(subject)s: %(who)s corrected this on %(day)s.", **values)
    return f"{text} {_('Reason')}: {entry.reason}" if entry.reason else text


def held_row(record: Record, person: Person | None, lobbies: Collection[str] = ()) -> HeldRow:
    """Makes the note that a file's row for this record was held back."""
    whose = {"person_id": person.id if person else None, "lobbies": sorted(lobbies)}
    return HeldRow(record=record.__tablename__, record_id=record.id, **whose)


def hold_back_if_withdrawn(
    ctx: Context,
    model: type[R],
    alike: ColumnElement[bool],
    person: Person | None,
    matches: Callable[[R], bool] = lambda row: True,
    lobbies: Collection[str] = (),
) -> None:
    """Raises `HeldBack` if a user withdrew a record that meets `alike` and `matches`.

    Only a file's row is held back. A user may enter the same record again by hand.
    """
    if ctx.intake is not None:
        for row in ctx.db.scalars(select(model).where(alike, withdrawn_by_a_person(model))).all():
            if matches(row):
                raise HeldBack(ctx.db.get_one(AuditEntry, row.withdrawn_in), held_row(row, person, lobbies))


def corrections_by_hand(
    ctx: Context, *conditions: ColumnElement[bool]
) -> Iterator[tuple[AuditEntry, Any, Any]]:
    """Yields the users' corrections that the file being imported must not take back.

    The latest comes first. Each is its audit entry, with the values before and after it.
    """
    if ctx.intake is not None:
        query = select(AuditEntry).where(AuditEntry.import_id.is_(None), AuditEntry.id.not_in(OVERRULED))
        for entry in ctx.db.scalars(query.where(*conditions).order_by(AuditEntry.id.desc())).all():
            yield entry, json.loads(entry.before or "{}"), json.loads(entry.after or "{}")


def hold(ctx: Context, record: Record, person: Person | None = None) -> None:
    """Notes that the current file or form also gives this record, so that it outlasts its own import."""
    hold_all(ctx, type(record), [record.id], person)


def hold_all(ctx: Context, model: type[Record], numbers: Sequence[int], person: Person | None) -> None:
    """Does as `hold`, for several records of one kind."""
    if ctx.intake is not None:
        ctx.intake.repeated[model.__tablename__].update(numbers)
        return
    imported = select(model.id).join(AuditEntry, AuditEntry.id == model.entered_in)
    if held := ctx.db.scalars(imported.where(model.id.in_(numbers), AuditEntry.import_id.is_not(None))).all():
        about = {"record": model.__tablename__}
        entry = Entry(Action.RECORD_CONFIRMED, person.crew_id if person else "", person, after=about)
        save_holds(ctx.db, {model.__tablename__: held}, ctx.audit(entry))


def hold_corrections(ctx: Context, *conditions: ColumnElement[bool]) -> None:
    """Notes that the current file agrees with earlier files' corrections, so that those stay."""
    if ctx.intake is not None:
        earlier = select(AuditEntry.id).where(AuditEntry.import_id != ctx.import_id, *conditions)
        ctx.intake.repeated[AuditEntry.__tablename__].update(ctx.db.scalars(earlier))
