from dataclasses import replace
from functools import partial

from flask import Blueprint, Response, abort, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.blanks import blank_workbook
from crewtrack.importing.exporting.archive import export_archive
from crewtrack.importing.importer import Order
from crewtrack.importing.preview import ROWS_SHOWN
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.summary import MOST_LISTED, Summary
from crewtrack.importing.tables import limits
from crewtrack.importing.uploads import order_in
from crewtrack.importing.workbook import TITLES
from crewtrack.services.access import Permission
from crewtrack.services.files import file_codes
from crewtrack.services.files.imports import find_import, list_imports
from crewtrack.services.files.undoing import undo_import, undoing_outcome
from crewtrack.services.jobs import Job
from crewtrack.services.network import surveying
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.imports.forms import ChoicesForm, UndoForm, UploadForm, choices_form
from crewtrack.web.imports.guide import guide
from crewtrack.web.imports.uploading import start_import, upload
from crewtrack.web.jobs.starting import own_job, start_job
from crewtrack.web.listing import page_of

blueprint = Blueprint("imports", __name__, url_prefix="/imports")
keeps_records = needs(Permission.MANAGE_STAFF)
blueprint.add_url_rule("/guide", view_func=guide, methods=["GET", "POST"])


@blueprint.url_value_preprocessor
def _allow_large_files(endpoint: str | None, _values: object) -> None:
    """Here, because the CSRF check reads the body before any view is called."""
    if endpoint in ("imports.index", "imports.guide"):
        request.max_content_length = limits.MOST_BYTES + limits.MEGABYTE


@blueprint.route("", methods=["GET", "POST"])
@keeps_records
def index() -> ResponseReturnValue:
    form = UploadForm()
    lobbies = _own_lobbies()
    if started := upload(form, url_for(".index"), lobby=lobbies[0] if len(lobbies) == 1 else ""):
        return started
    sorts = {
        "when": lambda row: -row.id,
        "file": lambda row: row.filename.casefold(),
        "kind": lambda row: row.kind,
    }
    page = page_of(list_imports(ctx()), sorts, lambda row: f"{row.filename} {row.kind} {row.actor}")
    return form_page(form, "imports/index.html", page=page, kinds=KINDS, titles=TITLES)


@blueprint.route("/files/<job_id>", methods=["GET", "POST"])
@keeps_records
def outcome(job_id: str) -> ResponseReturnValue:
    """A preview, where the choices can be changed; or what an import did."""
    job, order, summary = _finished(job_id)
    form = choices_form(order, summary, ctx().actor.may(Permission.ADMINISTER), _own_lobbies())
    if form.validate_on_submit() and _map_codes(form, summary):
        asked = form.order(order, summary)
        if "confirm" in request.form and asked == order and not form.maps_codes:
            # Only ever what was previewed: rows are left out only if the preview said that some would be.
            return _start(job, replace(order, dry_run=False, skip_bad=summary.wrong > 0))
        if "confirm" in request.form:
            flash(
                _("You changed how the file is read, so it is checked again. Nothing is saved yet."),
                "warning",
            )
        return _start(
            job, replace(asked, dry_run=True, opening=asked.opening or "as_opening" in request.form)
        )
    if summary.number and job.back.startswith(url_for(".guide")) and not (summary.wrong or summary.held_back):
        flash(f"{order.name}: {summary.sentence}")
        return redirect(job.back)
    return form_page(
        form,
        "imports/outcome.html",
        job=job,
        order=order,
        summary=summary,
        kind=TITLES.get(summary.kind),
        most_listed=MOST_LISTED,
        rows_shown=ROWS_SHOWN,
    )


@blueprint.route("/<int:number>/undo", methods=["GET", "POST"])
@keeps_records
def undo(number: int) -> ResponseReturnValue:
    row = find_import(ctx(), number)
    form = UndoForm()
    if form.validate_on_submit():
        with form.saving():
            flash(undoing_outcome(number, undo_import(ctx(), number, form.reason.data or "")))
            return redirect(url_for(".index"))
    intro = _(
        "What this file added is withdrawn and what it corrected is taken back, unless another file says the "
        "same. The audit trail keeps both, and the file can be imported again."
    )
    title = _("Undo the import of %(file)s", file=row.filename)
    return form_page(form, title=title, intro=intro, submit=_("Undo the import"), back=url_for(".index"))


@blueprint.get("/templates/<kind>.xlsx")
@keeps_records
def template(kind: str) -> Response:
    return download(blank_workbook(KINDS.get(kind) or abort(404)), f"{kind}.xlsx")


@blueprint.post("/export")
@keeps_records
def export() -> ResponseReturnValue:
    form = "csv" if request.form.get("format") == "csv" else "xlsx"
    work = partial(export_archive, installation(), ctx().actor, form)
    return start_job(_("Export"), work, url_for(".index"))


def _own_lobbies() -> list[str]:
    return [lobby.code for lobby in visible_lobbies(ctx(), Permission.MANAGE_STAFF)]


def _start(previous: Job, order: Order) -> ResponseReturnValue:
    return start_import(previous.data["upload"], order, previous.back)


def _finished(job_id: str) -> tuple[Job, Order, Summary]:
    job = own_job(job_id)
    if "upload" not in job.data:
        raise Invalid(_("This file has not been checked yet. Upload it, and wait for the preview."))
    order = order_in(job.data)
    summary = Summary(**job.data["summary"])
    return job, replace(order, choices=replace(order.choices, kind=summary.kind)), summary


def _map_codes(form: ChoicesForm, summary: Summary) -> bool:
    for field, typed in zip(form.starting("station-"), summary.unknown_stations, strict=True):
        if field.data:
            with form.saving(station=field.name):
                ctx().submission = None  # one form makes several changes, each safe to repeat
                file_codes.map_station(ctx(), typed, field.data)
    for field, typed in zip(form.starting("inside-"), summary.unknown_stations, strict=True):
        if field.data:
            with form.saving(station=field.name):
                ctx().submission = None
                surveying.add_by_name(
                    ctx(), typed, surveying.Gap(*summary.station_gaps[typed][int(field.data)])
                )
    for field, code in zip(form.starting("duty-"), summary.unknown_duties, strict=False):
        if field.data:
            file_codes.map_duty(ctx(), code, field.data)
    return not form.errors
