from pathlib import Path

from flask import Blueprint, Response, flash, g, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField
from werkzeug.utils import secure_filename
from wtforms import HiddenField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack._folders import scratch_folder
from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.importing.dates import read_day
from crewtrack.importing.tables import limits
from crewtrack.rules.dates import show_time
from crewtrack.services import trusted_date
from crewtrack.services.access import Permission
from crewtrack.services.accounts import credentials
from crewtrack.services.certificates.numbering import gap_notice
from crewtrack.services.upkeep import daily_backups
from crewtrack.services.upkeep._finding_backups import existing_folder, find_backups, other_drives
from crewtrack.services.upkeep.backups import About
from crewtrack.services.upkeep.restoring import restore
from crewtrack.web.current import ctx, installation, is_api
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs, public
from crewtrack.web.security import is_at_the_server

blueprint = Blueprint("upkeep", __name__)
blueprint.add_app_template_global(lambda: trusted_date.clock_warning(ctx()), "clock_warning")
blueprint.add_app_template_global(lambda: daily_backups.latest_backups(installation()), "latest_backups")


_MOST_LOBBIES_NAMED = 3
_SUGGESTS_DRIVES = {"list": "drives", "autocomplete": "off", "spellcheck": "false"}


class SecondFolderForm(Form):
    folder = StringField(
        _l("Second folder"),
        [Optional()],
        description=_l("For a USB drive, type its letter, such as E:. Leave it empty for no second copy."),
        render_kw=_SUGGESTS_DRIVES,
    )


class RestoreForm(Form):
    folder = StringField(
        _l("Folder"),
        description=_l("For a USB drive, type its letter, such as E:."),
        render_kw=_SUGGESTS_DRIVES,
    )
    file = FileField(_l("File"))
    chosen = HiddenField()


class DateForm(Form):
    # With no picker, which would offer the computer's own date.
    today = StringField(
        _l("Today's date, from a calendar"), [InputRequired()], render_kw={"placeholder": "DD.MM.YYYY"}
    )


@blueprint.after_app_request
def _warn_programs(response: Response) -> Response:
    if is_api() and response.status_code < 400 and "ctx" in g and trusted_date.clock_warning(ctx()):
        response.headers["Crewtrack-Warning"] = "clock_in_doubt"
    return response


@blueprint.route("/backups", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def backups() -> ResponseReturnValue:
    form = SecondFolderForm(folder=daily_backups.second_folder(ctx().db))
    if form.validate_on_submit():
        with form.saving():
            daily_backups.choose_second_folder(ctx(), form.folder.data or "")
            flash(_("The choice of folder is saved."))
            if form.folder.data:
                _back_up_now()  # so that the page shows at once whether the folder works
            return redirect(url_for(".backups"))
    return form_page(
        form,
        "upkeep/backups.html",
        drives=other_drives(installation()),
        is_folder_fixed=daily_backups.folder_in_environment() is not None,
    )


@blueprint.post("/backups/now")
@needs(Permission.ADMINISTER)
def back_up_now() -> ResponseReturnValue:
    _back_up_now()
    return redirect(url_for(".backups"))


def _back_up_now() -> None:
    try:
        daily_backups.back_up_now(ctx())
        flash(_("A backup was made, and tested by restoring it."))
    except (Conflict, Unavailable) as refusal:
        flash(refusal.message, "warning")


@blueprint.post("/backups/download")
@needs(Permission.ADMINISTER)
def download_backup() -> ResponseReturnValue:
    try:
        made = daily_backups.backup_to_download(ctx())
    except (Conflict, Unavailable) as refusal:
        flash(refusal.message, "warning")
        return redirect(url_for(".backups"))
    lobbies = [secure_filename(code) for code in made.about.lobbies[:_MOST_LOBBIES_NAMED]]
    name = "-".join(["crewtrack", *lobbies, f"{made.about.made_at:%Y-%m-%d-%H%M}.zip"])
    return send_file(made.file, as_attachment=True, download_name=name)


@blueprint.url_value_preprocessor
def _allow_a_large_backup(endpoint: str | None, _values: object) -> None:
    """Raises the size limit here, because the CSRF check reads the body before any view is called."""
    if endpoint == "upkeep.restore_backup" and is_at_the_server():
        request.max_content_length = limits.MOST_BYTES


@blueprint.route("/setup/restore", methods=["GET", "POST"])
@public
def restore_backup() -> ResponseReturnValue:
    """Lists the backups in a folder, and restores the one that is chosen from the list or uploaded."""
    if credentials.has_users(ctx()):
        return redirect(url_for("accounts.login"))
    if not is_at_the_server():
        return redirect(url_for("accounts.first_admin"))
    form = RestoreForm()
    drives = other_drives(installation())
    usual = [installation().home / "backups", daily_backups.folder_in_environment(), *drives]
    folders = [folder for folder in usual if folder]
    if form.validate_on_submit():
        with form.saving():
            if form.chosen.data or form.file.data:
                about = _restore(form)
                flash(_("The records are restored as they stood at %(time)s.", time=show_time(about.made_at)))
                flash(gap_notice(), "warning")
                return redirect(url_for("accounts.login"))
            if not form.folder.data:
                raise Invalid(_("Type a folder, or choose a file."), "folder")
            folders = [existing_folder(form.folder.data)]
    return form_page(form, "upkeep/restore.html", drives=drives, found=find_backups(installation(), folders))


def _restore(form: RestoreForm) -> About:
    ctx().start_afresh()
    if form.chosen.data:
        return restore(installation(), Path(form.chosen.data))
    with scratch_folder(installation().home, ".upload-") as folder:
        form.file.data.save(folder / "backup.zip")
        return restore(installation(), folder / "backup.zip")


@blueprint.route("/confirm-date", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def confirm_date() -> ResponseReturnValue:
    form = DateForm()
    if form.validate_on_submit():
        with form.saving():
            try:
                today = read_day(form.today.data or "")
            except ValueError as error:
                raise Invalid(str(error), "today") from None
            trusted_date.confirm_date(ctx(), today)
            flash(_("The date is confirmed."))
            return redirect(url_for("home.landing"))
    return form_page(form, title=_("Confirm the date"), submit=_("Confirm the date"))
