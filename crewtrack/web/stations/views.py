from operator import attrgetter

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.network import stations
from crewtrack.web.current import ctx
from crewtrack.web.editing import EditForm, ListField, reason_field, report_saved
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of

blueprint = Blueprint("stations", __name__, url_prefix="/stations")


class StationForm(EditForm):
    code = StringField(
        _l("Station code"),
        [InputRequired()],
        description=_l("Under a new code it stays the same place, with all its records."),
    )
    name = StringField(_l("Name"), [Optional()])
    aliases = ListField(
        _l("Aliases"), phrases=True, description=_l("Former codes and other spellings in files, divided by ;")
    )
    reason = reason_field()


@blueprint.get("")
@needs(Permission.READ)
def index() -> str:
    page = page_of(
        stations.all_stations(ctx()),
        {key: attrgetter(key) for key in ("code", "name", "sections")},
        lambda row: " ".join((row.code, row.name, *row.aliases, *row.sections)),
    )
    return render_template("stations/index.html", page=page)


@blueprint.route("/<code>/edit", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def edit(code: str) -> ResponseReturnValue:
    station = stations.station_to_correct(ctx(), code)
    back = url_for(".index")
    form = StationForm(obj=station, aliases=stations.aliases_of(ctx().railway.network, station.code))
    if form.validate_on_submit():
        with form.saving():
            typed = (form.data[key] for key in ("code", "name", "aliases", "reason", "version"))
            report_saved(stations.correct_station(ctx(), station, *typed))
            return redirect(back)
    return form_page(
        form, title=_("Correct station %(code)s", code=station.code), submit=_("Save"), back=back
    )
