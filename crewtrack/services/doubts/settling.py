"""Recording the supervisor's answers to doubts (R17), and taking one back."""

import json
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import exists, select
from sqlalchemy.orm import aliased

from crewtrack import clock
from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.services import checks
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.context import Context, Entry
from crewtrack.services.doubts._question import Answer, Scope
from crewtrack.services.doubts.listing import QUESTIONS, lobby_doubts, lobby_scope
from crewtrack.services.rulings import note_ruling
from crewtrack.services.transactions import change
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.provenance import RulingRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import numbers_posted_at

_QUESTION_OF = {kind: question for question in QUESTIONS for kind in question.kinds}
# An answer to one of these changes no record, so it can be taken back as it is.
_ONLY_ANSWERS = (
    DoubtKind.SAME_JOURNEY,
    DoubtKind.RUNS_DISAGREE,
    DoubtKind.DUE_DATE,
    DoubtKind.ABSENCE,
    DoubtKind.RUN_WHILE_ABSENT,
)
_LISTED_FOR = timedelta(days=30)
_SETTLED = N_("Settled a doubt")


class Settled(NamedTuple):
    """An answer that can be taken back."""

    entry: int  # of the audit trail
    crew_id: str
    text: str
    ruling: Ruling
    who: str
    at: datetime


@change
def settle(
    ctx: Context, lobby: Lobby, kind: DoubtKind, number: int, ruling: Ruling, reason: str | None = None
) -> None:
    """Records the supervisor's answer to one doubt. Only restoring needs a reason."""
    settle_together(ctx, lobby, kind, [number], ruling, reason)


@change
def settle_together(
    ctx: Context,
    lobby: Lobby,
    kind: DoubtKind,
    numbers: Collection[int],
    ruling: Ruling,
    reason: str | None = None,
) -> int:
    """Gives one answer to each of these doubts that still waits. Says how many that was."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    waiting = _waiting(ctx, lobby, kind, numbers)
    if not waiting:
        raise NotFound(_("That has been settled already, or the records have changed."))
    if any(ruling not in doubt.rulings for doubt in waiting):
        raise Invalid(_("Choose one of the answers that are offered."), "ruling")
    reason = checks.text(reason, "reason", longest=1000, required=ruling is Ruling.RESTORE) or None
    answered_for: set[int] = set()
    count = 0
    for doubt in waiting:
        # One answer can settle or alter the same person's next doubt.
        if doubt.member and doubt.member.id in answered_for and not _still_waits(ctx, doubt):
            continue
        _settle(ctx, lobby, doubt, ruling, reason)
        answered_for.update([doubt.member.id] if doubt.member else [])
        count += 1
    return count


@change
def settle_journeys_as_one(ctx: Context, lobby: Lobby, up_to: int) -> int:
    """Answers "one run" for every journey in doubt, up to the last run seen. Says how many that was."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    kind = DoubtKind.SAME_JOURNEY
    numbers = [
        doubt.number for doubt in lobby_doubts(ctx, lobby) if doubt.kind is kind and doubt.number <= up_to
    ]
    return settle_together(ctx, lobby, kind, numbers, Ruling.ONE_RUN) if numbers else 0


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
    query = (
        select(AuditEntry, RulingRow.ruling)
        .join(RulingRow, RulingRow.entered_in == AuditEntry.id)
        .where(RulingRow.person_id.in_(numbers_posted_at(lobby.id, clock.today())), ~is_replaced)
        .where(RulingRow.kind.in_(_ONLY_ANSWERS), RulingRow.ruling != Ruling.ASK_AGAIN)
        .where(AuditEntry.action == _SETTLED, AuditEntry.at >= clock.now() - _LISTED_FOR)
        .order_by(AuditEntry.id.desc())
    )
    return [
        Settled(
            entry.id,
            entry.subject,
            json.loads(entry.after or "{}")["text"],
            ruling,
            actor_label(entry.actor),
            entry.at,
        )
        for entry, ruling in dict(ctx.db.execute(query).all()).items()
    ]


@change
def take_answer_back(ctx: Context, lobby: Lobby, entry: int) -> None:
    """Opens a doubt again, so that the lesser reading counts. `entry` is that of the answer."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    settled = next((settled for settled in settled_lately(ctx, lobby) if settled.entry == entry), None)
    if settled is None:
        raise NotFound(_("That answer has been taken back already, or is too old."))
    rulings = ctx.db.scalars(select(RulingRow).filter_by(entered_in=entry)).all()
    person = ctx.db.get_one(Person, rulings[0].person_id)
    before = {"ruling": settled.ruling, "text": settled.text}
    taken_back = ctx.audit(Entry(N_("Took back an answer to a doubt"), person.crew_id, person, lobby, before))
    pairs = [(row.first_id, row.second_id) for row in rulings]
    note_ruling(ctx, rulings[0].kind, Ruling.ASK_AGAIN, pairs, person, taken_back)


def _waiting(ctx: Context, lobby: Lobby, kind: DoubtKind, numbers: Collection[int]) -> list[Doubt]:
    wanted = set(numbers)
    found: dict[int, Doubt] = {}
    for with_idle in (False, True):
        if found.keys() != wanted and kind in _QUESTION_OF:
            doubts = _QUESTION_OF[kind].find(ctx, lobby_scope(ctx, lobby, with_idle))
            found = {doubt.number: doubt for doubt in doubts if doubt.kind is kind and doubt.number in wanted}
    return list(found.values())


def _still_waits(ctx: Context, doubt: Doubt) -> bool:
    members = {doubt.member.id: doubt.member} if doubt.member else {}
    scope = Scope(members, list(members), clock.today(), with_idle=True)
    now = _QUESTION_OF[doubt.kind].find(ctx, scope)
    return any(
        (other.kind, other.number, other.rulings) == (doubt.kind, doubt.number, doubt.rulings)
        for other in now
    )


def _settle(ctx: Context, lobby: Lobby, doubt: Doubt, ruling: Ruling, reason: str | None) -> None:
    person = ctx.db.get_one(Person, doubt.member.id) if doubt.member else None
    subject = person.crew_id if person else lobby.code
    numbered = (f"{place}: {side.text}" for place, side in enumerate(doubt.sides, 1))
    names_a_side = ruling in (Ruling.FIRST_RIGHT, Ruling.SECOND_RIGHT)
    after = {"ruling": ruling, "text": " ".join(numbered) if names_a_side else doubt.text}
    entry = ctx.audit(Entry(_SETTLED, subject, person, lobby, after=after, reason=reason))
    _QUESTION_OF[doubt.kind].settle(ctx, Answer(doubt, ruling, person, entry, reason))
