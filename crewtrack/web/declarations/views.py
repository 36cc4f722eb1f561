from flask import Blueprint, Response, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from wtforms import BooleanField
from wtforms.validators import InputRequired

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.network import Path, Section
from crewtrack.rules.terms import UNKNOWN_STATES, State
from crewtrack.services.access import Permission
from crewtrack.services.road import declarations
from crewtrack.services.staff.people import find_person
from crewtrack.services.standing import person_standing
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.downloads import download
from crewtrack.web.fields import DayField
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.roads import ROAD_FIELDS, RoadForm, road

blueprint = Blueprint("declarations", __name__, url_prefix="/crew/<crew_id>/declarations")


class SignedOnPaperForm(RoadForm):
    date = DayField(_l("Date on the signed form"), [InputRequired()])


class OwnDeclarationForm(RoadForm):
    affirmed = BooleanField(
        _l(
            "I declare that I have learnt this road in both the UP and the DOWN direction, and that I know "
            "it well, with its stations, yards and sidings."
        ),
        [InputRequired(_l("Tick this to make the declaration."))],
    )


@blueprint.route("/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, or_own_record=True)
def record(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    today = clock.today()
    ctx().require_or_self(Permission.KEEP_REGISTER, person)
    is_own = ctx().actor.person_id == person.id
    due = [
        p for p in person_standing(ctx(), person, today).portions if p.verdict.state is State.DECLARATION_DUE
    ]
    first = request.args.get("section") or (due[0].section if due else None)
    form = (OwnDeclarationForm if is_own else SignedOnPaperForm)(person, section=first, date=today)
    back = url_for("staff.person", crew_id=crew_id)
    if "print" in request.form:
        typed = {key: request.form.get(key) or None for key in ("section", "start", "end")}
        return redirect(url_for(".blank_form", crew_id=crew_id, **typed))  # type: ignore[arg-type]
    if form.validate_on_submit():
        with form.saving(**ROAD_FIELDS):
            section, path = form.road()
            declarations.declare(ctx(), person, section, path, today if is_own else form.date.data)
            _report(person, section, path)
            return redirect(back)
    return form_page(
        form,
        "declarations/record.html",
        title=_("Make your declaration") if is_own else _("Record a declaration"),
        submit=_("Declare") if is_own else _("Record the declaration"),
        person=person,
        due=due,
        made=declarations.declarations_of(ctx(), person),
        back=back,
    )


@blueprint.get("/form.pdf")
@needs(Permission.READ, or_own_record=True)
def blank_form(crew_id: str) -> Response:
    person = find_person(ctx(), crew_id)
    asked = request.args
    section, path = road(asked.get("section", ""), asked.get("start"), asked.get("end"))
    return download(
        declarations.blank_form(ctx(), person, section, path), f"declaration-{person.crew_id}.pdf"
    )


@blueprint.get("/<int:number>.pdf")
@needs(Permission.READ, or_own_record=True)
def recorded_form(crew_id: str, number: int) -> Response:
    person = find_person(ctx(), crew_id)
    return download(declarations.recorded_form(ctx(), person, number), f"declaration-{person.crew_id}.pdf")


def _report(person: Person, section: Section, path: Path) -> None:
    states = {
        portion.verdict.state for portion in declarations.standing_over(ctx(), person, section.name, path)
    }
    if states & {State.DECLARATION_DUE, *UNKNOWN_STATES}:
        message = _(
            "The declaration is recorded, but the road is not yet current: it counts only where learning had "
            "ended by its date."
        )
        flash(message, "warning")
    else:
        flash(_("The declaration is recorded."))
