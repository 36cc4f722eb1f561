from functools import partial

from flask import Blueprint, Response, abort, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.importing._guessing import kinds_offered
from crewtrack.importing.blanks import blank_workbook
from crewtrack.importing.exporting.archive import export_archive
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.tables import limits
from crewtrack.importing.typed_sections import import_typed_sections
from crewtrack.importing.workbook import TITLES
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.files import first_run
from crewtrack.services.files.imports import find_import, list_imports
from crewtrack.services.files.undoing import undo_import, undoing_outcome
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.imports.forms import TypedSectionsForm, UndoForm, UploadForm
from crewtrack.web.imports.outcomes import outcome
from crewtrack.web.imports.uploading import upload
from crewtrack.web.jobs.starting import start_job
from crewtrack.web.listing import page_of
from crewtrack.web.navigation import lobby_in_view

blueprint = Blueprint("imports", __name__, url_prefix="/imports")
keeps_records = needs(Permission.MANAGE_STAFF)
blueprint.add_url_rule("/files/<job_id>", view_func=outcome, methods=["GET", "POST"])


@blueprint.url_value_preprocessor
def _allow_large_files(endpoint: str | None, _values: object) -> None:
    """Raises the size limit. A view would be too late, because the CSRF check reads the body first."""
    if endpoint in ("imports.index", "imports.guide", "imports.outcome"):
        request.max_content_length = limits.MOST_BYTES + limits.MEGABYTE


@blueprint.route("", methods=["GET", "POST"])
@keeps_records
def index() -> ResponseReturnValue:
    """The one page for every file, on the first day and on each day after it."""
    return _files_page(is_first_run=False)


@blueprint.route("/guide", methods=["GET", "POST"])
@keeps_records
def guide() -> ResponseReturnValue:
    """The same page, always with its list of the files that a lobby needs."""
    if is_institute_alone(ctx()) and "roads" not in request.args and "lobby" not in request.args:
        is_admin = ctx().actor.may(Permission.ADMINISTER)
        return redirect(url_for("institute.guide" if is_admin else ".index"))
    return _files_page(is_first_run=True)


def _files_page(is_first_run: bool) -> ResponseReturnValue:
    lobbies = {lobby.code: lobby for lobby in visible_lobbies(ctx(), Permission.MANAGE_STAFF)}
    named = lobbies.get(request.args.get("lobby", ""))
    lobby = named or lobbies.get(lobby_in_view(list(lobbies)) or "")
    is_typed = "ends" in request.form
    form = UploadForm(formdata=None) if is_typed else UploadForm()
    code = lobby.code if lobby else ""
    typed = TypedSectionsForm(lobby=code) if is_typed else TypedSectionsForm(formdata=None, lobby=code)
    here = url_for(".guide" if is_first_run else ".index", lobby=named.code if named else None)
    if sent := _add_typed(typed) if is_typed else upload(form, here, lobby=named.code if named else ""):
        return sent
    has_roads = is_first_run or not is_institute_alone(ctx())
    wanted = first_run.files_wanted(ctx(), lobby) if has_roads else {}
    is_setting_up = not (lobby and lobby.opening_closed_on) and not all(wanted.values())
    sorts = {
        "when": lambda row: -row.id,
        "file": lambda row: row.filename.casefold(),
        "kind": lambda row: row.kind,
    }
    return form_page(
        typed if is_typed else form,
        "imports/index.html",
        upload=form,
        typed=typed,
        lobby=lobby,
        wanted=wanted if is_first_run or is_setting_up else {},
        page=page_of(list_imports(ctx()), sorts, lambda row: f"{row.filename} {row.kind} {row.actor}"),
        kinds=[KINDS[name] for name in kinds_offered(ctx())],
        titles=TITLES,
    )


def _add_typed(form: TypedSectionsForm) -> ResponseReturnValue | None:
    if form.validate_on_submit():
        with form.saving(code="lobby"):
            ctx().submission = None  # it makes two changes, and each is safe to repeat
            lobby = first_run.begin_lobby(ctx(), form.lobby.data or "", "")
            flash(import_typed_sections(ctx(), form.ends.data or "", lobby.code).sentence)
            return redirect(url_for("sections.survey", lobby=lobby.code, guide="yes"))
    return None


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
        "This takes back everything that the file added or changed. What another file also says will stay. "
        "You can import the file again later."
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
