"""The one list of what is in doubt, each with what was assumed (R17)."""

from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.i18n import _, language
from crewtrack.rules.advice import Advice
from crewtrack.rules.dates import show_date
from crewtrack.rules.doubts import Doubt, DoubtKind
from crewtrack.rules.due_list import without_sections
from crewtrack.rules.other_tests import BroughtForward, OtherTest, unproved_on
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.doubts._absences import ABSENCES
from crewtrack.services.doubts._due_dates import DUE_DATES, due_date_doubts
from crewtrack.services.doubts._grades import GRADES
from crewtrack.services.doubts._held_back import HELD_BACK
from crewtrack.services.doubts._held_back import OPEN_HELD_ROWS as OPEN_HELD_ROWS
from crewtrack.services.doubts._locos import LOCOS
from crewtrack.services.doubts._question import Scope
from crewtrack.services.doubts._runs import RUNS
from crewtrack.services.doubts._runs_while_absent import RUNS_WHILE_ABSENT
from crewtrack.services.doubts.reported_runs import REPORTED_RUNS
from crewtrack.services.staff.rosters import on_no_section
from crewtrack.services.standing import lobby_standings
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.derived import RepeatRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.service import MEMBER, as_on_day, numbers_posted_at

QUESTIONS = (DUE_DATES, ABSENCES, LOCOS, GRADES, RUNS_WHILE_ABSENT, RUNS, HELD_BACK, REPORTED_RUNS)
"""Every kind of doubt that has answers."""

OPEN_REPEATS = select(RepeatRow).where(RepeatRow.in_doubt)
"""The records of runs that gave way to another, and that nobody has answered for."""

_FROM_LISTS = frozenset({DoubtKind.DUE_DATE, DoubtKind.ABSENCE, DoubtKind.GRADE, DoubtKind.LOCO})

# Few people have any doubt, and one query says which kinds are worth looking for.
_CHECKED = [question for question in QUESTIONS if question.may_have is not None]
_MAY_HAVE = select(*(question.may_have for question in _CHECKED if question.may_have is not None))


def lobby_doubts(ctx: Context, lobby: Lobby, with_idle: bool = False) -> Sequence[Doubt]:
    """What the supervisor is asked about the lobby's people and sections. What can bar duty comes first.

    `with_idle` adds the doubts whose answers would change nothing today.
    """
    ctx.require(Permission.READ, lobby)
    today = clock.today()

    def gather() -> list[Doubt]:
        scope = lobby_scope(ctx, lobby, with_idle)
        found = [doubt for question in QUESTIONS for doubt in question.find(ctx, scope)]
        found += _on_no_section(ctx, lobby, today)
        order = list(DoubtKind)
        return sorted(
            (doubt for doubt in found if doubt.matters or with_idle),
            key=lambda doubt: (
                order.index(doubt.kind),
                doubt.rulings,
                doubt.import_id or 0,
                doubt.member.crew_id if doubt.member else "",
            ),
        )

    return ctx.remember_for(lobby, ("doubts", today, language.get(), with_idle), gather)


def doubt_advice(ctx: Context, member: Member, on: date, due_dates: Sequence[BroughtForward]) -> list[Advice]:
    """What a fitness check, which has weighed the tests, says of a person's doubts. Checks no permission."""
    today = clock.today()
    scope = Scope({member.id: member}, [member.id], today)
    # A due date in doubt is mentioned for any day that it would bar, and not only when that is today.
    due_date_scope = scope._replace(today=on)
    doubts = list(due_date_doubts(ctx, due_date_scope, {member.id: due_dates}))
    for question, may_have in zip(
        _CHECKED, ctx.db.execute(_MAY_HAVE, {"person": member.id}).one(), strict=True
    ):
        if may_have:
            doubts += question.find(ctx, scope)
    return [
        Advice("record_in_doubt", doubt.text, _("To check"))
        for doubt in doubts
        if doubt.matters and doubt.since <= on
    ]


def unproved_advice(tests: Sequence[OtherTest], on: date) -> list[Advice]:
    """What a fitness check says of a past day that only a later, undated renewal seems to cover (R13)."""
    return [
        Advice(
            "record_in_doubt",
            _(
                "%(test)s: nothing proves that it was valid on this day. The renewal was entered on %(day)s, "
                "with no day of examination.",
                test=test.name,
                day=show_date(test.heard_on or on),
            ),
            _("Rule on tests"),
        )
        for test in unproved_on(tests, on)
    ]


def doubts_from_import(ctx: Context, number: int) -> list[Doubt]:
    """What this import made worth asking about tests, absences or grades. Checks no permission."""
    today = clock.today()
    named = select(AuditEntry.person_id).where(AuditEntry.import_id == number)
    rows = ctx.db.execute(as_on_day(select(*MEMBER), today).where(Person.id.in_(named)))
    scope = Scope({row.id: Member._make(row) for row in rows}, named, today)
    return [
        doubt
        for question in QUESTIONS
        if not _FROM_LISTS.isdisjoint(question.kinds)
        for doubt in question.find(ctx, scope)
        if doubt.matters and doubt.import_id == number
    ]


def lobby_scope(ctx: Context, lobby: Lobby, with_idle: bool = False) -> Scope:
    """Everyone posted there, withdrawn staff records too, as a file may have tried to bring one back."""
    today = clock.today()
    rows = ctx.db.execute(as_on_day(select(*MEMBER), today).where(ServicePeriod.lobby_id == lobby.id))
    members = {row.id: Member._make(row) for row in rows}
    return Scope(members, numbers_posted_at(lobby.id, today), today, lobby, with_idle)


def _on_no_section(ctx: Context, lobby: Lobby, today: date) -> Iterator[Doubt]:
    if members := without_sections(lobby_standings(ctx, lobby, today)):
        on_purpose = on_no_section(ctx, lobby, today)
        text = _("Running staff, but rostered on no section, so no road is tracked and none shows as owed.")
        yield from (
            Doubt(DoubtKind.NO_SECTION, member, text, member.id)
            for member in members
            if member.id not in on_purpose
        )
