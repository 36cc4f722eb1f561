from collections.abc import Callable
from itertools import pairwise

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice

from crewtrack.documents.wording import show_span
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.network import section_records
from crewtrack.services.network.section_records import may_alter, section_record, section_to_alter
from crewtrack.services.network.sections import stops_of
from crewtrack.services.network.stops import Stop, StopRefused
from crewtrack.services.network.surveying import unsurveyed
from crewtrack.services.staff.lobbies import lobby_codes, visible_lobbies
from crewtrack.web.current import ctx
from crewtrack.web.editing import as_choices
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.sections.forms import AddStationForm, CorrectSectionForm, SectionForm, WithdrawSectionForm
from crewtrack.web.sections.surveying import survey

blueprint = Blueprint("sections", __name__, url_prefix="/sections")
blueprint.add_url_rule("/survey", view_func=survey, methods=["GET", "POST"])


@blueprint.get("")
@needs(Permission.READ)
def index() -> str:
    page = page_of(
        section_records.all_sections(ctx()),
        {"name": lambda row: row[1].name, "lobbies": lambda row: sorted(row[1].lobbies)},
        lambda row: " ".join((row[1].name, *row[1].lobbies, *row[1].path.stations)),
    )
    names = ctx().railway.network.names
    waiting = unsurveyed(ctx())
    return render_template("sections/index.html", page=page, names=names, unsurveyed=waiting)


@blueprint.get("/<int:number>")
@needs(Permission.READ)
def show(number: int) -> str:
    row = section_record(ctx(), number)
    stops = section_records.shown_stops(ctx(), row)
    return render_template("sections/show.html", section=row, stops=stops, alters=may_alter(ctx(), row))


@blueprint.route("/new", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def add() -> ResponseReturnValue:
    own = [lobby.code for lobby in visible_lobbies(ctx(), Permission.MANAGE_STAFF)]
    form = SectionForm(lobbies=own if len(own) == 1 else [])
    form.lobbies.choices = as_choices(lobby_codes(ctx()))
    if request.method != "POST":
        form.show([])

    def act() -> None:
        section_records.add_section(
            ctx(), form.section.data or "", form.typed_stops(), form.lobbies.data or []
        )

    return _editor(form, act, _("Add a section"), url_for(".index"))


@blueprint.route("/<int:number>/edit", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def edit(number: int) -> ResponseReturnValue:
    row = section_record(ctx(), number)
    section = section_to_alter(ctx(), row)
    form = CorrectSectionForm(section=row.name, lobbies=row.lobbies, version=row.version)
    form.lobbies.choices = as_choices(sorted({*lobby_codes(ctx()), *row.lobbies}))
    if request.method != "POST":
        form.show(stops_of(ctx(), section))

    def act() -> None:
        name = form.section.data or ""
        lobbies = form.lobbies.data or []
        reason = form.reason.data or ""
        section_records.correct_section(
            ctx(), row, name, form.typed_stops(), lobbies, reason, form.version.data
        )

    shared = sorted({name for shown in section_records.shown_stops(ctx(), row) for name in shown.shared_with})
    title = _("Correct section %(name)s", name=row.name)
    return _editor(form, act, title, url_for(".show", number=number), shared=shared)


@blueprint.route("/<int:number>/stations/new", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def add_station(number: int) -> ResponseReturnValue:
    row = section_record(ctx(), number)
    back = url_for(".show", number=number)
    stations = section_to_alter(ctx(), row).path.stations
    names = ctx().railway.network.names
    form = AddStationForm(
        version=row.version, data={key: request.args.get(key) for key in ("after", "station", "name")}
    )
    form.after.choices = [
        SelectChoice(start, show_span(start, end, names)) for start, end in pairwise(stations)
    ]
    if form.validate_on_submit():
        with form.saving():
            stop = Stop(form.station.data or "", form.name.data or "", form.km.data)
            section_records.add_station(ctx(), row, form.after.data, stop, form.version.data)
            flash(_("The station is added."))
            return redirect(back)
    intro = _("Whoever knows the stretch will know both its parts, in every section that holds it.")
    title = _("Add a station to %(name)s", name=row.name)
    return form_page(form, title=title, intro=intro, submit=_("Add the station"), back=back)


@blueprint.route("/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def withdraw(number: int) -> ResponseReturnValue:
    row = section_record(ctx(), number)
    section_to_alter(ctx(), row)
    form = WithdrawSectionForm(version=row.version)
    if form.validate_on_submit():
        with form.saving():
            section_records.withdraw_section(ctx(), row, form.reason.data or "", form.version.data)
            flash(_("The record is withdrawn."))
            return redirect(url_for(".index"))
    intro = _(
        "It will leave every list. Runs made over it stay on record, and still count in other sections."
    )
    title = _("Withdraw section %(name)s", name=row.name)
    back = url_for(".show", number=number)
    return form_page(form, title=title, intro=intro, submit=_("Withdraw"), back=back)


def _editor(
    form: SectionForm, act: Callable[[], None], title: str, back: str, **values: object
) -> ResponseReturnValue:
    if not form.rearrange() and form.validate_on_submit():
        with form.saving():
            try:
                if form.save_if_seen(act):
                    flash(_("The section is saved."))
                    return redirect(back)
            except StopRefused as refusal:
                form.point_at(refusal)
    return form_page(form, "sections/edit.html", title=title, back=back, **values)
