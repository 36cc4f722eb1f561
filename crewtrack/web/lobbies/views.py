from operator import attrgetter

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.registers._letterhead import letterhead_of, save_letterhead
from crewtrack.services.staff import lobby_settings
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import ctx
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.lobbies.forms import EditLobbyForm, LetterheadForm, LobbyForm, ReopenForm

blueprint = Blueprint("lobbies", __name__)


@blueprint.get("/lobbies")
@needs(Permission.MANAGE_STAFF, Permission.APPROVE)
def index() -> str:
    page = page_of(
        lobby_settings.listed_lobbies(ctx()),
        {"code": attrgetter("details.code"), "staff": attrgetter("staff")},
        lambda listed: " ".join((listed.details.code, listed.details.name, *listed.sections)),
    )
    return render_template("lobbies/index.html", page=page)


@blueprint.route("/new-lobby", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def add() -> ResponseReturnValue:
    form = LobbyForm(data=lobby_settings.LobbyDetails("")._asdict())
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.add_lobby(ctx(), form.details())
            flash(_("The lobby is added. Load its files next."))
            return redirect(url_for(".index"))
    return form_page(form, title=_("Add a lobby"), submit=_("Add the lobby"), back=url_for(".index"))


@blueprint.route("/lobbies/<lobby>/settings", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def edit(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby)
    back = url_for("settings.index")
    form = EditLobbyForm(obj=row)
    if form.validate_on_submit():
        with form.saving():
            reason = form.reason.data or ""
            version = form.version.data
            report_saved(lobby_settings.set_lobby(ctx(), row, form.details(), reason, version))
            return redirect(back)
    return form_page(form, title=_("Lobby %(lobby)s", lobby=row.code), submit=_("Save"), back=back)


@blueprint.route("/lobbies/<lobby>/letterhead", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def letterhead(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby, Permission.MANAGE_STAFF)
    form = LetterheadForm(data=letterhead_of(ctx(), row)._asdict())
    back = url_for("settings.index")
    if form.validate_on_submit():
        with form.saving():
            report_saved(save_letterhead(ctx(), row, form.letterhead()))
            return redirect(back)
    intro = _("These names go at the top of the printed lists of lobby %(lobby)s.", lobby=row.code)
    return form_page(form, title=_("Names on printed lists"), intro=intro, submit=_("Save"), back=back)


@blueprint.route("/lobbies/<lobby>/opening/close", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF, Permission.APPROVE)
def close_opening(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby)
    form = Form()
    back = url_for("home.lobby", lobby=row.code)
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.close_opening(ctx(), row)
            flash(_("Setting up is finished."))
            return redirect(back)
    intro = _(
        "Do this when all of the old register is loaded. After that, old register entries need an officer's "
        "approval, because they can cancel trips that are owed. Only a branch officer can undo this."
    )
    title = _("Finish setting up lobby %(lobby)s", lobby=row.code)
    return form_page(form, title=title, intro=intro, submit=_("Finish setting up"), back=back)


@blueprint.route("/lobbies/<lobby>/opening/reopen", methods=["GET", "POST"])
@needs(Permission.APPROVE)
def reopen_opening(lobby: str) -> ResponseReturnValue:
    row = find_lobby(ctx(), lobby, Permission.APPROVE)
    form = ReopenForm()
    back = url_for("settings.index")
    if form.validate_on_submit():
        with form.saving():
            lobby_settings.reopen_opening(ctx(), row, form.reason.data or "")
            flash(_("The lobby is being set up again."))
            return redirect(back)
    intro = _(
        "The supervisor can then add old register entries without approval, until setting up is finished."
    )
    title = _("Start setting up lobby %(lobby)s again", lobby=row.code)
    return form_page(form, title=title, intro=intro, submit=_("Start setting up again"), back=back)
