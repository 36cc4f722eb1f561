"""Runs that staff report as missing from their record. Each waits for the supervisor, and earns nothing."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, exists, select

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.doubts._question import Answer, Question, Scope
from crewtrack.services.entering import enter
from crewtrack.services.road.person_records import runs_of_day
from crewtrack.services.road.runs import add_runs, checked_run
from crewtrack.services.rulings import note_ruling
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.desk import ReportedRunRow
from crewtrack.store.models.provenance import RulingRow
from crewtrack.store.models.staff import Person

MOST_WAITING = 20
_SETTLED = exists().where(RulingRow.kind == DoubtKind.REPORTED_RUN, RulingRow.first_id == ReportedRunRow.id)


@change
def report_run(ctx: Context, person: Person, run: Run) -> None:
    ctx.require_or_self(Permission.KEEP_REGISTER, person)
    run = checked_run(run._replace(path=ctx.railway.network.path(run.path.stations)))
    checks.past_day(run.day, "departure")
    waiting = [report for _person, report in waiting_reports(ctx, ReportedRunRow.person_id == person.id)]
    if any(made.run.said == run.said for made in runs_of_day(ctx, person, run.day)):
        raise Conflict(_("That run is already on record."), "departure")
    if any(report.said == run.said for report in waiting):
        raise Conflict(_("That run has been reported already."), "departure")
    if len(waiting) >= MOST_WAITING:
        raise Conflict(
            _("%(count)s reports are waiting already. Speak to the supervisor.", count=len(waiting))
        )
    said = {key: getattr(run, key) for key in ("departs", "arrives", "duty", "line", "train")}
    enter(
        ctx,
        person,
        ReportedRunRow(route_id=ctx.routes.number(run.path), **said),
        Action.RUN_REPORTED,
    )


def waiting_reports(ctx: Context, whose: ColumnElement[bool]) -> list[tuple[int, Run]]:
    """The reported runs that wait, each with its person's number. Checks no permission.

    A run's `id` is that of its report.
    """
    query = select(ReportedRunRow).where(whose, ReportedRunRow.in_force(), ~_SETTLED)
    rows = ctx.db.scalars(query.order_by(ReportedRunRow.id)).all()
    paths = ctx.routes.paths(row.route_id for row in rows)
    return [
        (
            row.person_id,
            Run(row.departs, row.arrives, row.duty, paths[row.route_id], row.line, False, row.train, row.id),
        )
        for row in rows
    ]


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    """Each is asked about even if it would change nothing, since the person is waiting for an answer."""
    for person_id, run in waiting_reports(ctx, scope.includes(ReportedRunRow.person_id)):
        yield Doubt(
            kind=DoubtKind.REPORTED_RUN,
            member=scope.members[person_id],
            text=_(
                "They say that they made %(run)s. It earns nothing until you confirm it.",
                run=describe_run(run),
            ),
            number=run.id,
            rulings=(Ruling.NOT_MADE, Ruling.WAS_MADE),
            since=run.day,
        )


def _settle(ctx: Context, answer: Answer) -> None:
    person = answer.whose
    number = answer.doubt.number
    if answer.ruling is Ruling.WAS_MADE:
        if ctx.actor.person_id == person.id:
            raise Conflict(_("This is your own report, so another supervisor must confirm it."))
        ((_person, run),) = waiting_reports(ctx, ReportedRunRow.id == number)
        add_runs(ctx, [(person, [run._replace(id=0)])])  # a file may have brought it since
    note_ruling(ctx, DoubtKind.REPORTED_RUN, answer.ruling, [(number, number)], person, answer.entry)


REPORTED_RUNS = Question(kinds=(DoubtKind.REPORTED_RUN,), find=_find, settle=_settle)
