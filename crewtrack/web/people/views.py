"""The pages that add, correct, transfer and retire staff."""

from functools import partial
from typing import Any

from flask import Blueprint, abort, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.staff import staff_records, transfers
from crewtrack.services.staff.contacts import contacts_of, set_contacts
from crewtrack.services.staff.lobbies import find_lobby, lobby_codes
from crewtrack.services.staff.people import find_person, may_see
from crewtrack.services.staff.postings import transfers_of
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.editing import as_choices, report_saved
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.people import forms
from crewtrack.web.withdrawing import withdrawal_page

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
    title = _("Add a person to lobby %(lobby)s", lobby=code)
    back = url_for("staff.index", lobby=code)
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
            report_saved(staff_records.amend_person(ctx(), person, *typed, roster_from=form.roster_from.data))
            return redirect(_page_of(person))
    service = {"transfers": transfers_of(ctx(), person), "leavings": transfers.leavings_of(ctx(), person)}
    title = _("Details and roster") if form.has_roster else _("Details")
    return form_page(form, "people/edit.html", **service, **_about(person, title, _("Save")))


@blueprint.route("/crew/<crew_id>/contacts", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def contacts(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form = forms.ContactsForm(data=contacts_of(ctx(), person))
    if form.validate_on_submit():
        with form.saving():
            report_saved(set_contacts(ctx(), person, {kind: form[kind].data for kind in ContactKind}))
            return redirect(_page_of(person))
    intro = _("Only the person, their supervisors and admins see these. The institute sees the PF number.")
    return form_page(form, intro=intro, **_about(person, _("Contact details"), _("Save")))


@blueprint.route("/crew/<crew_id>/transfer", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def transfer(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    left = person.lobby.code
    other_lobbies = [code for code in lobby_codes(ctx()) if code != left]
    if not other_lobbies:
        return _transfer_out(person)
    form = forms.TransferForm(version=person.version, date=clock.today())
    form.lobby.choices = as_choices(["", *other_lobbies])
    if form.validate_on_submit():
        with form.saving():
            lobby, new_id, day, reason, version = _typed(
                form, "lobby", "crew_id", "date", "reason", "version"
            )
            transfers.transfer(ctx(), person, lobby, new_id, day, (), reason, version)
            flash(
                _("Transferred to lobby %(lobby)s as %(crew_id)s.", lobby=lobby, crew_id=person.last_crew_id)
            )
            in_sight = may_see(ctx(), person)
            return redirect(_page_of(person) if in_sight else url_for("staff.index", lobby=left))
    intro = _(
        "Their records go with them, and files that use the old crew ID still find them. "
        "The day may lie ahead. Earlier days stay with this lobby."
    )
    if _works_roads(person):
        intro += " " + _("They will be rostered on all of the new lobby's sections.")
    about = _about(person, _("Transfer"), _("Transfer"))
    return form_page(form, "people/transfer.html", intro=intro, **about)


@blueprint.route("/crew/<crew_id>/transfer/out", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def transfer_out(crew_id: str) -> ResponseReturnValue:
    return _transfer_out(_managed(crew_id))


def _transfer_out(person: Person) -> ResponseReturnValue:
    """The page for a transfer to a lobby that this installation does not keep."""
    form = forms.TransferOutForm(version=person.version, date=clock.today())
    if form.validate_on_submit():
        with form.saving(retired_on="date"):
            transfers.transfer_out(ctx(), person, *_typed(form, "lobby", "date", "reason", "version"))
            flash(_("Transferred to %(lobby)s.", lobby=person.left_for))
            _warn_of_later_run(person)
            return redirect(_page_of(person))
    intro = _(
        "From their first day in the new lobby, they are on none of your lists. Their records stay here, "
        "and count again if they come back."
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
            _warn_of_later_run(person)
            return redirect(_page_of(person))
    intro = _("After that day they are on no list. Their records stay.")
    return form_page(form, intro=intro, **_about(person, _("Retirement"), _("Save")))


@blueprint.route("/crew/<crew_id>/re-engage", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def re_engage(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    form = forms.ReEngageForm(version=person.version, date=clock.today())
    if form.validate_on_submit():
        with form.saving():
            transfers.re_engage(ctx(), person, *_typed(form, "date", "reason", "version"))
            report_saved(True)
            return redirect(_page_of(person))
    intro = _("The days between stay out of service.")
    if _works_roads(person):
        intro += " " + _("Any road that lapsed meanwhile must be learnt again.")
    title = _("Transfer back") if person.left_for else _("Re-engagement")
    return form_page(form, intro=intro, **_about(person, title, _("Save")))


@blueprint.route("/crew/<crew_id>/transfer/take-back", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def take_back_transfer(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    if person.left_for:
        described = _("Transfer to %(lobby)s", lobby=person.left_for)
        take_back = partial(transfers.take_back_transfer_out, ctx(), person)
        return withdrawal_page(person, described, take_back, _page_of(person))
    (last,) = transfers_of(ctx(), person)[-1:] or abort(404)
    described = _(
        "Transfer from lobby %(old)s to %(new)s on %(day)s",
        old=last.from_lobby,
        new=last.to_lobby,
        day=show_date(last.left.day),
    )
    back = url_for("staff.index", lobby=person.lobby.code)
    return withdrawal_page(person, described, partial(transfers.take_back_transfer, ctx(), person), back)


@blueprint.route("/crew/<crew_id>/re-engage/take-back", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def take_back_re_engagement(crew_id: str) -> ResponseReturnValue:
    person = _managed(crew_id)
    (last,) = transfers.leavings_of(ctx(), person)[-1:] or abort(404)
    described = _("Re-engagement from %(day)s", day=show_date(last.back_on))
    return withdrawal_page(
        person, described, partial(transfers.take_back_re_engagement, ctx(), last), _page_of(person)
    )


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


def _works_roads(person: Person) -> bool:
    return person.grade.is_running and not is_institute_alone(ctx())


def _warn_of_later_run(person: Person) -> None:
    if day := transfers.run_outside_service(ctx(), person):
        flash(_("They made a run on %(day)s, after that. Check the date.", day=show_date(day)), "warning")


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
