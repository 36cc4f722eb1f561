"""Doubts about runs: one run or two, and which of two records is right."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import chain

from sqlalchemy import exists, select

from crewtrack.i18n import _, language
from crewtrack.rules.dates import to_minute
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.history import Run
from crewtrack.rules.journeys._questions import RunQuestion
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.rules.network import union
from crewtrack.rules.standing import Member
from crewtrack.services.context import Context
from crewtrack.services.doubts._outcomes import describe_outcome
from crewtrack.services.doubts._question import KEPT, PERSON, Answer, Question, Scope, sources_of
from crewtrack.services.entering import withdraw
from crewtrack.services.replaying import replay_stale
from crewtrack.services.rulings import keep_out_of_files, note_ruling
from crewtrack.store.histories import Account, load_accounts
from crewtrack.store.memories import batches
from crewtrack.store.models.derived import PersonInDoubtRow, RepeatRow
from crewtrack.store.models.road import RunRow

_IDLE_LISTED_FOR = timedelta(days=90)


def sources_of_runs(ctx: Context, numbers: Collection[int]) -> dict[int, str]:
    """Where each of these runs came from, in words."""
    rows = ctx.db.execute(
        select(RunRow.id, RunRow.entered_in, RunRow.on_slip).where(RunRow.id.in_(numbers))
    ).all()
    sources = sources_of(ctx, (row.entered_in for row in rows))
    return {
        number: f"{_('A booking marked as made.')} {sources[entry]}" if on_slip else sources[entry]
        for number, entry, on_slip in rows
    }


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    replay_stale(ctx)
    in_doubt = select(PersonInDoubtRow.person_id, PersonInDoubtRow.stamp)
    stamps = dict(ctx.db.execute(in_doubt.where(scope.includes(PersonInDoubtRow.person_id))).all())

    def work_out(people: Collection[int]) -> Iterator[tuple[int, list[Doubt]]]:
        for batch in batches(sorted(people)):
            for person_id, account in load_accounts(ctx.db, ctx.routes, batch).items():
                yield person_id, list(_doubts_of(ctx, scope, scope.members[person_id], account))

    if scope.with_idle:
        lately = RunRow.departs >= to_minute(scope.today - _IDLE_LISTED_FOR)
        query = select(RepeatRow.person_id).join(RunRow, RunRow.id == RepeatRow.run_id)
        others = ctx.db.scalars(query.where(scope.includes(RepeatRow.person_id), RepeatRow.in_doubt, lately))
        found = [doubts for _person_id, doubts in work_out({*stamps, *others})]
    else:
        common = (ctx.railway, scope.today, language.get())
        key_of = {
            person_id: (stamp, scope.members[person_id], *common) for person_id, stamp in stamps.items()
        }
        person_of = {key: person_id for person_id, key in key_of.items()}
        kept = KEPT.get_many(
            person_of,
            lambda keys: {
                key_of[person_id]: own for person_id, own in work_out([person_of[key] for key in keys])
            },
        )
        found = list(kept.values())
    return chain.from_iterable(found)


def _doubts_of(ctx: Context, scope: Scope, member: Member, account: Account) -> Iterator[Doubt]:
    today = scope.today
    what_if = account.what_if(ctx.railway)
    mattering = what_if.mattering_on(today)
    listed = {
        question: answers
        for question, answers in what_if.offered.items()
        if question in mattering or (scope.with_idle and question.others[0].day >= today - _IDLE_LISTED_FOR)
    }
    if not listed:
        return
    sources = sources_of_runs(ctx, [run.id for asked in listed for run in (*asked.counted, *asked.others)])
    assumed = what_if.result(today, {})
    for question, answers in listed.items():
        runs = [*question.counted, *question.others]
        stretches = union(run.path.stretches for run in runs)
        results = [what_if.result(today, {question: answer}) for answer in answers]
        assumption = _assumption(question, answers)
        yield Doubt(
            kind=DoubtKind.SAME_JOURNEY if Ruling.ONE_RUN in answers else DoubtKind.RUNS_DISAGREE,
            member=member,
            text=f"{_describe(question.counted)} / {_describe(question.others)}. {assumption}",
            assumed=assumption,
            number=question.number,
            rulings=answers,
            since=min(run.day for run in runs),
            sides=(_side(question.counted, sources), _side(question.others, sources)),
            outcomes=tuple(describe_outcome(ctx, member, stretches, assumed, result) for result in results),
            matters=question in mattering,
        )


def _describe(runs: Sequence[Run]) -> str:
    return "; ".join(map(describe_run, runs))


def _side(runs: Sequence[Run], sources: Mapping[int, str]) -> Side:
    return Side(_describe(runs), "; ".join(dict.fromkeys(sources[run.id] for run in runs)))


def _assumption(question: RunQuestion, answers: Sequence[Ruling]) -> str:
    if question.is_clash:
        return _("They cannot be in two places at once. Until you answer, neither run counts.")
    if Ruling.ONE_RUN in answers:
        return _("These may be one journey. Until you answer, it counts once.")
    return _("These records disagree. Until you answer, the reading that earns less counts.")


def _settle(ctx: Context, answer: Answer) -> None:
    doubt = answer.doubt
    person_id = answer.whose.id
    what_if = load_accounts(ctx.db, ctx.routes, [person_id])[person_id].what_if(ctx.railway)
    question = next(
        question
        for question, answers in what_if.offered.items()
        if (question.number, answers) == (doubt.number, doubt.rulings)
    )
    if question.is_clash and answer.ruling is not Ruling.TWO_RUNS:
        (wrong,) = question.others if answer.ruling is Ruling.FIRST_RIGHT else question.counted
        record = ctx.db.get_one(RunRow, wrong.id)
        withdraw(ctx, record, _("Another run was made at that time."))
        keep_out_of_files(ctx, record, answer.whose, answer.entry)
    else:
        pairs = [(dispute.counted.id, dispute.other.id) for dispute in question.disputes]
        note_ruling(ctx, doubt.kind, answer.ruling, pairs, answer.whose, answer.entry)


RUNS = Question(
    kinds=(DoubtKind.SAME_JOURNEY, DoubtKind.RUNS_DISAGREE),
    find=_find,
    settle=_settle,
    may_have=exists().where(PersonInDoubtRow.person_id == PERSON),
)
