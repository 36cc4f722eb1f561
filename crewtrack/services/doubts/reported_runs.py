"""Runs that staff report as missing from their record. Each waits for the supervisor, and earns nothing."""

from sqlalchemy import ColumnElement, exists, select

from crewtrack.errors import Conflict
from crewtrack.i18n import N_, _
from crewtrack.rules.doubts import DoubtKind
from crewtrack.rules.history import Run
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter
from crewtrack.services.road.person_records import runs_of_day
from crewtrack.services.road.runs import checked_run
from crewtrack.services.transactions import change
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
    waiting = [one for _person, one in waiting_reports(ctx, ReportedRunRow.person_id == person.id)]
    if any(one.run.said == run.said for one in runs_of_day(ctx, person, run.day)):
        raise Conflict(_("That run is already on record."), "departure")
    if any(one.said == run.said for one in waiting):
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
        N_("Reported a missing run"),
    )


def waiting_reports(ctx: Context, whose: ColumnElement[bool]) -> list[tuple[int, Run]]:
    """Each with its person's number; a run's `id` is its report's. Checks no permission."""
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
