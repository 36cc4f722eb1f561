"""Doubts about rows of files that came up against a withdrawal or a correction (R15)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import Select, exists, select
from sqlalchemy.orm import aliased

from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.rules.network import union
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Duty
from crewtrack.services.audit.wording import details_of, in_a_line
from crewtrack.services.context import Context
from crewtrack.services.doubts._outcomes import describe_outcome
from crewtrack.services.doubts._question import PERSON, Answer, Question, Scope, kept_for, sources_of
from crewtrack.services.provenance import describe_decision
from crewtrack.services.rulings import note_ruling
from crewtrack.store.histories import load_accounts
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.provenance import HeldRow, RulingRow

_TAKING = aliased(AuditEntry)
_IS_SETTLED = exists().where(RulingRow.kind == DoubtKind.HELD_BACK, RulingRow.first_id == HeldRow.decided_in)
OPEN_HELD_ROWS = (
    select(HeldRow, ImportRow)
    .join_from(HeldRow, _TAKING, _TAKING.id == HeldRow.entered_in)
    .join(ImportRow, ImportRow.id == _TAKING.import_id)
    .where(ImportRow.undone_in.is_(None), ~_IS_SETTLED)
    .order_by(HeldRow.id)
)


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    """One doubt for each withdrawal or correction, however many files have come up against it."""
    whose = scope.includes(HeldRow.person_id)
    if scope.lobby:
        whose |= HeldRow.person_id.is_(None)
    query: Select[*tuple[Any, ...]] = OPEN_HELD_ROWS.add_columns(AuditEntry)
    by_decision = defaultdict(list)
    for held, taken, decision in ctx.db.execute(
        query.join(AuditEntry, AuditEntry.id == HeldRow.decided_in).where(whose)
    ):
        if held.person_id or not held.lobbies or (scope.lobby and scope.lobby.code in held.lobbies):
            by_decision[decision].append((held, taken))
    sources = sources_of(ctx, (rows[-1][0].entered_in for rows in by_decision.values()))
    for decision, rows in by_decision.items():
        held, taken = rows[-1]
        member = scope.members.get(held.person_id)
        details = in_a_line(details_of(decision.before, decision.after))
        runs = [_as_run(ctx, row.run) for row, its_file in rows if row.run and its_file is taken]
        doubt = Doubt(
            kind=DoubtKind.HELD_BACK,
            member=member,
            text=_(
                "A row of %(file)s was held back. %(record)s. %(decision)s",
                file=taken.filename,
                record=details,
                decision=describe_decision(decision),
            ),
            assumed=_("Until you answer, the row of the file stays out."),
            number=decision.id,
            rulings=(Ruling.KEEP_OUT, Ruling.RESTORE),
            since=min((run.day for run in runs), default=date.min),
            sides=(
                Side(details, describe_decision(decision)),
                Side(
                    "; ".join(map(describe_run, runs)) or _("A row that would bring it back."),
                    sources[held.entered_in],
                ),
            ),
            outcomes=(_("As now."), _("The row of the file counts.")),
        )
        if member and runs:
            doubt = kept_for(ctx, member, doubt, partial(_weighed, ctx, scope, doubt, member, runs))
        yield doubt


def _as_run(ctx: Context, stored: dict[str, Any]) -> Run:
    return Run(**stored | {"duty": Duty(stored["duty"]), "path": ctx.routes.path(stored["path"])})


def _weighed(ctx: Context, scope: Scope, doubt: Doubt, member: Member, runs: Sequence[Run]) -> Doubt:
    """The doubt with what restoring these runs would do, and whether that matters."""
    numbered = [run._replace(id=-place) for place, run in enumerate(runs, 1)]
    account = load_accounts(ctx.db, ctx.routes, [member.id], unsaved={member.id: numbered})[member.id]
    what_if = account.what_if(ctx.railway)
    assumed = what_if.result(scope.today, {}, without=[run.id for run in numbered])
    restored = what_if.result(scope.today, {})
    roads = describe_outcome(ctx, member, union(run.path.stretches for run in runs), assumed, restored)
    return doubt._replace(outcomes=(_("As now."), roads), matters=restored.differs_from(assumed))


def _settle(ctx: Context, answer: Answer) -> None:
    # Restoring needs most other services, and itself reads OPEN_HELD_ROWS.
    from crewtrack.services.doubts.restoring import restore_held_back

    number = answer.doubt.number
    if answer.ruling is Ruling.RESTORE:
        restore_held_back(ctx, number, answer.person, answer.reason or "")
    note_ruling(ctx, DoubtKind.HELD_BACK, answer.ruling, [(number, number)], answer.person, answer.entry)


HELD_BACK = Question(
    kinds=(DoubtKind.HELD_BACK,),
    find=_find,
    settle=_settle,
    may_have=exists().where(HeldRow.person_id == PERSON, ~_IS_SETTLED),
)
