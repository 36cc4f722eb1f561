"""Taking back an answer to a doubt, so that the lesser reading counts again (R17)."""

import json
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, select
from sqlalchemy.orm import aliased

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import take_effect
from crewtrack.services.rulings import note_ruling
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.provenance import RulingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import numbers_posted_at

SETTLED = Action.DOUBT_SETTLED

_LISTED_FOR = timedelta(days=30)
# An answer to one of these is stored beside the records, and changes none of them.
_CHANGES_NO_RECORD = (
    DoubtKind.SAME_JOURNEY,
    DoubtKind.RUNS_DISAGREE,
    DoubtKind.DUE_DATE,
    DoubtKind.ABSENCE,
    DoubtKind.RUN_WHILE_ABSENT,
)
# What an answer withdrew of these is put back when the answer is taken back.
_PUT_BACK = (RunRow, OtherTestRow)


class Settled(NamedTuple):
    """An answer that can be taken back."""

    entry: int  # of the audit trail
    crew_id: str
    text: str
    ruling: Ruling
    who: str
    at: datetime


def settled_lately(ctx: Context, lobby: Lobby) -> list[Settled]:
    """The answers of the last 30 days that can be taken back, the latest first."""
    ctx.require(Permission.READ, lobby)
    later = aliased(RulingRow)
    is_replaced = exists().where(
        later.id > RulingRow.id,
        later.kind == RulingRow.kind,
        later.first_id == RulingRow.first_id,
        later.second_id == RulingRow.second_id,
    )
    # A withdrawal that the answer itself made comes after the answer's own entry.
    withdrew = (RulingRow.kind == DoubtKind.HELD_BACK) & (RulingRow.first_id > RulingRow.entered_in)
    can_be_taken_back: ColumnElement[bool] = RulingRow.kind.in_(_CHANGES_NO_RECORD)
    for model in _PUT_BACK:
        of_this_kind = exists().where(
            model.person_id == RulingRow.person_id, model.withdrawn_in == RulingRow.first_id
        )
        can_be_taken_back |= withdrew & of_this_kind
    theirs = RulingRow.person_id.in_(numbers_posted_at(lobby.id, clock.today()))
    entries = select(AuditEntry).where(
        AuditEntry.id.in_(select(RulingRow.entered_in).where(theirs, can_be_taken_back, ~is_replaced)),
        AuditEntry.action == SETTLED,
        AuditEntry.at >= clock.now() - _LISTED_FOR,
    )
    return [_as_settled(entry) for entry in ctx.db.scalars(entries.order_by(AuditEntry.id.desc()))]


@change
def take_answer_back(ctx: Context, lobby: Lobby, entry: int) -> None:
    """Opens a doubt again, and puts back what its answer withdrew. `entry` is that of the answer."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    settled = next((settled for settled in settled_lately(ctx, lobby) if settled.entry == entry), None)
    if settled is None:
        raise NotFound(_("That answer has been taken back already, or is too old."))
    rulings = ctx.db.scalars(select(RulingRow).filter_by(entered_in=entry)).all()
    person = ctx.db.get_one(Person, rulings[0].person_id)
    before = {"ruling": settled.ruling, "text": settled.text}
    taken_back = ctx.audit(Entry(Action.ANSWER_TAKEN_BACK, person.crew_id, person, lobby, before))
    for row in rulings:
        ruling = Ruling.ASK_AGAIN
        if row.kind is DoubtKind.HELD_BACK:
            _put_back(ctx, person, row.first_id)
            ruling = Ruling.RESTORE
        note_ruling(ctx, row.kind, ruling, [(row.first_id, row.second_id)], person, taken_back)


def _as_settled(entry: AuditEntry) -> Settled:
    noted = json.loads(entry.after or "{}")
    return Settled(
        entry.id, entry.subject, noted["text"], Ruling(noted["ruling"]), actor_label(entry.actor), entry.at
    )


def _put_back(ctx: Context, person: Person, withdrawal: int) -> None:
    for model in _PUT_BACK:
        records = ctx.db.scalars(select(model).filter_by(person_id=person.id, withdrawn_in=withdrawal)).all()
        if records:
            ctx.audit(
                Entry(Action.RECORD_RESTORED, person.crew_id, person, after={"record": model.__tablename__})
            )
        for record in records:
            record.withdrawn_in = None
            take_effect(ctx, record, person)
