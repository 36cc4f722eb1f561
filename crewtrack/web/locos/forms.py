from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.store.models.locos import LocoRow
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form

# What the services call each field.
FIELD_FOR = {"from": "first_day", "until": "last_day"}


class LocoForm(Form):
    loco = StringField(
        _l("Loco type"),
        [InputRequired()],
        description=_l("One loco type, such as WAG-9."),
        render_kw={"list": "locos", "autocomplete": "off"},
    )
    first_day = DayField(_l("Passed from"), [InputRequired()])
    last_day = DayField(_l("Last day"), [Optional()], description=_l("The last valid day, if there is one."))

    def as_row(self) -> LocoRow:
        return LocoRow(loco=self.loco.data, first_day=self.first_day.data, last_day=self.last_day.data)


class CorrectLocoForm(LocoForm):
    reason = StringField(_l("Reason for the correction"), [InputRequired()])
