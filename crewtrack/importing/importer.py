"""Takes in one file: all of it, none of it, or, when asked, its good rows."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from heapq import nsmallest
from pathlib import Path

from crewtrack.errors import Invalid, Refusal, Unavailable
from crewtrack.i18n import _
from crewtrack.importing import effects
from crewtrack.importing.loading import crew, records, sections, trips
from crewtrack.importing.loading.load import Load, Loader, Save
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.reading import Choices, Reading, TypedRow
from crewtrack.importing.summary import MOST_LISTED, Summary
from crewtrack.importing.wrong_rows import write_wrong_rows
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.files.file_codes import duty_codes
from crewtrack.services.files.imports import Loaded, record_import
from crewtrack.services.job_runner import Progress
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.transactions import rehearsal

_LOADERS: dict[str, Loader] = {
    "sections": sections.sections,
    "crew": crew.crew,
    "changes": records.changes,
    "promotions": records.promotions,
    "register": records.register,
    "trips": trips.trips,
    "declarations": records.declarations,
    "extra-trips": records.extra_trips,
    "absences": records.absences,
    "certificates": records.certificates,
    "tests": records.tests,
}
_MOST_CODES = 20


@dataclass(frozen=True)
class Order:
    name: str
    """What the user calls the file."""
    choices: Choices = field(default_factory=Choices)
    dry_run: bool = False
    skip_bad: bool = False
    opening: bool = False
    update: bool = False
    """Correct staff and sections that differ from what is on record."""


class _NothingToSave(Exception):
    """Ends the transaction without a trace."""


def import_file(
    ctx: Context,
    path: Path,
    order: Order,
    progress: Progress = lambda *told: None,
    wrong_rows: Path | None = None,
) -> Summary:
    """A fault of the file is told in the summary, not raised. Any wrong rows are written to `wrong_rows`."""
    ctx.require(Permission.MANAGE_STAFF)
    summary = Summary(order.choices.kind)
    reading_step, saving_step = _("Reading the file"), _("Checking the records")
    try:
        reading = Reading(path, order.choices, list(ctx.railway.network.sections), duty_codes(ctx))
        layout = reading.layout
        summary.kind, summary.headings = layout.kind.name, list(filter(None, layout.headings))
        summary.columns = {name: layout.heading_of(name) for name in layout.places}
        load = Load(ctx, reading.report, layout.places.keys(), order.opening, order.update)
        load.progress = lambda share: progress(40 + int(60 * share), 100, saving_step)
        rows = reading.rows(lambda share: progress(int(40 * share), 100, reading_step))
        take_in(load, layout, rows, order, summary)
        if wrong_rows and summary.wrong:
            write_wrong_rows(reading, wrong_rows)
    except Unavailable:
        raise
    except Refusal as refusal:
        summary.refusal, summary.refused_for = refusal.message, refusal.field or ""
    return summary


def take_in(load: Load, layout: Layout, rows: Iterable[TypedRow], order: Order, summary: Summary) -> None:
    ctx, kind = load.ctx, layout.kind.name
    if order.opening and kind not in ("trips", "register"):
        raise Invalid(_("Only trips can be opening history."), "opening")
    save = _LOADERS[kind](load, rows)
    with suppress(_NothingToSave):
        if order.dry_run:
            with rehearsal(ctx):
                number = record_import(ctx, kind, order.name, lambda: _saved(load, save, skip_bad=True))
                people = effects.people_touched(ctx, number)
                after = effects.snapshot(ctx, people)
            changes = effects.differences(effects.snapshot(ctx, people), after)
            summary.people_affected = len({change["crew_id"] for change in changes})
            summary.standing = changes[:MOST_LISTED]
        else:
            summary.number = record_import(ctx, kind, order.name, lambda: _saved(load, save, order.skip_bad))
    _sum_up(load, layout, summary)


def _saved(load: Load, save: Save, skip_bad: bool) -> Loaded:
    before = {lobby.code for lobby in visible_lobbies(load.ctx)}
    save()
    if added := [lobby.code for lobby in visible_lobbies(load.ctx) if lobby.code not in before]:
        load.report.note(_("New lobbies: %(codes)s.", codes=", ".join(added)))  # perhaps a slip of the pen
    # Rows that are known are saved too: the file holds their records if an earlier import is undone.
    if not (load.new or load.updated or load.known or load.held_back) or (
        load.report.problems and not skip_bad
    ):
        raise _NothingToSave
    return Loaded(load.new + load.updated, len(load.report.rows_left_out))


def _sum_up(load: Load, layout: Layout, summary: Summary) -> None:
    report = load.report
    summary.new, summary.known, summary.updated = load.new, load.known, load.updated
    summary.breaches, summary.needs_opening = load.breaches, load.needs_opening
    summary.wrong, summary.ignored, summary.notes = (
        len(report.rows_left_out),
        dict(report.ignored),
        report.notes,
    )
    summary.problems = [
        report.describe(problem._replace(column=layout.heading_of(problem.column)))
        for problem in nsmallest(MOST_LISTED, report.problems, key=lambda problem: problem.row)
    ]
    summary.held_back = len(load.held_back)
    summary.held_back_rows = [report.describe(one) for one in nsmallest(MOST_LISTED, load.held_back)]
    summary.unknown_duties = [code for code, _rows in report.unknown_duties.most_common(_MOST_CODES) if code]
    network = load.ctx.railway.network
    codes = sorted([*network.names, *network.aliases]) if load.directory.unknown_stations else []
    summary.unknown_stations = {
        typed: "".join(get_close_matches(typed, codes, n=1))
        for typed, _count in load.directory.unknown_stations.most_common(_MOST_CODES)
    }
