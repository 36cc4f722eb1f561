from typing import Any

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.staff import staff_records, transfers
from crewtrack.services.staff.lobbies import find_lobby, lobby_codes
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.editing import as_choices, report_saved
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.people import forms

blueprint = Blueprint("people", __name__)


@blueprint.route("/lobbies/<lobby>/staff/new", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def add(lobby: str) -> ResponseReturnValue:
    code = find_lobby(ctx(), lobby, Permission.MANAGE_STAFF).code
    form = forms.PersonForm()
    form.offer_sections(ctx().railway.network, code)
    if form.validate_on_submit():
        with form.saving(lobby="crew_id"):
            crew_id, name, grade, sections = _typed(form, "crew_id", "name", "grade", "sections")
            person = staff_records.enrol(ctx(), crew_id, name, grade, code, sections)
            flash(_("The person is added."))
            return redirect(_page_of(person))
    title, back = _("Add a person to lobby %(lobby)s", lobby=code), url_for("staff.index", lobby=code)
    return form_page(form, title=title, submit=_("Add the person"), back=back)


@blueprint.route("/crew/<crew_id>/edit", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def edit(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form = forms.EditPersonForm(obj=person, sections=person.roster)
    form.offer_sections(ctx().railway.network, person.lobby.code, person.roster)
    if form.validate_on_submit():
        with form.saving():
            typed = _typed(form, "crew_id", "name", "grade", "sections", "reason", "version")
            report_saved(staff_records.amend_person(ctx(), person, *typed))
            return redirect(_page_of(person))
    return form_page(form, "people/edit.html", **_about(person, _("Details and roster"), _("Save")))


@blueprint.route("/crew/<crew_id>/transfer", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def transfer(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form, left = forms.TransferForm(version=person.version, date=clock.today()), person.lobby.code
    form.lobby.choices = as_choices(["", *(code for code in lobby_codes(ctx()) if code != left)])
    if form.validate_on_submit():
        with form.saving():
            lobby, new_id, day, reason, version = _typed(
                form, "lobby", "crew_id", "date", "reason", "version"
            )
            transfers.transfer(ctx(), person, lobby, new_id, day, (), reason, version)
            flash(_("Transferred to lobby %(lobby)s as %(crew_id)s.", lobby=lobby, crew_id=person.crew_id))
            in_sight = ctx().actor.may(Permission.READ, lobby)
            return redirect(_page_of(person) if in_sight else url_for("staff.index", lobby=left))
    intro = _(
        "Their records go with them, and files that use the old crew ID still find them. They will be "
        "rostered on all of the new lobby's sections, and only that lobby can change their record."
    )
    return form_page(form, intro=intro, **_about(person, _("Transfer"), _("Transfer")))


@blueprint.route("/crew/<crew_id>/retire", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def retire(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form = (forms.CorrectRetirementForm if person.retired_on else forms.RetireForm)(obj=person)
    if form.validate_on_submit():
        with form.saving():
            report_saved(transfers.retire(ctx(), person, *_typed(form, "retired_on", "reason", "version")))
            return redirect(_page_of(person))
    intro = _(
        "Also for anyone who leaves the division. After that day they are in no list; their records stay."
    )
    return form_page(form, intro=intro, **_about(person, _("Retirement"), _("Save")))


@blueprint.route("/crew/<crew_id>/withdraw", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def withdraw(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form = forms.WithdrawPersonForm(version=person.version)
    if form.validate_on_submit():
        with form.saving():
            staff_records.withdraw_person(ctx(), person, *_typed(form, "reason", "version"))
            flash(_("The record is withdrawn."))
            return redirect(url_for("staff.index", lobby=person.lobby.code))
    intro = _("Only for a person who was entered by mistake and has no records.")
    return form_page(form, intro=intro, **_about(person, _("Withdraw a staff record"), _("Withdraw")))


def _managed(crew_id: str) -> Person:
    person = find_person(ctx(), crew_id)
    ctx().require(Permission.MANAGE_STAFF, person.lobby)
    return person


def _typed(form: Form, *names: str) -> list[Any]:
    return [form[name].data for name in names]


def _page_of(person: Person) -> str:
    return url_for("staff.person", crew_id=person.crew_id)


def _about(person: Person, title: str, submit: str) -> dict[str, Any]:
    return {"person": person, "title": title, "submit": submit, "back": _page_of(person)}
