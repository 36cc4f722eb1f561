"""Recording the supervisor's answers to doubts (R17)."""

from collections.abc import Collection

from crewtrack import clock
from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.doubts._question import Answer, Scope
from crewtrack.services.doubts._taking_back import SETTLED
from crewtrack.services.doubts._taking_back import settled_lately as settled_lately
from crewtrack.services.doubts._taking_back import take_answer_back as take_answer_back
from crewtrack.services.doubts.listing import QUESTIONS, lobby_doubts, lobby_scope
from crewtrack.services.transactions import change
from crewtrack.store.models.staff import Lobby, Person

_QUESTION_OF = {kind: question for question in QUESTIONS for kind in question.kinds}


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
    after = {"ruling": ruling, "text": " ".join(numbered) or doubt.text}
    entry = ctx.audit(Entry(SETTLED, subject, person, lobby, after=after, reason=reason))
    _QUESTION_OF[doubt.kind].settle(ctx, Answer(doubt, ruling, person, entry, reason))
