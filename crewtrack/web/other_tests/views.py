from datetime import date
from functools import partial

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.rules.other_tests import USUAL_TESTS, show_test
from crewtrack.services import other_tests
from crewtrack.services.access import Permission
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.staff_names import staff_names
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.other_tests.forms import OtherTestForm
from crewtrack.web.people_lists import BY_PERSON, person_text
from crewtrack.web.picking import picked_person
from crewtrack.web.withdrawing import withdrawal_page

blueprint = Blueprint("other_tests", __name__)


@blueprint.get("/lobbies/<lobby>/tests")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    wanted = request.args.get("test")
    rows = other_tests.lobby_tests(ctx(), found, on)
    page = page_of(
        [row for row in rows if not wanted or row.test.test == wanted],
        {"due": lambda row: row.test.due_date or date.min, "name": BY_PERSON["name"]},
        person_text,
        size=25,
    )
    tests = [(code, show_test(code)) for code in sorted({test.test for _member, test in rows})]
    return render_template("other_tests/index.html", lobby=found, on=on, page=page, tests=tests)


@blueprint.route("/lobbies/<lobby>/tests/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def record(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    form = OtherTestForm(crew_id=request.args.get("crew"), test=request.args.get("test"))
    if form.validate_on_submit():
        with form.saving():
            person = picked_person(found, form.crew_id.data)
            test = form.test.data or ""
            dates = (form.due_date.data, form.tested_on.data)
            added = other_tests.add_test(ctx(), person, test, *dates)
            flash(_("The test is recorded.") if added else _("That was on record already."))
            if added and (note := other_tests.outranking_note(ctx(), person, added)):
                flash(note, "warning")
            return redirect(url_for(".index", lobby=person.lobby.code, q=person.crew_id))
    return form_page(
        form,
        "shared/staff_form_page.html",
        title=_("Record a test"),
        submit=_("Save"),
        back=url_for(".index", lobby=found.code),
        staff=staff_names(ctx(), found),
        offers={"tests": {code: show_test(code) for code in (*USUAL_TESTS, *found.required_tests)}},
    )


@blueprint.route("/crew/<crew_id>/tests/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def withdraw(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    return withdrawal_page(
        person,
        other_tests.find_test(ctx(), person, number).describe(),
        partial(other_tests.withdraw_test, ctx(), person, number),
        url_for(".index", lobby=person.lobby.code),
    )
