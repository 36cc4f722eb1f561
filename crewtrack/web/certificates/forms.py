from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField
from wtforms import (
    BooleanField,
    IntegerField,
    PasswordField,
    SelectChoice,
    SelectField,
    StringField,
    TextAreaField,
)
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.rules.certificates.validity import STATION_MASTER_GRADES
from crewtrack.rules.grades import Grade
from crewtrack.web.editing import EditForm, reason_field
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


def password_again() -> PasswordField:
    return PasswordField(
        _l("Your password"),
        [InputRequired()],
        description=_l("This is your signature. Your name and designation are recorded with it."),
        render_kw={"autocomplete": "off"},
    )


def grade_tested_field(description: str = "") -> SelectField:
    """A station master's grade that a helper or cabin master was tested for, or None."""
    return SelectField(
        _l("Grade that the test was for"),
        [Optional()],
        description=description,
        coerce=lambda code: Grade(code) if code else None,
        choices=lambda: [
            SelectChoice("", _("Their grade on the day of the test")),
            *(SelectChoice(grade.value, grade.label) for grade in STATION_MASTER_GRADES),
        ],
    )


FOR_PROMOTION = _l("Only for multi-tasking staff and cabin masters who were tested for a promotion.")


class IssueForm(Form):
    tested_on = DayField(_l("Date of test"), [InputRequired()])
    valid_until = DayField(
        _l("Valid until"), [Optional()], description=_l("Leave it empty for the scheme's full validity.")
    )
    tested_for = grade_tested_field(FOR_PROMOTION)
    password = password_again()


class ReasonForm(Form):
    reason = TextAreaField(_l("Reason"), [InputRequired()], render_kw={"rows": 3})


class SignedReasonForm(ReasonForm):
    password = password_again()


class GradeForm(Form):
    tested_for = grade_tested_field()
    reason = reason_field()
    password = password_again()


class ApprovalForm(Form):
    password = password_again()


class NextNumberForm(Form):
    serial = IntegerField(_l("Next number"), [InputRequired()], render_kw={"class": "short"})
    reason = reason_field()


class PaperForm(Form):
    number = StringField(_l("Certificate number"), [InputRequired()])
    tested_on = DayField(_l("Date of test"), [InputRequired()])
    valid_until = DayField(
        _l("Valid until"), [Optional()], description=_l("The last valid day as first issued.")
    )
    issued_by = StringField(_l("Issued by"), [Optional()])
    extended_on = DayField(
        _l("Extended on"), [Optional()], description=_l("The day an extension was countersigned.")
    )
    extended_until = DayField(_l("Extended until"), [Optional()])


class LetterheadForm(Form):
    name = StringField(_l("Name of the institute"), [Optional()])
    name_in_hindi = StringField(_l("Name of the institute in Hindi"), [Optional()], render_kw={"lang": "hi"})
    logo = FileField(
        _l("Logo"),
        [Optional()],
        description=_l("A PNG or JPEG picture."),
        render_kw={"accept": ".png,.jpg,.jpeg"},
    )


class SettingsForm(LetterheadForm, EditForm):
    remove_logo = BooleanField(_l("Remove the present logo"))
    base_url = StringField(
        _l("Address in QR codes"),
        [Optional()],
        description=_l("The address at which a phone reaches crewtrack, such as https://crew.example.org."),
    )
    least_attendance = IntegerField(_l("Least attendance for a pass, per cent"), [Optional()])
    window_days = IntegerField(
        _l("Days before expiry from which an extension can be asked for"),
        [InputRequired()],
        render_kw={"class": "short"},
    )


class CheckForm(Form):
    number = StringField(_l("Certificate number"))
    code = StringField(_l("Check code"), render_kw={"autocomplete": "off"})
    file = FileField(_l("Or the certificate's PDF"))


class SealForm(Form):
    key_file = FileField(_l("PKCS#12 file"), description=_l("Without a file, a new key is made."))
    key_password = PasswordField(_l("The file's password"))
    is_sure = BooleanField(
        _l("Yes, replace the key. Certificates drawn from now on will have a different seal."),
        [InputRequired(_l("Tick this to replace the key."))],
    )
