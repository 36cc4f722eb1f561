from functools import partial

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.road import rule_settings
from crewtrack.web.current import ctx, installation
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import start_job
from crewtrack.web.settings.forms import RuleSettingsForm

blueprint = Blueprint("settings", __name__)

# More than these take long enough to deserve the progress page.
PEOPLE_REPLAYED_AT_ONCE = 200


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
