from collections.abc import Sequence
from datetime import date

from flask_babel import lazy_gettext as _l
from wtforms import IntegerField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.rules.network import Section
from crewtrack.web.editing import PreviewedForm, reason_field
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form
from crewtrack.web.roads import RoadForm


class _TripsForm(RoadForm):
    trips = IntegerField(_l("Extra trips"), [InputRequired()], default=1, render_kw={"class": "short"})


class ExtraTripsForm(_TripsForm):
    reason = reason_field()


class PaperOrderForm(_TripsForm):
    approved_by = StringField(_l("Branch officer who signed it"), [InputRequired()])
    date = DayField(_l("Date of the order"), [InputRequired()])


class DecisionForm(Form):
    remark = StringField(_l("Remark"), description=_l("Needed unless you approve."))


class OpeningForm(PreviewedForm):
    """The form for opening entries. `opening_form` makes it, with a date for each section."""

    sections: dict[str, Section]

    def last_trips(self) -> dict[Section, date]:
        return {section: self[key].data for key, section in self.sections.items() if self[key].data}


def opening_form(sections: Sequence[Section], *, is_closed: bool) -> OpeningForm:
    # Named by section, not by position, in case the roster changes while the form is open.
    keyed = {f"last_trip_{section.name.encode().hex()}": section for section in sections}
    fields: dict[str, object] = {key: DayField(section.name, [Optional()]) for key, section in keyed.items()}
    if is_closed:
        fields["reason"] = reason_field(description=_l("Such as the lobby and register that it comes from."))
    form: OpeningForm = type("OpeningForm", (OpeningForm,), {"sections": keyed, **fields})()
    return form
