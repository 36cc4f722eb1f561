"""A person's own road-learning records: reading them, and putting a wrong one right."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, TypeVar, get_args

from sqlalchemy import func, select

from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _
from crewtrack.rules.breaches import Fault
from crewtrack.rules.dates import show_date
from crewtrack.rules.history import Run
from crewtrack.rules.network import Section
from crewtrack.rules.run_checks import describe_run
from crewtrack.services import records
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import withdraw
from crewtrack.services.runs import Tally, add_run
from crewtrack.services.transactions import change
from crewtrack.store.memory_text import read_faults
from crewtrack.store.models.derived import BreachRow
from crewtrack.store.models.road import (
    DeclarationRow,
    ExtraOrderRow,
    OpeningEntryRow,
    PromotionRow,
    RunRow,
)
from crewtrack.store.models.staff import Person, PersonRecord
from crewtrack.store.runs import fetch_runs, select_runs

Dated = OpeningEntryRow | DeclarationRow | ExtraOrderRow | PromotionRow

R = TypeVar("R", bound=PersonRecord)

_DATED: dict[str, type[Dated]] = {model.__tablename__: model for model in get_args(Dated)}


class RunMade(NamedTuple):
    run: Run
    by_night: bool
    faults: tuple[Fault, ...]  # any makes it a breach


class Noted(NamedTuple):
    kind: str
    id: int
    day: date
    text: str


def count_runs(ctx: Context, person: Person) -> int:
    ctx.require_or_self(Permission.READ, person)
    return ctx.db.scalar(select(func.count()).where(RunRow.person_id == person.id, RunRow.in_force())) or 0


def latest_runs(ctx: Context, person: Person, offset: int, limit: int) -> list[RunMade]:
    ctx.require_or_self(Permission.READ, person)
    query = (
        select_runs().where(RunRow.person_id == person.id).order_by(RunRow.departs.desc(), RunRow.id.desc())
    )
    runs = [run for _person, run in fetch_runs(ctx.db, ctx.routes, query.offset(offset).limit(limit))]
    breaches = ctx.db.scalars(select(BreachRow).where(BreachRow.run_id.in_([run.id for run in runs])))
    faults = {breach.run_id: read_faults(breach.faults) for breach in breaches}
    by_night = ctx.railway.settings.is_by_night
    return [RunMade(run, by_night(run.departs, run.arrives), faults.get(run.id, ())) for run in runs]


def dated_records(ctx: Context, person: Person) -> Sequence[Noted]:
    """Opening entries, declarations, extra-trip orders and promotions, the latest first."""
    ctx.require_or_self(Permission.READ, person)
    rows: list[Dated] = []
    for model in _DATED.values():
        rows += ctx.db.scalars(select(model).where(model.person_id == person.id, model.in_force()))
    ctx.routes.paths(row.route_id for row in rows if not isinstance(row, PromotionRow))
    noted = [Noted(row.__tablename__, row.id, row.day, describe(ctx, row)) for row in rows]
    return sorted(noted, key=lambda one: (one.day, one.id), reverse=True)


def find_record(ctx: Context, person: Person, kind: str, number: int) -> RunRow | Dated:
    if kind == RunRow.__tablename__:
        return _find(ctx, person, RunRow, number)
    return find_dated(ctx, person, kind, number)


def find_dated(ctx: Context, person: Person, kind: str, number: int) -> Dated:
    return _find(ctx, person, _DATED.get(kind), number)


def find_run(ctx: Context, person: Person, number: int) -> Run:
    return _as_run(ctx, _find(ctx, person, RunRow, number))


def _find(ctx: Context, person: Person, model: type[R] | None, number: int) -> R:
    ctx.require_or_self(Permission.READ, person)
    record = ctx.db.get(model, number) if model else None
    if record is None or record.person_id != person.id:
        raise NotFound(_("This person has no such record."))
    return record


def _as_run(ctx: Context, row: RunRow) -> Run:
    path = ctx.routes.path(row.route_id)
    return Run(row.departs, row.arrives, row.duty, path, row.line, row.opening, row.train, row.id)


def describe_in_full(ctx: Context, row: RunRow | Dated) -> str:
    if isinstance(row, RunRow):
        return describe_run(_as_run(ctx, row))
    return f"{describe(ctx, row)} ({show_date(row.day)})"


def describe(ctx: Context, row: Dated) -> str:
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
    return _("Opening entry for %(road)s", road=road)


@change
def correct_run(ctx: Context, person: Person, number: int, run: Run, reason: str) -> Tally:
    """The wrong run is withdrawn and the right one entered, together."""
    row = _find(ctx, person, RunRow, number)
    withdraw(ctx, row, reason)
    return add_run(ctx, person, run._replace(opening=row.opening and run.duty is row.duty))


@change
def correct_day(ctx: Context, person: Person, row: Dated, day: date, reason: str) -> None:
    """The record is withdrawn and entered again under the right date, together."""
    withdraw(ctx, row, reason)
    if _enter_again(ctx, person, row, day) is None:
        raise Conflict(
            _("The same record stands under that date already. Withdraw this one instead."), "date"
        )


def _enter_again(ctx: Context, person: Person, row: Dated, day: date) -> PersonRecord | None:
    if isinstance(row, PromotionRow):
        return records.add_promotion(ctx, person, day, row.from_grade, row.to_grade, row.officiating)
    path = ctx.routes.path(row.route_id)
    if isinstance(row, ExtraOrderRow):
        return records.add_extra_order(ctx, person, path, day, row.trips, row.approved_by)
    # The road as it was entered, whatever the section has become since.
    section = Section(row.section, path)
    if isinstance(row, DeclarationRow):
        return records.add_declaration(ctx, person, section, path, day)
    return records.add_opening_entry(ctx, person, section, day)
