from flask import Blueprint, Response, flash, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.dates import read_day
from crewtrack.services import trusted_date
from crewtrack.services.access import Permission
from crewtrack.services.upkeep.daily_backups import latest_backups
from crewtrack.web.current import ctx, installation, is_api
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs

blueprint = Blueprint("upkeep", __name__)
blueprint.add_app_template_global(lambda: trusted_date.clock_warning(ctx()), "clock_warning")
blueprint.add_app_template_global(lambda: latest_backups(installation()), "latest_backups")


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


@blueprint.get("/backups")
@needs(Permission.ADMINISTER)
def backups() -> str:
    return render_template("upkeep/backups.html")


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
