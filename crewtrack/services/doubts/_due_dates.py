"""Doubts about tests: two reports give different due dates (R13)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from sqlalchemy import exists, select

from crewtrack.i18n import _
from crewtrack.rules.dates import last_minute, show_date
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.other_tests import BroughtForward, OtherTest
from crewtrack.rules.terms import Duty
from crewtrack.services.context import Context
from crewtrack.services.doubts._question import Answer, Question, Scope, sources_of
from crewtrack.services.other_tests import lobby_weighed_tests, weighed_tests, withdraw_test
from crewtrack.services.rulings import keep_out_of_files, note_ruling
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.runs import IS_CREDITED


def due_date_doubts(
    ctx: Context, scope: Scope, found: Mapping[int, Sequence[BroughtForward]]
) -> Iterator[Doubt]:
    """One doubt for each due date that is not believed. `found` is by person."""
    # Of the reports that brought one date forward, the last is shown.
    shown = [
        (person_id, doubt)
        for person_id, own in found.items()
        for doubt in {doubt.later: doubt for doubt in own}.values()
    ]
    tests = (test for _person_id, doubt in shown for test in (doubt.earlier, doubt.later))
    sources = sources_of(ctx, (test.entry for test in tests))
    for person_id, (earlier, later) in shown:
        first = earlier.due_date or date.max
        second = later.due_date or date.max
        yield Doubt(
            kind=DoubtKind.DUE_DATE,
            member=scope.members[person_id],
            text=_(
                "%(test)s is due on %(earlier)s by one report, and on %(later)s by another. "
                "The earlier date counts.",
                test=later.name,
                earlier=show_date(first),
                later=show_date(second),
            ),
            assumed=_("Until you answer, the earlier date counts."),
            number=later.id,
            rulings=(Ruling.EARLIER_DATE, Ruling.LATER_DATE),
            sides=tuple(Side(_describe(test), sources[test.entry]) for test in (earlier, later)),
            outcomes=(f"{_('As now.')} {_outcome(first, scope.today)}", _outcome(second, scope.today)),
            matters=first < scope.today and (scope.today <= second or _worked(ctx, person_id, first, second)),
            import_id=earlier.import_id,
        )


def _describe(test: OtherTest) -> str:
    if test.tested_on is None:
        return test.describe()
    return f"{test.describe()} {_('Examined on %(day)s.', day=show_date(test.tested_on))}"


def _outcome(due: date, today: date) -> str:
    if due < today:
        return _("The test is overdue since %(day)s, and bars duty.", day=show_date(due))
    return _("The test is valid until %(day)s.", day=show_date(due))


def _worked(ctx: Context, person_id: int, after: date, until: date) -> bool:
    """Whether they worked a run on a day that one due date allows and the other does not."""
    between = RunRow.departs.between(last_minute(after) + 1, last_minute(until))
    theirs = (RunRow.person_id == person_id) & (RunRow.duty == Duty.WORKING)
    return bool(ctx.db.scalar(select(exists().where(theirs, between, RunRow.in_force(), IS_CREDITED))))


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    if scope.lobby:
        weighed = lobby_weighed_tests(ctx, scope.lobby, scope.today)
    else:
        weighed = weighed_tests(ctx, scope.includes(Person.id))
    return due_date_doubts(ctx, scope, {key: own.doubts for key, own in weighed.items() if own.doubts})


def _settle(ctx: Context, answer: Answer) -> None:
    person = answer.whose
    number = answer.doubt.number
    if answer.ruling is Ruling.EARLIER_DATE:
        withdraw_test(ctx, person, number, _("A later report brought the due date forward."))
        keep_out_of_files(ctx, ctx.db.get_one(OtherTestRow, number), person, answer.entry)
    else:
        doubts = weighed_tests(ctx, person.id)[person.id].doubts
        pairs = [(later.id, earlier.id) for earlier, later in doubts if later.id == number]
        note_ruling(ctx, DoubtKind.DUE_DATE, answer.ruling, pairs, person, answer.entry)


# A fitness check has weighed the person's tests already, and passes their doubts in.
DUE_DATES = Question(kinds=(DoubtKind.DUE_DATE,), find=_find, settle=_settle)
