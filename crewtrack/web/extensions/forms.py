from flask_babel import lazy_gettext as _l
from wtforms import RadioField, SelectChoice, TextAreaField
from wtforms.validators import InputRequired

from crewtrack.web.certificates.forms import password_again
from crewtrack.web.editing import reason_field
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class RequestForm(Form):
    reason = TextAreaField(
        _l("Exceptional reason"),
        [InputRequired()],
        description=_l("For example, which refresher course had no place."),
        render_kw={"rows": 3},
    )
    password = password_again()


class EndorseForm(Form):
    finding = RadioField(
        _l("Your finding"),
        [InputRequired()],
        choices=[
            SelectChoice("satisfactory", _l("Satisfactory: I recommend the extension")),
            SelectChoice("unsatisfactory", _l("Unsatisfactory: this ends the request")),
        ],
    )
    examined_on = DayField(_l("Date of examination"), [InputRequired()])
    remark = TextAreaField(
        _l("Remark"),
        description=_l("Needed if unsatisfactory. Otherwise it is printed on the certificate."),
        render_kw={"rows": 2},
    )
    password = password_again()


class CountersignForm(Form):
    valid_until = DayField(_l("Extend until"), [InputRequired()])
    password = password_again()


class CorrectionForm(Form):
    valid_until = DayField(_l("Extend until"), [InputRequired()])
    reason = reason_field(description=_l("It is printed on the certificate."))
    password = password_again()
