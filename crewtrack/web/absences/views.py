from collections.abc import Callable
from datetime import date
from functools import partial
from operator import attrgetter

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from crewtrack import clock
from crewtrack.i18n import _, ngettext
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services.access import Permission
from crewtrack.services.desk import absences
from crewtrack.services.desk.bookings import booked_while_absent
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.staff_names import staff_names
from crewtrack.store.models.staff import Person
from crewtrack.web.absences.forms import FIELD_FOR, AbsenceForm, LastDayForm
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text
from crewtrack.web.picking import picked_person
from crewtrack.web.withdrawing import withdrawal_page

blueprint = Blueprint("absences", __name__)

_SORTS: dict[str, Callable[[absences.Away], object]] = {
    "back": lambda away: away.back_on or date.max,
    "first": attrgetter("absence.first_day"),
    "name": BY_PERSON["name"],
}


@blueprint.get("/lobbies/<lobby>/absences")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    today = clock.today()
    kind = request.args.get("kind")
    rows = [
        away
        for away in absences.lobby_absences(ctx(), found)
        if (request.args.get("past") or (away.absence.back_on or today) >= today)
        and (not kind or away.absence.kind == kind)
    ]
    page = page_of(rows, _SORTS, person_text, size=20)
    kinds = [(choice, choice.label) for choice in AbsenceKind]
    returns = absences.returns(ctx(), page.rows)
    return render_template("absences/index.html", lobby=found, page=page, returns=returns, kinds=kinds)


@blueprint.route("/lobbies/<lobby>/absences/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def record(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    form = AbsenceForm(crew_id=request.args.get("crew"), first_day=clock.today())
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            person = picked_person(found, form.crew_id.data)
            added = absences.add_absence(
                ctx(), person, form.kind.data, form.first_day.data, form.last_day.data
            )
            return _saved(
                person, _("The absence is recorded.") if added else _("That was on record already.")
            )
    return form_page(
        form,
        "shared/staff_form_page.html",
        title=_("Record an absence"),
        submit=_("Save"),
        back=url_for(".index", lobby=found.code),
        staff=staff_names(ctx(), found),
    )


@blueprint.route("/crew/<crew_id>/absences/<int:number>/last-day", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def last_day(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    absence = absences.find_absence(ctx(), person, number)
    form = LastDayForm(last_day=absence.last_day)
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            absences.change_last_day(ctx(), person, number, form.last_day.data)
            return _saved(person, _("The absence is recorded."))
    title = _("Change the last day")
    back = url_for(".index", lobby=person.lobby.code)
    return form_page(form, title=title, submit=_("Save"), intro=absence.describe(), person=person, back=back)


@blueprint.route("/crew/<crew_id>/absences/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def withdraw(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    return withdrawal_page(
        person,
        absences.find_absence(ctx(), person, number).describe(),
        partial(absences.withdraw_absence, ctx(), person, number),
        url_for(".index", lobby=person.lobby.code),
    )


def _saved(person: Person, message: str) -> Response:
    """Goes on to the person's own absences, which say what they will owe."""
    flash(message)
    if count := len(booked_while_absent(ctx(), person)):
        warning = ngettext(
            "%(num)s booked run falls in this absence. Cancel it under Bookings.",
            "%(num)s booked runs fall in this absence. Cancel them under Bookings.",
            count,
        )
        flash(warning, "warning")
    return redirect(url_for(".index", lobby=person.lobby.code, q=person.crew_id, past=1, sort="-back"))
