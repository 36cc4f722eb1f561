from dataclasses import replace
from typing import Any

from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField, FileRequired
from markupsafe import Markup
from wtforms import BooleanField, SelectChoice, SelectField, StringField, TextAreaField
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.importing.importer import Order
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.rows.reading import Choices
from crewtrack.importing.summary import Summary
from crewtrack.rules.terms import Duty
from crewtrack.services.files.file_codes import NO_CREDIT
from crewtrack.web.forms import Form


def _kinds() -> list[SelectChoice]:
    return [SelectChoice(kind.name, _(kind.title)) for kind in KINDS.values()]


class UploadForm(Form):
    file = FileField(
        _l("File"),
        [FileRequired(_l("Choose a file."))],
        description=_l("Excel, CSV or a CMS export, just as it is. Nothing is saved until you confirm."),
    )
    kind = SelectField(
        _l("What it holds"), choices=lambda: [SelectChoice("", _("Work it out")), *_kinds()], default=""
    )


class UndoForm(Form):
    reason = TextAreaField(_l("Reason"), [InputRequired()])


class ChoicesForm(Form):
    """`choices_form` adds a field for each column and each unknown code."""

    kind = SelectField(_l("What it holds"), choices=_kinds)
    date_order = SelectField(
        _l("Dates"),
        choices=[
            SelectChoice(DateOrder.UNSTATED, _l("Day first, unless the file shows otherwise")),
            SelectChoice(DateOrder.DAY_FIRST, _l("Day first: 03/04 is 3 April")),
            SelectChoice(DateOrder.MONTH_FIRST, _l("Month first: 03/04 is 4 March")),
        ],
        coerce=DateOrder,
    )
    encoding = StringField(_l("Encoding"), [Optional()])
    opening = BooleanField(_l("Take the working runs on trust, as opening history"))
    update = BooleanField(_l("Correct what is on record where the file differs"))

    def starting(self, prefix: str) -> list[Any]:
        return [field for field in self if field.name.startswith(prefix)]

    @property
    def maps_codes(self) -> bool:
        return any(field.data for field in self.starting("station-") + self.starting("duty-"))

    def order(self, old: Order, summary: Summary) -> Order:
        kind = self.kind.data
        picked = {field.name.removeprefix("column-"): field.data for field in self.starting("column-")}
        changed = {name: one for name, one in picked.items() if one != summary.columns.get(name, "")}
        columns = {**old.choices.columns, **changed} if kind == summary.kind else {}
        choices = Choices(kind, columns, self.date_order.data, (self.encoding.data or "").strip())
        opening = self.opening.data and kind == "trips"
        return replace(old, choices=choices, opening=opening, update=self.update.data)


def choices_form(order: Order, summary: Summary, may_map_duties: bool) -> ChoicesForm:
    fields: dict[str, Any] = {}
    headings = [SelectChoice("", _("Not in the file")), *map(SelectChoice, summary.headings)]
    for column in KINDS[summary.kind].columns if summary.headings else ():
        fields[f"column-{column.name}"] = SelectField(
            _(column.hint),
            choices=headings,
            default=summary.columns.get(column.name, ""),
            description=Markup("<code>{}</code>").format(column.name),
        )
    for place, (typed, nearest) in enumerate(summary.unknown_stations.items()):
        fields[f"station-{place}"] = StringField(
            _("'%(code)s' is the station", code=typed),
            [Optional()],
            description=_("Did you mean %(name)s?", name=nearest) if nearest else "",
            render_kw={"class": "short"},
        )
    duties = [
        SelectChoice("", _("Not known")),
        *(SelectChoice(duty.value, duty.label) for duty in Duty),
        SelectChoice(NO_CREDIT, _("No credit")),
    ]
    for place, code in enumerate(summary.unknown_duties if may_map_duties else ()):
        fields[f"duty-{place}"] = SelectField(
            _("'%(code)s' is the duty", code=code), choices=duties, default=""
        )
    form: ChoicesForm = type(ChoicesForm.__name__, (ChoicesForm,), fields)(
        kind=summary.kind or next(iter(KINDS)),
        date_order=order.choices.date_order,
        encoding=order.choices.encoding,
        opening=order.opening,
        update=order.update,
    )
    return form
