"""The page that records a promotion or an officiating spell."""

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from wtforms import BooleanField
from wtforms.validators import InputRequired, Optional

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.road.promotions import promote, promotions_of
from crewtrack.services.staff.people import find_person
from crewtrack.web.current import ctx
from crewtrack.web.editing import PreviewedForm
from crewtrack.web.fields import DayField, TermField
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs

blueprint = Blueprint("promotions", __name__)


class PromotionForm(PreviewedForm):
    from_grade = TermField(_l("Grade before"), Grade)
    to_grade = TermField(_l("New grade"), Grade)
    date = DayField(_l("First day in the new grade"), [InputRequired()])
    officiating = BooleanField(_l("Officiating"))
    until = DayField(_l("Last day of officiating"), [Optional()], description=_l("If it is known."))


@blueprint.route("/crew/<crew_id>/promotions/new", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def record(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    back = url_for("staff.person", crew_id=crew_id)
    ctx().require(Permission.MANAGE_STAFF, person.lobby)
    spell = next((row for row in promotions_of(ctx(), person)[-1:] if row.officiating), None)
    form = PromotionForm(
        from_grade=person.grade, to_grade=spell.from_grade if spell else person.grade, date=clock.today()
    )
    if form.validate_on_submit():
        with form.saving():
            typed = [form.data[key] for key in ("date", "from_grade", "to_grade", "officiating", "until")]
            if form.save_if_seen(lambda: promote(ctx(), person, *typed), person):
                flash(_("The change of grade is recorded."))
                return redirect(back)
    title = _("Promotion or officiating")
    return form_page(
        form,
        "promotions/record.html",
        title=title,
        person=person,
        spell=spell,
        resets_later=_resets_later(form),
        back=back,
    )


def _resets_later(form: PromotionForm) -> bool:
    """Whether the change is still to come and will reset the roads. The preview shows only today."""
    day = form.date.data
    if form.consequences is None or day is None or day <= clock.today():
        return False
    return ctx().book.edition_on(day).resets(form.from_grade.data, form.to_grade.data)
