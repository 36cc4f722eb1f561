"""Finding a person's road-learning records, and describing them in words."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple, TypeVar, cast, get_args

from sqlalchemy import ColumnElement, Select, func, or_, select

from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.breaches import Fault
from crewtrack.rules.dates import last_minute, show_date, to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.admitting import REACH
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import day_of_record
from crewtrack.services.road import promotions
from crewtrack.services.staff.people import days_in_sight, may_see
from crewtrack.store.memory_text import read_faults
from crewtrack.store.models.derived import BreachRow, RepeatRow
from crewtrack.store.models.road import (
    DeclarationRow,
    ExtraOrderRow,
    OpeningEntryRow,
    PromotionRow,
    RunRow,
)
from crewtrack.store.models.staff import Person, PersonRecord
from crewtrack.store.runs import IS_CREDITED, fetch_runs, select_runs

Dated = OpeningEntryRow | DeclarationRow | ExtraOrderRow | PromotionRow

Withdrawable = Dated | RunRow

R = TypeVar("R", bound=PersonRecord)

_DATED: dict[str, type[Dated]] = {model.__tablename__: model for model in get_args(Dated)}
_WITHDRAWABLE: dict[str, type[Withdrawable]] = {
    model.__tablename__: model for model in get_args(Withdrawable)
}


class RunMade(NamedTuple):
    """A run as the person's page shows it."""

    run: Run
    by_night: bool
    faults: tuple[Fault, ...]  # any makes it a breach


class Noted(NamedTuple):
    """A dated record other than a run, as the person's page shows it."""

    kind: str
    id: int
    day: date
    text: str


def count_runs(ctx: Context, person: Person) -> int:
    """How many runs the person has on record, counting each journey once."""
    return ctx.db.scalar(select(func.count(RunRow.id)).where(_in_sight(ctx, person), RunRow.in_force())) or 0


def _in_sight(ctx: Context, person: Person) -> ColumnElement[bool]:
    """The condition for the person's runs that the user may see. A former lobby sees only its own days."""
    theirs = (RunRow.person_id == person.id) & IS_CREDITED
    if may_see(ctx, person):
        return theirs
    days = days_in_sight(ctx, person)
    return theirs & or_(
        *(RunRow.departs.between(to_minute(first), last_minute(last)) for first, last in days)
    )


def _with_lines_taken_over(ctx: Context, runs: Sequence[Run]) -> list[Run]:
    """Gives each run the line that a thinner record of the same journey named (R14)."""
    thinner = select(RepeatRow.standing_id, RunRow.line).join(RunRow, RunRow.id == RepeatRow.run_id)
    of_these = RepeatRow.standing_id.in_([run.id for run in runs]) & RunRow.line.is_not(None)
    lines = dict(ctx.db.execute(thinner.where(of_these, RepeatRow.wholly)).all())
    return [run._replace(line=run.line or lines.get(run.id)) for run in runs]


def latest_runs(ctx: Context, person: Person, offset: int, limit: int) -> list[RunMade]:
    """One page of the person's runs, the latest first."""
    query = select_runs().where(_in_sight(ctx, person)).order_by(RunRow.departs.desc(), RunRow.id.desc())
    return _as_made(ctx, query.offset(offset).limit(limit))


def runs_of_day(ctx: Context, person: Person, day: date) -> list[RunMade]:
    """The person's runs that were under way at any time of that day, earliest first."""
    begun = RunRow.departs.between(to_minute(day) - REACH, last_minute(day))
    not_over = func.coalesce(RunRow.arrives, RunRow.departs) >= to_minute(day)
    return _as_made(
        ctx, select_runs().where(_in_sight(ctx, person), begun, not_over).order_by(RunRow.departs)
    )


def _as_made(ctx: Context, query: Select[*tuple[Any, ...]]) -> list[RunMade]:
    runs = [run for _person, run in fetch_runs(ctx.db, ctx.routes, query)]
    breaches = ctx.db.scalars(select(BreachRow).where(BreachRow.run_id.in_([run.id for run in runs])))
    faults = {breach.run_id: read_faults(breach.faults) for breach in breaches}
    return [
        RunMade(run, run.is_by_night(ctx.railway.settings), faults.get(run.id, ()))
        for run in _with_lines_taken_over(ctx, runs)
    ]


def dated_records(ctx: Context, person: Person) -> Sequence[Noted]:
    """The person's opening entries, declarations, extra-trip orders and promotions, the latest first."""
    ctx.require_or_self(Permission.READ, person)
    rows: list[Dated] = []
    for model in _DATED.values():
        rows += ctx.db.scalars(select(model).where(model.person_id == person.id, model.in_force()))
    ctx.routes.paths(row.route_id for row in rows if not isinstance(row, PromotionRow))
    noted = [Noted(row.__tablename__, row.id, row.day, describe(ctx, row)) for row in rows]
    return sorted(noted, key=lambda record: (record.day, record.id), reverse=True)


def find_record(ctx: Context, person: Person, kind: str, number: int) -> Withdrawable:
    """Finds a run or a dated record of this person. `kind` is the name of its table."""
    return cast(Withdrawable, find_own(ctx, person, _WITHDRAWABLE.get(kind), number))


def find_dated(ctx: Context, person: Person, kind: str, number: int) -> Dated:
    """Finds a dated record of this person. `kind` is the name of its table."""
    return cast(Dated, find_own(ctx, person, _DATED.get(kind), number))


def find_run(ctx: Context, person: Person, number: int) -> Run:
    """Finds a run of this person by its number."""
    return _with_lines_taken_over(ctx, [_as_run(ctx, find_own(ctx, person, RunRow, number))])[0]


def find_own(ctx: Context, person: Person, model: type[R] | None, number: int) -> R:
    """Finds a record of any kind by its number, and refuses if it is not this person's."""
    record = ctx.db.get(model, number) if model else None
    ctx.require_or_self(Permission.READ, person, day_of_record(record) if record else None)
    if record is None or record.person_id != person.id:
        raise NotFound(_("This person has no such record."))
    return record


def _as_run(ctx: Context, row: RunRow) -> Run:
    path = ctx.routes.path(row.route_id)
    return Run(
        row.departs, row.arrives, row.duty, path, row.line, row.opening, row.train, row.id, row.signed_on
    )


def describe_in_full(ctx: Context, row: Withdrawable) -> str:
    """Describes a record with its date, for a page that shows it alone."""
    if isinstance(row, RunRow):
        return describe_run(_as_run(ctx, row))
    if isinstance(row, PromotionRow):
        return promotions.describe_in_full(ctx, row)
    return f"{describe(ctx, row)} ({show_date(row.day)})"


def describe(ctx: Context, row: Dated) -> str:
    """Describes a dated record, leaving out its date."""
    if isinstance(row, PromotionRow):
        if row.officiating:
            return _("Officiating as %(new)s, from %(old)s", old=row.from_grade, new=row.to_grade)
        return _("Change of grade from %(old)s to %(new)s", old=row.from_grade, new=row.to_grade)
    path = ctx.routes.path(row.route_id)
    road = f"{path.start}–{path.end}"
    if isinstance(row, ExtraOrderRow):
        return _(
            "Extra trips over %(road)s: %(trips)s, approved by %(officer)s",
            road=road,
            trips=row.trips,
            officer=row.approved_by,
        )
    if isinstance(row, DeclarationRow):
        return _("Declaration for %(road)s", road=road)
    return _("Old register entry for %(road)s", road=road)
