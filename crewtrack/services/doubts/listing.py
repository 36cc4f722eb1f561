"""Finding what is in doubt, each with what was assumed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Select, bindparam, exists, select
from sqlalchemy.orm import aliased

from crewtrack import clock
from crewtrack.i18n import _, language
from crewtrack.rules.advice import Advice
from crewtrack.rules.dates import day_of, show_date
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.rules.due_list import without_sections
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.rules.other_tests import BroughtForward
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.audit.wording import details_of, in_a_line
from crewtrack.services.context import Context
from crewtrack.services.doubts.reported_runs import waiting_reports
from crewtrack.services.other_tests import lobby_weighed_tests
from crewtrack.services.provenance import describe_decision
from crewtrack.services.standing import lobby_standings
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.derived import RepeatRow
from crewtrack.store.models.desk import ReportedRunRow
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.provenance import HeldRow, RulingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.runs import fetch_runs, select_runs
from crewtrack.store.service import MEMBER, as_on_day, numbers_posted_at

_RULED = exists().where(
    RulingRow.kind == DoubtKind.SAME_JOURNEY,
    RulingRow.first_id == RepeatRow.run_id,
    RulingRow.second_id == RepeatRow.standing_id,
)
OPEN_REPEATS = select(RepeatRow).where(RepeatRow.in_doubt, ~_RULED)

_TAKING = aliased(AuditEntry)
OPEN_HELD_ROWS = (
    select(HeldRow, ImportRow)
    .join_from(HeldRow, _TAKING, _TAKING.id == HeldRow.entered_in)
    .join(ImportRow, ImportRow.id == _TAKING.import_id)
    .where(ImportRow.undone_in.is_(None))
    .where(~exists().where(RulingRow.kind == DoubtKind.HELD_BACK, RulingRow.first_id == HeldRow.decided_in))
    .order_by(HeldRow.id)
)
# Few have any, and this is quicker to ask than what they are.
_MAY_HAVE_DOUBTS = select(
    exists().where(RepeatRow.person_id == bindparam("person"), RepeatRow.in_doubt)
    | exists().where(HeldRow.person_id == bindparam("person"))
)


def lobby_doubts(ctx: Context, lobby: Lobby) -> Sequence[Doubt]:
    """Of the people who are its own today, and of its sections. Those that can bar duty come first."""
    ctx.require(Permission.READ, lobby)
    today = clock.today()

    def gather() -> list[Doubt]:
        standings = lobby_standings(ctx, lobby, today)
        # A withdrawn staff record is among them, as a file may have tried to bring it back.
        posted = numbers_posted_at(lobby.id, today)
        # Those in service are known already.
        members = {one.member.id: one.member for one in standings}
        gone = ServicePeriod.left_on.is_not(None) | ~Person.in_force()
        others = as_on_day(select(*MEMBER), today).where(ServicePeriod.lobby_id == lobby.id, gone)
        members |= {row.id: Member._make(row) for row in ctx.db.execute(others)}
        weighed = lobby_weighed_tests(ctx, lobby, today)
        found = [
            *(doubt for key, own in weighed.items() for doubt in _due_dates(members[key], own.doubts)),
            *_journeys(ctx, members, RepeatRow.person_id.in_(posted)),
            *_held_back(
                ctx, members, HeldRow.person_id.in_(posted) | HeldRow.person_id.is_(None), lobby.code
            ),
            *(
                _reported(members[key], run)
                for key, run in waiting_reports(ctx, ReportedRunRow.person_id.in_(posted))
            ),
            *map(_no_section, without_sections(standings)),
        ]
        order = list(DoubtKind)
        return sorted(
            found, key=lambda one: (order.index(one.kind), one.member.crew_id if one.member else "")
        )

    return ctx.remember_for(lobby, ("doubts", today, language.get()), gather)


def doubt_advice(ctx: Context, member: Member, on: date, due_dates: Sequence[BroughtForward]) -> list[Advice]:
    """For a fitness check, which has weighed the person's tests already. Checks no permission."""
    members = {member.id: member}
    doubts = list(_due_dates(member, due_dates))
    if ctx.db.scalar(_MAY_HAVE_DOUBTS, {"person": member.id}):
        doubts += _journeys(ctx, members, RepeatRow.person_id == member.id)
        doubts += _held_back(ctx, members, HeldRow.person_id == member.id)
    return [Advice("record_in_doubt", one.text, _("To check")) for one in doubts if one.since <= on]


def _due_dates(member: Member, doubts: Sequence[BroughtForward]) -> Iterator[Doubt]:
    """One for each date in doubt, against the last report that brought it forward."""
    for later, earlier in {one.later: one.earlier for one in doubts}.items():
        text = _(
            "%(test)s was on record as due on %(later)s. A later report says %(earlier)s and gives no day of "
            "examination. The earlier date is taken.",
            test=later.name,
            later=show_date(later.due_date or date.max),
            earlier=show_date(earlier.due_date or date.max),
        )
        yield Doubt(DoubtKind.DUE_DATE, member, text, later.id, (Ruling.EARLIER_DATE, Ruling.LATER_DATE))


def _journeys(ctx: Context, members: dict[int, Member], whose: ColumnElement[bool]) -> Iterator[Doubt]:
    standing = defaultdict(list)
    for repeat in ctx.db.scalars(OPEN_REPEATS.where(whose).order_by(RepeatRow.run_id, RepeatRow.standing_id)):
        standing[repeat.person_id, repeat.run_id].append(repeat.standing_id)
    numbers = {number for (_person, key), others in standing.items() for number in (key, *others)}
    found = fetch_runs(ctx.db, ctx.routes, select_runs().where(RunRow.id.in_(numbers))) if numbers else ()
    runs = {run.id: run for _person, run in found}
    for (person_id, key), others in standing.items():
        text = _(
            "%(run)s may be the same journey as %(other)s. It is credited once.",
            run=describe_run(runs[key]),
            other="; ".join(describe_run(runs[other]) for other in others),
        )
        rulings = (Ruling.ONE_RUN, Ruling.TWO_RUNS)
        yield Doubt(DoubtKind.SAME_JOURNEY, members[person_id], text, key, rulings, runs[key].day)


def _held_back(
    ctx: Context, members: dict[int, Member], whose: ColumnElement[bool], lobby: str | None = None
) -> Iterator[Doubt]:
    """One for each withdrawal or correction, however many files have come up against it."""
    query: Select[*tuple[Any, ...]] = OPEN_HELD_ROWS.add_columns(AuditEntry)
    rows = ctx.db.execute(query.join(AuditEntry, AuditEntry.id == HeldRow.decided_in).where(whose))
    for held, taken, decision in {row[0].decided_in: row for row in rows}.values():
        if held.person_id or lobby in held.lobbies or not held.lobbies:
            details = in_a_line(details_of(decision.before, decision.after))
            text = _(
                "A row of %(file)s was held back. %(record)s. %(decision)s",
                file=taken.filename,
                record=details,
                decision=describe_decision(decision),
            )
            since = day_of(held.run["departs"]) if held.run else date.min
            rulings = (Ruling.KEEP_OUT, Ruling.RESTORE)
            yield Doubt(DoubtKind.HELD_BACK, members.get(held.person_id), text, decision.id, rulings, since)


def _reported(member: Member, run: Run) -> Doubt:
    text = _("They say that they made %(run)s. It earns nothing until you confirm it.", run=describe_run(run))
    return Doubt(DoubtKind.REPORTED_RUN, member, text, run.id, (Ruling.NOT_MADE, Ruling.WAS_MADE), run.day)


def _no_section(member: Member) -> Doubt:
    text = _("Running staff, but rostered on no section, so no road is tracked and none shows as owed.")
    return Doubt(DoubtKind.NO_SECTION, member, text, member.id)
