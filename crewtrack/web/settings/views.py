from functools import partial

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.wording import show_letterhead
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.desk.travelling import travel_of
from crewtrack.services.registers._letterhead import letterhead_of
from crewtrack.services.road import rule_settings
from crewtrack.services.staff.lobbies import find_lobby, station_units, visible_lobbies
from crewtrack.services.staff.lobby_settings import details_of
from crewtrack.web.current import ctx, installation
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import start_job
from crewtrack.web.navigation import has_any_roads, lobby_in_view
from crewtrack.web.settings.forms import RuleSettingsForm

blueprint = Blueprint("settings", __name__)

# More than these take long enough to deserve the progress page.
PEOPLE_REPLAYED_AT_ONCE = 200


@blueprint.get("/all-settings")
@needs(Permission.READ)
def index() -> str:
    """Every setting with its value, and a link to the form that changes it."""
    codes = [lobby.code for lobby in visible_lobbies(ctx())]
    without_roads = station_units(ctx())
    has_roads = has_any_roads(codes, without_roads)
    values: dict[str, object] = {}
    if code := lobby_in_view(codes):
        lobby = find_lobby(ctx(), code)
        values = {
            "lobby": lobby,
            "details": details_of(lobby),
            "letterhead": show_letterhead(letterhead_of(ctx(), lobby), code, lobby.name),
            "travel": travel_of(ctx(), lobby),
            "lobby_has_roads": has_roads and code not in without_roads,
        }
    return render_template(
        "settings/index.html",
        has_roads=has_roads,
        rules=ctx().railway.settings,
        readings=RuleSettingsForm.showing(ctx().railway.settings, 0).in_words(),
        certificates=certificate_settings(ctx()),
        **values,
    )


@blueprint.route("/settings", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def rules() -> ResponseReturnValue:
    form = RuleSettingsForm.showing(ctx().railway.settings, rule_settings.settings_version(ctx()))
    if form.validate_on_submit():
        with form.saving():
            return _save(form)
    return form_page(form, "settings/rules.html", rule=ctx().book.rule)


def _save(form: RuleSettingsForm) -> ResponseReturnValue:
    wanted = (form.settings(), form.reason.data or "", form.version.data)
    here = url_for(".rules")
    if not rule_settings.check_settings(ctx(), *wanted):
        report_saved(False)
    elif rule_settings.people_to_replay(ctx()) <= PEOPLE_REPLAYED_AT_ONCE:
        flash(rule_settings.saved_message(rule_settings.save_settings(ctx(), *wanted)))
    else:
        work = partial(rule_settings.save_in_background, installation(), ctx().actor, *wanted)
        return start_job(_("Working out everyone's standing afresh"), work, here)
    return redirect(here)
