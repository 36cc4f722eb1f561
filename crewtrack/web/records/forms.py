from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired

from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class WithdrawForm(Form):
    reason = StringField(_l("Reason for withdrawing it"), [InputRequired()])


class CorrectDayForm(Form):
    date = DayField(_l("The right date"), [InputRequired()])
    reason = StringField(_l("Reason for the correction"), [InputRequired()])
