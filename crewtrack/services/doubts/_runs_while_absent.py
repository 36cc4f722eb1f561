"""Doubts about a run on a day of absence. It keeps its credit, but one of the records is wrong (R12)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from sqlalchemy import Date, bindparam, exists, func, select

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.absences import Absence
from crewtrack.rules.dates import MINUTES_A_DAY, show_date
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.history import Run, in_order
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.rules.network import union
from crewtrack.rules.terms import Duty
from crewtrack.services.context import Context
from crewtrack.services.doubts._outcomes import describe_outcome
from crewtrack.services.doubts._question import PERSON, Answer, Question, Scope, kept_for, sources_of
from crewtrack.services.doubts._runs import sources_of_runs
from crewtrack.services.entering import withdraw
from crewtrack.services.replaying import replay_stale
from crewtrack.services.rulings import keep_out_of_files, note_ruling
from crewtrack.services.staff._absences import absences_where, change_last_day, withdraw_absence
from crewtrack.store._calendar import FirstMinuteOf
from crewtrack.store._rulings import last_rulings
from crewtrack.store.histories import load_accounts
from crewtrack.store.models.desk import AbsenceRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.runs import IS_CREDITED, fetch_runs, select_runs

# By then the run has had time to be the one that keeps a road known, and so to be asked about.
_LOOKED_AT_FOR = timedelta(days=120)
_SINCE = bindparam("since", type_=Date, callable_=lambda: clock.today() - _LOOKED_AT_FOR)
_LAST_DAY = func.coalesce(AbsenceRow.last_day, date.max)
_RUN_ON_A_DAY_OF_ABSENCE = (
    AbsenceRow.in_force()
    & (_LAST_DAY >= _SINCE)
    & (RunRow.person_id == AbsenceRow.person_id)
    & (RunRow.departs >= FirstMinuteOf(AbsenceRow.first_day))
    & (RunRow.departs < FirstMinuteOf(_LAST_DAY) + MINUTES_A_DAY)
    & (RunRow.duty != Duty.SPARE)
    & RunRow.in_force()
)


class _Case(NamedTuple):
    person_id: int
    absence: Absence
    runs: list[Run]  # earliest first


def _cases(ctx: Context, scope: Scope) -> Iterator[_Case]:
    """Each absence that counts, with the runs on its days that nobody has answered for."""
    replay_stale(ctx)
    pairs = select(AbsenceRow.person_id, AbsenceRow.id, RunRow.id).join_from(
        AbsenceRow, RunRow, _RUN_ON_A_DAY_OF_ABSENCE
    )
    run_numbers: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for person_id, absence_id, run_id in ctx.db.execute(
        pairs.where(scope.includes(AbsenceRow.person_id), IS_CREDITED)
    ):
        run_numbers[person_id][absence_id].add(run_id)
    if not run_numbers:
        return
    answers = last_rulings(ctx.db, run_numbers, DoubtKind.RUN_WHILE_ABSENT)
    for person_id, absences in absences_where(ctx, Person.id.in_(run_numbers)).items():
        for absence in absences:
            if numbers := run_numbers[person_id].get(absence.id):
                runs = [
                    run
                    for _person, run in fetch_runs(
                        ctx.db, ctx.routes, select_runs().where(RunRow.id.in_(numbers))
                    )
                ]
                # An answer is for the day, so it outlasts a fuller record of the run.
                answered = {
                    day for absence_id, day, _ruling in answers[person_id] if absence_id == absence.id
                }
                if unanswered := [run for run in runs if run.day.toordinal() not in answered]:
                    yield _Case(person_id, absence, in_order(unanswered))


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    for case in _cases(ctx, scope):
        key = (case.absence, *case.runs)
        doubt = kept_for(ctx, scope.members[case.person_id], key, partial(_doubt, ctx, scope, case))
        if doubt.matters or scope.with_idle:
            yield doubt


def _doubt(ctx: Context, scope: Scope, case: _Case) -> Doubt:
    person_id, absence, runs = case
    member = scope.members[person_id]
    account = load_accounts(ctx.db, ctx.routes, [person_id])[person_id]
    numbers = {run.id for run in runs}
    same_journeys = {repeat.run.id for repeat in account.repeats if repeat.standing.id in numbers}
    what_if = account.what_if(ctx.railway)
    assumed = what_if.result(scope.today, {})
    not_made = what_if.result(scope.today, {}, without=numbers | same_journeys)
    roads = describe_outcome(ctx, member, union(run.path.stretches for run in runs), assumed, not_made)
    described = "; ".join(map(describe_run, runs))
    entry = ctx.db.get_one(AbsenceRow, absence.id).entered_in
    if last_day := _last_day_before_the_runs(case):
        came_back = _("The absence ends on %(day)s.", day=show_date(last_day))
    else:
        came_back = _("The absence is withdrawn.")
    return Doubt(
        kind=DoubtKind.RUN_WHILE_ABSENT,
        member=member,
        text=_("%(run)s is on a day of absence. Both records count.", run=described),
        assumed=_("Until you answer, both records count."),
        number=absence.id,
        rulings=(Ruling.BOTH_RIGHT, Ruling.CAME_BACK, Ruling.WAS_ABSENT),
        since=absence.first_day,
        sides=(
            Side(described, "; ".join(dict.fromkeys(sources_of_runs(ctx, numbers).values()))),
            Side(absence.describe(), sources_of(ctx, [entry])[entry]),
        ),
        outcomes=(_("As now."), came_back, f"{_('What was run on those days is withdrawn.')} {roads}"),
        matters=absence.covers(scope.today) or not_made.differs_from(assumed),
    )


def _last_day_before_the_runs(case: _Case) -> date | None:
    """None if the first run is on the first day of the absence."""
    day = case.runs[0].day - timedelta(days=1)
    return day if day >= case.absence.first_day else None


def _settle(ctx: Context, answer: Answer) -> None:
    person = answer.whose
    scope = Scope({person.id: person.member}, [person.id], clock.today())
    case = next(case for case in _cases(ctx, scope) if case.absence.id == answer.doubt.number)
    if answer.ruling is Ruling.BOTH_RIGHT:
        pairs = {(case.absence.id, run.day.toordinal()) for run in case.runs}
        note_ruling(ctx, DoubtKind.RUN_WHILE_ABSENT, answer.ruling, sorted(pairs), person, answer.entry)
    elif answer.ruling is Ruling.CAME_BACK:
        if last_day := _last_day_before_the_runs(case):
            change_last_day(ctx, person, case.absence.id, last_day)
        else:
            withdraw_absence(ctx, person, case.absence.id, _("They were on duty."))
        keep_out_of_files(ctx, ctx.db.get_one(AbsenceRow, case.absence.id), person, answer.entry)
    else:
        for run in case.runs:
            record = ctx.db.get_one(RunRow, run.id)
            if record.withdrawn_in is None:
                withdraw(ctx, record, _("They were absent on that day."))
                keep_out_of_files(ctx, record, person, answer.entry)


RUNS_WHILE_ABSENT = Question(
    kinds=(DoubtKind.RUN_WHILE_ABSENT,),
    find=_find,
    settle=_settle,
    may_have=exists().where(AbsenceRow.person_id == PERSON, _RUN_ON_A_DAY_OF_ABSENCE),
)
