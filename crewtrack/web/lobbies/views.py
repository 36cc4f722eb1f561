from operator import attrgetter

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.staff import lobby_settings
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import ctx
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.lobbies.forms import EditLobbyForm, LobbyForm, ReopenForm

blueprint = Blueprint("lobbies", __name__)


@blueprint.get("/lobbies")
@needs(Permission.MANAGE_STAFF, Permission.APPROVE)
def index() -> str:
    page = page_of(
        lobby_settings.listed_lobbies(ctx()),
        {"code": attrgetter("details.code"), "staff": attrgetter("staff")},
        lambda one: " ".join((one.details.code, one.details.name, *one.sections)),
    )
    return render_template("lobbies/index.html", page=page)


@blueprint.route("/new-lobby", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def add() -> ResponseReturnValue:
    form = LobbyForm(data=lobby_settings.LobbyDetails("")._asdict())
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.add_lobby(ctx(), form.details())
            flash(_("The lobby is added. Its sections and staff come next."))
            return redirect(url_for(".index"))
    return form_page(form, title=_("Add a lobby"), submit=_("Add the lobby"), back=url_for(".index"))


@blueprint.route("/lobbies/<lobby>/settings", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def edit(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby)
    back = url_for(".index")
    form = EditLobbyForm(obj=row)
    if form.validate_on_submit():
        with form.saving():
            reason = form.reason.data or ""
            version = form.version.data
            report_saved(lobby_settings.set_lobby(ctx(), row, form.details(), reason, version))
            return redirect(back)
    return form_page(form, title=_("Lobby %(lobby)s", lobby=row.code), submit=_("Save"), back=back)


@blueprint.route("/lobbies/<lobby>/opening/close", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF, Permission.APPROVE)
def close_opening(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby)
    form = Form()
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.close_opening(ctx(), row)
            flash(_("The opening is closed."))
            return redirect(url_for(".index"))
    intro = _(
        "Do this once the old register is all in. An opening entry can wipe out trips that are owed, so from "
        "then on each needs a branch officer's approval. Only a branch officer can reopen it."
    )
    title = _("Close the opening of lobby %(lobby)s", lobby=row.code)
    return form_page(form, title=title, intro=intro, submit=_("Close the opening"), back=url_for(".index"))


@blueprint.route("/lobbies/<lobby>/opening/reopen", methods=["GET", "POST"])
@needs(Permission.APPROVE)
def reopen_opening(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby, Permission.APPROVE)
    form = ReopenForm()
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.reopen_opening(ctx(), row, form.reason.data or "")
            flash(_("The opening is open again."))
            return redirect(url_for(".index"))
    intro = _("Until it is closed again, the supervisor can make opening entries without approval.")
    title = _("Reopen the opening of lobby %(lobby)s", lobby=row.code)
    return form_page(form, title=title, intro=intro, submit=_("Reopen"), back=url_for(".index"))
