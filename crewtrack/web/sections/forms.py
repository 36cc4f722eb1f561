from typing import Any

from flask import request
from flask_babel import lazy_gettext as _l
from wtforms import FieldList, FloatField, FormField, SelectField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.rules.terms import Territory
from crewtrack.services.network.stops import Stop, StopRefused
from crewtrack.web.editing import EditForm, ListField, PreviewedForm, reason_field
from crewtrack.web.fields import CheckboxesField, TermField
from crewtrack.web.forms import Row

_ROWS_AT_A_TIME = 6


class KilometreField(FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            _l("Km"), [Optional()], render_kw={"inputmode": "decimal", "class": "short"}, **options
        )

    def process_formdata(self, valuelist: list[Any]) -> None:
        try:
            super().process_formdata(valuelist)
        except ValueError:
            raise ValueError(_("That cannot be a kilometre. Check the number.")) from None

    def _value(self) -> str:
        return str(self.raw_data[0]) if self.raw_data else "" if self.data is None else f"{self.data:.10g}"


class StopForm(Row):
    station = StringField(_l("Station code"))
    # A form's own `name` would be hidden by that of the field that encloses it.
    place = StringField(_l("Name"))
    km = KilometreField()
    territory = TermField(_l("Kind of stretch to the next"), Territory, default=Territory.PLAIN)
    extra_lines = ListField(_l("Further lines"))


class SectionForm(PreviewedForm):
    section = StringField(_l("Name of the section"), [InputRequired()], description=_l("Such as BPL-ET."))
    lobbies = CheckboxesField(_l("Lobbies that work it"))
    stops = FieldList(FormField(StopForm))

    def show(self, stops: list[Stop]) -> None:
        for code, name, km, territory, lines, _aliases in stops:
            place = "" if name == code else name
            self.stops.append_entry(
                {"station": code, "place": place, "km": km, "territory": territory, "extra_lines": lines}
            )
        self._add_rows(0 if stops else _ROWS_AT_A_TIME)

    def rearrange(self) -> bool:
        """Adds rows if a button asked for them.

        Returns True if so, because the form is then not to be saved.
        """
        if "more" in request.form:
            self._add_rows(_ROWS_AT_A_TIME)
        elif (above := request.form.get("insert", type=int)) is not None:
            self._insert_row(above)
        else:
            return False
        return True

    def typed_stops(self) -> list[Stop]:
        return [
            Stop(
                row.station.data, row.place.data or "", row.km.data, row.territory.data, row.extra_lines.data
            )
            for row in self._filled()
        ]

    def point_at(self, refusal: StopRefused) -> None:
        rows = self._filled() or [entry.form for entry in self.stops]
        self.form_errors.append(refusal.message)
        for row in rows[refusal.position : refusal.position + 1]:
            name = "place" if refusal.field == "name" else refusal.field or ""
            row[name if name in row else "station"].errors = [refusal.message]

    def _filled(self) -> list[Any]:
        """The rows that have anything typed in them.

        One with no station code is kept, so that it is refused and not lost.
        """
        rows = (entry.form for entry in self.stops)
        return [
            row
            for row in rows
            if f"{row.station.data or ''}{row.place.data or ''}".strip() or row.km.data is not None
        ]

    def _add_rows(self, count: int) -> None:
        for _row in range(count):
            self.stops.append_entry()

    def _insert_row(self, above: int) -> None:
        typed = [(entry.form.data, entry.form.km.raw_data) for entry in self.stops]
        if not 0 <= above < len(typed):
            return
        # Both parts of a divided stretch start out like the whole.
        track = {key: typed[above - 1][0][key] for key in ("territory", "extra_lines")} if above else {}
        typed.insert(above, (track, None))
        self.stops.entries = []
        self.stops.last_index = -1
        for values, km in typed:
            self.stops.append_entry(values).form.km.raw_data = km


class CorrectSectionForm(SectionForm, EditForm):
    reason = reason_field()


class AddStationForm(EditForm):
    after = SelectField(_l("It lies between"))
    station = StringField(_l("Station code"), [InputRequired()])
    name = StringField(_l("Name"), [Optional()])
    km = KilometreField()


class WithdrawSectionForm(EditForm):
    reason = reason_field()
