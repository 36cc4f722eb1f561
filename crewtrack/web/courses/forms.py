import re

from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField, FileRequired
from wtforms import FormField, IntegerField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, Optional
from wtforms.widgets import HiddenInput

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import RESULTS
from crewtrack.rules.grades import Grade
from crewtrack.web.certificates.forms import password_again
from crewtrack.web.fields import CheckboxesField, DayField
from crewtrack.web.forms import Form, Row, Rows


class SeatsForm(Form):
    seats = IntegerField(_l("Seats"), [InputRequired()], render_kw={"class": "short"})


class CourseForm(Form):
    name = StringField(_l("Name"), [InputRequired()])
    first_day = DayField(_l("First day"), [InputRequired()])
    last_day = DayField(_l("Last day"), [InputRequired()])
    seats = IntegerField(_l("Seats"), [InputRequired()], render_kw={"class": "short"})
    shares = StringField(
        _l("Each lobby's share"), [Optional()], description=_l("As a guide only, such as BPL 6, ET 4.")
    )
    renews = StringField(
        _l("Renews the test"),
        [Optional()],
        description=_l("Such as REFT or ASIG. Leave it empty for the competency certificate."),
    )
    grades = CheckboxesField(
        _l("Grades"),
        choices=lambda: [SelectChoice(grade.value, grade.label) for grade in Grade],
        description=_l("With none ticked, it is for any grade."),
    )

    def shares_by_lobby(self) -> dict[str, int]:
        parts = [
            re.fullmatch(r"\s*(\S+?)[\s:=]+(\d{1,3})\s*", part)
            for part in re.split("[,;]", self.shares.data or "")
            if part.strip()
        ]
        if not all(parts):
            raise Invalid(_("As a guide only, such as BPL 6, ET 4."), "shares")
        return {part[1]: int(part[2]) for part in parts if part}


class NominateForm(Form):
    crew_id = StringField(_l("Someone else: crew ID"), [Optional()], render_kw={"class": "short"})


class ResultOfPlace(Row):
    place = IntegerField(widget=HiddenInput())
    result = SelectField(
        _l("Result"),
        choices=lambda: [SelectChoice("", "–"), *(SelectChoice(one.value, one.label) for one in RESULTS)],
    )
    days_attended = IntegerField(_l("Days attended"), [Optional()])
    marks = IntegerField(_l("Marks"), [Optional()])
    remark = StringField(_l("Remark"))


class ResultsForm(Form):
    places = Rows(FormField(ResultOfPlace))
    tested_on = DayField(_l("Date of the test"), [InputRequired()])
    valid_until = DayField(
        _l("Valid until"),
        [Optional()],
        description=_l("Needed for another test. A certificate gets its full validity without it."),
    )
    password = password_again()


class SheetForm(Form):
    sheet = FileField(
        _l("Or fill the form from a sheet"),
        [FileRequired(_l("Choose a file."))],
        description=_l(
            "It needs a crew ID and a result in each row; days attended, marks and a remark may follow."
        ),
    )
