from functools import partial

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.road import corrections, person_records
from crewtrack.services.staff.people import find_person
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.records.forms import CorrectDayForm
from crewtrack.web.withdrawing import withdrawal_page

blueprint = Blueprint("records", __name__, url_prefix="/crew/<crew_id>/records/<kind>/<int:number>")


@blueprint.route("/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, Permission.APPROVE)
def withdraw(crew_id: str, kind: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id, formerly=True)
    back = url_for("staff.person", crew_id=crew_id)
    record = person_records.find_record(ctx(), person, kind, number)
    described = person_records.describe_in_full(ctx(), record)
    return withdrawal_page(person, described, partial(corrections.withdraw_record, ctx(), record), back)


@blueprint.route("/correct", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, Permission.APPROVE)
def correct(crew_id: str, kind: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id, formerly=True)
    back = url_for("staff.person", crew_id=crew_id)
    record = person_records.find_dated(ctx(), person, kind, number)
    form = CorrectDayForm(date=record.day)
    if form.validate_on_submit():
        with form.saving(last_trip="date"):
            corrections.correct_day(ctx(), person, record, form.date.data, form.reason.data or "")
            flash(_("The date is corrected."))
            return redirect(back)
    intro = person_records.describe_in_full(ctx(), record)
    return form_page(form, title=_("Correct a date"), submit=_("Save"), intro=intro, person=person, back=back)
