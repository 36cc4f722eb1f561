"""Form fields for the product's own kinds of value."""

import re
from collections.abc import Iterable
from datetime import date, time
from enum import StrEnum
from typing import Any

from wtforms import Field, SelectChoice, SelectField, SelectMultipleField
from wtforms.validators import StopValidation
from wtforms.widgets import CheckboxInput, TextInput

from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.web.days import read_typed_day


class _TypedField(Field):
    """A plain text box, so that the browser's locale has no say in how its value is read."""

    widget = TextInput()
    placeholder = ""
    style = "short"

    def read(self, typed: str) -> object:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        raise NotImplementedError

    def process_formdata(self, valuelist: list[Any]) -> None:
        if valuelist:
            self.data = None  # and stays so if reading fails
            self.data = self.read(valuelist[0].strip()) if valuelist[0].strip() else None

    def pre_validate(self, form: Any) -> None:
        if self.flags.required and self.data is None and not self.process_errors:
            raise StopValidation(_("This cannot be left empty."))

    def _value(self) -> str:
        return str(self.raw_data[0]) if self.raw_data else "" if self.data is None else self.show(self.data)

    def __call__(self, **attributes: Any) -> Any:
        return super().__call__(
            **{"placeholder": self.placeholder, "autocomplete": "off", "class": self.style} | attributes
        )


class DayField(_TypedField):
    placeholder = "DD.MM.YYYY"
    style = "short day"
    data: Any

    def read(self, typed: str) -> date:
        return read_typed_day(typed)

    def show(self, value: date) -> str:
        return show_date(value)


class TimeField(_TypedField):
    placeholder = "HH:MM"
    data: Any

    def read(self, typed: str) -> time:
        match = re.fullmatch(r"(\d{1,2})[:.]?(\d\d)", typed)
        if not match or int(match[1]) > 23 or int(match[2]) > 59:
            raise ValueError(_("'%(typed)s' is not a time. Type it from 00:00 to 23:59.", typed=typed))
        return time(int(match[1]), int(match[2]))

    def show(self, value: time) -> str:
        return f"{value:%H:%M}"


class TermField(SelectField):
    """A choice among an enum's members, shown by their labels."""

    def __init__(self, label: str, terms: Iterable[StrEnum], **options: Any) -> None:
        members: list[Any] = list(terms)
        choices = [SelectChoice(member.value, member.label) for member in members]
        super().__init__(label, choices=choices, coerce=type(members[0]), **options)


class CheckboxesField(SelectMultipleField):
    option_widget = CheckboxInput()
