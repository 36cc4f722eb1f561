"""Takes in one file: all of it, none of it, or, when asked, its good rows."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from heapq import nsmallest
from itertools import chain, islice
from pathlib import Path

from sqlalchemy import func, select

from crewtrack.errors import Invalid, Refusal, Unavailable
from crewtrack.i18n import _
from crewtrack.importing import effects, gtfs, preview
from crewtrack.importing.loading import _register, crew, records, sections, timetable, trips
from crewtrack.importing.loading.directory import MOST_CODES
from crewtrack.importing.loading.load import Load, Loader, Save
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import CREW, KINDS, TIMETABLE
from crewtrack.importing.rows.reading import Choices, Reading, TypedRow
from crewtrack.importing.rows.report import Report
from crewtrack.importing.summary import MOST_LISTED, Summary
from crewtrack.importing.tables.sheet import fold
from crewtrack.importing.workbook import WORKBOOK, Sheets
from crewtrack.importing.wrong_rows import write_wrong_rows
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.files._remembered_words import remember_terms, remembered_terms
from crewtrack.services.files.file_codes import duty_codes, register_words, remember_words
from crewtrack.services.files.imports import Loaded, record_import
from crewtrack.services.job_runner import Progress
from crewtrack.services.network.surveying import gaps_for
from crewtrack.services.replaying import replay_stale
from crewtrack.services.transactions import rehearsal
from crewtrack.store.models.staff import Lobby

_LOADERS: dict[str, Loader] = {
    "sections": sections.sections,
    "crew": crew.crew,
    "changes": records.changes,
    "promotions": records.promotions,
    "register": _register.register,
    "timetable": timetable.timetable,
    "trips": trips.trips,
    "declarations": records.declarations,
    "extra-trips": records.extra_trips,
    "absences": records.absences,
    "certificates": records.certificates,
    "tests": records.tests,
    **records.declared_loaders(),
}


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
    or_workbook: bool = False
    """Whatever kind is chosen, a workbook with sheets of several kinds goes in whole."""


class _NothingToSave(Exception):
    """Ends the transaction without a trace."""


@dataclass
class _Part:
    """The rows of one kind, on their way in."""

    load: Load
    layout: Layout
    reading: Reading | None = None
    first_rows: Sequence[TypedRow] = ()


def import_file(
    ctx: Context,
    path: Path,
    order: Order,
    progress: Progress = lambda *told: None,
    wrong_rows: Path | None = None,
) -> Summary:
    """Imports one file, and writes its wrong rows to `wrong_rows`. A fault is returned, not raised."""
    ctx.require(Permission.MANAGE_STAFF)
    summary = Summary(order.choices.kind)
    parts = list[_Part]()
    try:
        order = replace(order, choices=_completed(ctx, order.choices))
        if order.choices.kind in ("", TIMETABLE.name) and gtfs.is_feed(path):
            summary.kind = TIMETABLE.name
            saves: Iterable[Save] = [_read_feed(ctx, path, order, parts)]
        elif sheets := _several_kinds(ctx, path, order):
            summary.kind = WORKBOOK
            saves = _each_kind(ctx, path, order, sheets, parts, progress)
        else:
            saves = [_read(ctx, path, order, parts, progress, summary)]
        _carry_out(ctx, order, summary, parts, saves, _fingerprint(path))
        readings = [part.reading for part in parts if part.reading and part.load.report.problems]
        if wrong_rows and readings:
            write_wrong_rows(readings[0], wrong_rows, *readings[1:])
    except Unavailable:
        raise
    except Refusal as refusal:
        summary.refusal = refusal.message
        summary.refused_for = refusal.field or ""
    return summary


def take_in(load: Load, layout: Layout, rows: Iterable[TypedRow], order: Order, summary: Summary) -> None:
    """Imports rows that came in no file."""
    summary.kind = layout.kind.name
    _carry_out(load.ctx, order, summary, [_Part(load, layout)], [_LOADERS[summary.kind](load, rows)])


@contextmanager
def attempt(ctx: Context) -> Iterator[None]:
    """Inside a rehearsal, takes back what a refused step wrote, so that the rehearsal can go on."""
    if ctx.turn is None:
        yield
        return
    replay_stale(ctx)
    try:
        with ctx.db.begin_nested():
            yield
    except (Refusal, _NothingToSave):
        ctx.turn.stale.clear()
        ctx.railway_changed()
        raise


def _fingerprint(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _completed(ctx: Context, choices: Choices) -> Choices:
    lobby = checks.code(choices.lobby, "lobby") if choices.lobby else ""
    words = {**register_words(ctx), **choices.words}
    return replace(choices, lobby=lobby, words=words, terms={**remembered_terms(ctx), **choices.terms})


def _several_kinds(ctx: Context, path: Path, order: Order) -> Sheets | None:
    kind = order.choices.kind
    if kind not in ("", WORKBOOK) and not order.or_workbook:
        return None
    sheets = Sheets(path, order.choices)
    kinds = sheets.by_kind(ctx.railway.network.sections).keys() - {""}
    if kind == WORKBOOK and not kinds:
        raise Invalid(_("This is no workbook, or none of its sheets has headings that fit."))
    return sheets if kind == WORKBOOK or len(kinds) > 1 else None


def _each_kind(
    ctx: Context, path: Path, order: Order, sheets: Sheets, parts: list[_Part], progress: Progress
) -> Iterator[Save]:
    """Reads a workbook one kind at a time. Each kind is saved first, since the next may name its records."""
    for kind in KINDS:
        if names := sheets.by_kind(ctx.railway.network.sections).get(kind):
            sheets.done_with(names)
            choices = replace(order.choices, kind=kind, sheets=names, columns={})
            yield _read(
                ctx,
                path,
                replace(order, choices=choices, opening=order.opening and kind == "trips"),
                parts,
                progress,
            )
    for name in chain.from_iterable(sheets.by_kind(ctx.railway.network.sections).values()):
        parts[-1].load.report.note(_("Sheet %(sheet)s was not read: its headings do not fit.", sheet=name))


def _read(
    ctx: Context,
    path: Path,
    order: Order,
    parts: list[_Part],
    progress: Progress,
    summary: Summary | None = None,
) -> Save:
    reading_step = _("Reading the file")
    saving_step = _("Checking the records")
    reading = Reading(path, order.choices, list(ctx.railway.network.sections), duty_codes(ctx), ctx.book)
    layout = reading.layout
    if summary:
        summary.kind, summary.headings = layout.kind.name, list(filter(None, layout.headings))
        summary.columns = {name: layout.heading_of(name) for name in layout.places}
    if order.opening and layout.kind.name not in ("trips", "register"):
        raise Invalid(_("Only trips can be opening history."), "opening")
    load = Load(
        ctx, reading.report, layout.places.keys(), order.opening, order.update, lobby=order.choices.lobby
    )
    load.on_no_section = order.choices.on_no_section
    load.progress = lambda share: progress(40 + int(60 * share), 100, saving_step)
    rows = reading.rows(lambda share: progress(int(40 * share), 100, reading_step))
    parts.append(_Part(load, layout, reading, list(islice(rows, preview.ROWS_SHOWN))))
    return _LOADERS[layout.kind.name](load, chain(parts[-1].first_rows, rows))


def _read_feed(ctx: Context, path: Path, order: Order, parts: list[_Part]) -> Save:
    load = Load(ctx, Report(), (), lobby=order.choices.lobby)
    parts.append(_Part(load, Layout(TIMETABLE, [])))
    network = ctx.railway.network
    trains = gtfs.read_feed(path, load.report.note, {*network.names, *network.aliases})
    return timetable.saving(load, trains)


def _carry_out(
    ctx: Context,
    order: Order,
    summary: Summary,
    parts: Sequence[_Part],
    saves: Iterable[Save],
    sha256: str | None = None,
) -> None:
    def load() -> Loaded:
        loaded = _saved(ctx, order, parts, saves)
        _warn_if_outdated(ctx, parts)
        if order.dry_run:  # while the people and stations that the file itself adds can be seen
            summary.tables = [preview.understood(part.load, part.layout, part.first_rows) for part in parts]
        _note_unknown_stations(ctx, parts, summary)
        # Rows that are known are saved too: the file holds their records if an earlier import is undone.
        is_idle = not (loaded.saved or any(part.load.known or part.load.held_back for part in parts))
        if is_idle or (loaded.left_out and not (order.skip_bad or order.dry_run)):
            raise _NothingToSave
        return loaded

    with suppress(_NothingToSave):
        if order.dry_run and ctx.turn:  # the caller rehearses several files, and later ones need this one
            with attempt(ctx):
                summary.number = record_import(ctx, summary.kind, order.name, load, sha256)
        elif order.dry_run:
            with rehearsal(ctx):
                number = record_import(ctx, summary.kind, order.name, load, sha256)
                people = effects.people_touched(ctx, number)
                after = effects.snapshot(ctx, people)
            changes = effects.differences(effects.snapshot(ctx, people), after)
            summary.people_affected = len({change["crew_id"] for change in changes})
            summary.standing = changes[:MOST_LISTED]
        else:
            summary.number = record_import(ctx, summary.kind, order.name, load, sha256)
    for part in parts:
        _sum_up(part, summary, with_cells=order.dry_run)


def _saved(ctx: Context, order: Order, parts: Sequence[_Part], saves: Iterable[Save]) -> Loaded:
    last = ctx.db.scalar(select(func.max(Lobby.id))) or 0
    for save in saves:
        save()
    if added := sorted(ctx.db.scalars(select(Lobby.code).where(Lobby.id > last))):
        parts[0].load.report.note(
            _("New lobbies: %(codes)s.", codes=", ".join(added))
        )  # perhaps a slip of the pen
    if order.choices.words:
        remember_words(ctx, order.choices.words)
    remember_terms(
        ctx, {key: meaning for part in parts for key, (_word, meaning) in part.load.report.terms.items()}
    )
    loads = [part.load for part in parts]
    saved = sum(load.new + load.updated + load.contradicting for load in loads)
    return Loaded(saved, sum(len(load.report.rows_left_out) for load in loads))


def _warn_if_outdated(ctx: Context, parts: Sequence[_Part]) -> None:
    may_be_old = any(part.load.contradicting or part.layout.kind is CREW for part in parts)
    if may_be_old and (warning := effects.older_than_the_record(ctx)):
        parts[0].load.report.warn(warning)


def _note_unknown_stations(ctx: Context, parts: Sequence[_Part], summary: Summary) -> None:
    unknown = sum((part.load.directory.unknown_stations for part in parts), Counter[str]())
    network = ctx.railway.network
    codes = sorted([*network.names, *network.aliases]) if unknown else []
    for typed, _count in unknown.most_common(MOST_CODES):
        summary.unknown_stations[typed] = "".join(get_close_matches(typed, codes, n=1))
        summary.station_gaps[typed] = [list(gap) for gap in gaps_for(ctx, typed)[1][:MOST_LISTED]]


def _list_wrong_cells(reading: Reading, summary: Summary) -> None:
    problems = nsmallest(preview.MOST_COMPARED, reading.report.problems, key=lambda problem: problem.row)
    cells = preview.wrong_cells(reading, problems)
    summary.wrong_cells += cells[: preview.MOST_CELLS]
    asked = [*summary.unknown_stations, *(word for word, _meaning in summary.terms.values())]
    summary.faults += preview.distinct_faults(reading.layout, problems, cells, set(map(fold, asked)))


def _sum_up(part: _Part, summary: Summary, with_cells: bool) -> None:
    load = part.load
    layout = part.layout
    report = part.load.report
    for name in ("new", "known", "updated", "breaches", "contradicting", "conflicts"):
        setattr(summary, name, getattr(summary, name) + getattr(load, name))
    summary.needs_opening |= load.needs_opening
    summary.wrong += len(report.rows_left_out)
    summary.ignored = dict(Counter(summary.ignored) + report.ignored)
    summary.notes += [note for note in report.notes if note not in summary.notes]
    summary.warnings += report.warnings
    summary.minor_notes += report.minor_notes
    summary.unread_dates += report.unread_dates
    summary.words |= report.words
    summary.terms |= report.terms
    summary.without_sections += load.without_sections
    first = nsmallest(MOST_LISTED, report.problems, key=lambda problem: problem.row)
    summary.problems += [
        report.describe(problem._replace(column=layout.heading_of(problem.column))) for problem in first
    ]
    if with_cells and first and part.reading:
        _list_wrong_cells(part.reading, summary)
    summary.held_back += len(load.held_back)
    summary.held_back_rows += [report.describe(problem) for problem in nsmallest(MOST_LISTED, load.held_back)]
    summary.unknown_duties += [code for code, _rows in report.unknown_duties.most_common(MOST_CODES) if code]
