import re
from typing import Any

from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField, FileRequired
from wtforms import BooleanField, FloatField, FormField, IntegerField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, Optional, ValidationError
from wtforms.widgets import HiddenInput

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import RESULTS, PlaceState
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services.courses.places import CourseDetails, CourseEdit
from crewtrack.services.courses.results import Marked
from crewtrack.web.certificates.forms import FOR_PROMOTION, grade_tested_field, password_again
from crewtrack.web.days import read_typed_day
from crewtrack.web.editing import EditForm, ListField, reason_field
from crewtrack.web.fields import CheckboxesField, DayField
from crewtrack.web.forms import Form, Row, Rows


class SeatsForm(Form):
    seats = IntegerField(_l("Seats"), [InputRequired()], render_kw={"class": "short"})


class _DaysField(ListField):
    """Several dates in one box."""

    def process_formdata(self, valuelist: list[Any]) -> None:
        super().process_formdata(valuelist)
        self.data = [read_typed_day(typed) for typed in self.data]

    def _value(self) -> str:
        return str(self.raw_data[0]) if self.raw_data else " ".join(map(show_date, self.data or ()))


class _CourseFields(Form):
    name = StringField(_l("Name"), [InputRequired()])
    first_day = DayField(_l("First day"), [InputRequired()])
    last_day = DayField(_l("Last day"), [InputRequired()])
    seats = IntegerField(_l("Seats"), [InputRequired()], render_kw={"class": "short"})
    venue = StringField(_l("Venue"), [Optional()], description=_l("For the call letters."))
    reporting_time = StringField(_l("Reporting time"), [Optional()], render_kw={"class": "short"})
    reference = StringField(
        _l("Reference"),
        [Optional()],
        description=_l("Your file number. Each call letter adds its own number."),
    )
    holidays = _DaysField(
        _l("Holidays"), description=_l("Dates with no teaching. Attendance does not count them.")
    )
    on_sundays = BooleanField(_l("There is teaching on Sundays too"))
    shares = StringField(
        _l("Each lobby's share"), [Optional()], description=_l("As a guide only, such as BPL 6, ET 4.")
    )
    grades = CheckboxesField(
        _l("Grades"),
        choices=lambda: [SelectChoice(grade.value, grade.label) for grade in Grade],
        description=_l("With none ticked, it is for any grade."),
    )

    def wanted(self) -> CourseEdit:
        details = CourseDetails(
            self.venue.data or "",
            self.reporting_time.data or "",
            self.reference.data or "",
            self.on_sundays.data,
            self.holidays.data,
        )
        return CourseEdit(
            self.name.data or "",
            self.first_day.data,
            self.last_day.data,
            self.seats.data or 0,
            details,
            [Grade(code) for code in self.grades.data or ()],
            self._shares_by_lobby(),
        )

    def _shares_by_lobby(self) -> dict[str, int]:
        parts = [
            re.fullmatch(r"\s*(\S+?)[\s:=]+(\d{1,3})\s*", part)
            for part in re.split("[,;]", self.shares.data or "")
            if part.strip()
        ]
        if not all(parts):
            raise Invalid(_("As a guide only, such as BPL 6, ET 4."), "shares")
        return {part[1]: int(part[2]) for part in parts if part}


class CourseForm(_CourseFields):
    renews = StringField(
        _l("Renews the test"),
        [Optional()],
        description=_l("Such as REFT or ASIG. Leave it empty for the competency certificate."),
    )


class EditCourseForm(_CourseFields, EditForm):
    reason = reason_field(description=_l("If the days move, everyone with a place is told this."))


class NominateForm(Form):
    crew_id = StringField(_l("Someone else: crew ID"), [Optional()], render_kw={"class": "short"})


def _result_choices() -> list[SelectChoice]:
    return [SelectChoice(result.value, result.label) for result in RESULTS]


def _valid_until_field() -> DayField:
    description = _l("Needed for another test. A certificate gets its full validity without it.")
    return DayField(_l("Valid until"), [Optional()], description=description)


def _marks_field() -> FloatField:
    return FloatField(_l("Marks"), [Optional()], render_kw={"inputmode": "decimal"})


def marked_in(fields: Any) -> Marked:
    """The result that a row of the results form, or the correction form, was filled in with."""
    result = PlaceState(fields.result.data)
    return Marked(result, fields.days_attended.data, fields.marks.data, fields.remark.data or "")


class ResultOfPlace(Row):
    place = IntegerField(widget=HiddenInput())
    result = SelectField(_l("Result"), choices=lambda: [SelectChoice("", "–"), *_result_choices()])
    days_attended = IntegerField(_l("Days attended"), [Optional()])
    marks = _marks_field()
    remark = StringField(_l("Remark"))


class ResultsForm(Form):
    places = Rows(FormField(ResultOfPlace))
    attended_all = BooleanField(_l("Where the days are left empty, the person attended every teaching day"))
    tested_on = DayField(_l("Date of the test"), [InputRequired()])
    valid_until = _valid_until_field()
    tested_for = grade_tested_field(FOR_PROMOTION)
    password = password_again()

    def validate_attended_all(self, field: BooleanField) -> None:
        """Attendance is never assumed: the signer gives it, or says that it was full."""
        lacking = [
            row.days_attended
            for row in self.places
            if row.result.data in (PlaceState.PASSED, PlaceState.FAILED) and row.days_attended.data is None
        ]
        if lacking and not field.data:
            for days in lacking:
                days.errors = days.errors or [_("Give the days attended.")]
            raise ValidationError(_("Give the days attended in each row, or tick this."))


class CorrectResultForm(Form):
    result = SelectField(_l("Result"), choices=_result_choices)
    days_attended = IntegerField(_l("Days attended"), [InputRequired()], render_kw={"class": "short"})
    marks = _marks_field()
    remark = StringField(_l("Remark"), [Optional()])
    tested_on = DayField(_l("Date of the test"), [InputRequired()])
    valid_until = _valid_until_field()
    reason = reason_field()
    password = password_again()


class SheetForm(Form):
    sheet = FileField(
        _l("Or fill the form from a sheet"),
        [FileRequired(_l("Choose a file."))],
        description=_l(
            "It needs a crew ID and a result in each row; days attended, marks and a remark may follow."
        ),
    )
