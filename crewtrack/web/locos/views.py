from datetime import date
from functools import partial

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.locos import LocoPass, overruled_passes, pass_that_counts, works_locos
from crewtrack.services import entering
from crewtrack.services.access import Permission
from crewtrack.services.files.plain_records import add_plain_record, correct_plain_record
from crewtrack.services.road.person_records import find_own
from crewtrack.services.staff.locos import find_loco_pass, lobby_loco_types, person_loco_passes
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.locos import LocoRow
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.locos.forms import FIELD_FOR, CorrectLocoForm, LocoForm
from crewtrack.web.withdrawing import withdrawal_page

blueprint = Blueprint("locos", __name__, url_prefix="/crew/<crew_id>/locos")


@blueprint.route("/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def record(crew_id: str) -> ResponseReturnValue:
    person = _kept_person(crew_id)
    form = LocoForm()
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            added = add_plain_record(ctx(), person, form.as_row())
            flash(_("The loco type is recorded.") if added else _("That was on record already."))
            return redirect(_their_page(person))
    return _form_page(form, person, _("Record a loco type"))


@blueprint.route("/<int:number>/correct", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def correct(crew_id: str, number: int) -> ResponseReturnValue:
    person = _kept_person(crew_id)
    form = CorrectLocoForm(obj=find_loco_pass(ctx(), person, number))
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            wrong = find_own(ctx(), person, LocoRow, number)
            correct_plain_record(ctx(), wrong, form.as_row(), form.reason.data or "")
            flash(_("The loco type is recorded."))
            return redirect(_their_page(person))
    return _form_page(form, person, _("Correct a loco type"))


@blueprint.route("/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def withdraw(crew_id: str, number: int) -> ResponseReturnValue:
    person = _kept_person(crew_id)
    described = find_loco_pass(ctx(), person, number).describe()
    row = find_own(ctx(), person, LocoRow, number)
    return withdrawal_page(person, described, partial(entering.withdraw, ctx(), row), _their_page(person))


@blueprint.app_template_global()
def loco_lines(person: Person, on: date) -> list[tuple[LocoPass, str]]:
    """The person's passes for their page, each with its state on that day."""
    passes = person_loco_passes(ctx(), person, on)
    in_doubt = {overruled for overruled, _counted in overruled_passes(passes)}
    lines = []
    for loco_pass in passes:
        if loco_pass in in_doubt:
            state = "in_doubt"
        elif loco_pass.first_day > on:
            state = "to_come"
        elif loco_pass != pass_that_counts(passes, loco_pass.loco, on):
            state = "superseded"
        elif loco_pass.has_ended(on):
            state = "ended"
        else:
            state = "valid"
        lines.append((loco_pass, state))
    return lines


@blueprint.app_template_global()
def may_record_loco(person: Person) -> bool:
    """Whether the user keeps this person's records, and their grade works locos."""
    return works_locos(person.grade) and ctx().actor.may(Permission.KEEP_REGISTER, person.lobby.code)


@blueprint.app_template_global()
def lobby_keeps_locos(person: Person) -> bool:
    """Whether anyone in this person's lobby has a loco type on record."""
    return bool(lobby_loco_types(ctx(), person.lobby, clock.today()))


def _kept_person(crew_id: str) -> Person:
    person = find_person(ctx(), crew_id)
    ctx().require(Permission.KEEP_REGISTER, person.lobby)
    return person


def _their_page(person: Person) -> str:
    return url_for("staff.person", crew_id=person.crew_id, _anchor="locos")


def _form_page(form: LocoForm, person: Person, title: str) -> ResponseReturnValue:
    types = lobby_loco_types(ctx(), person.lobby, clock.today())
    back = _their_page(person)
    return form_page(
        form, "locos/form.html", title=title, submit=_("Save"), person=person, back=back, types=types
    )
