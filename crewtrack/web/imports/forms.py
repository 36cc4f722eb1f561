from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField, FileRequired
from markupsafe import Markup
from wtforms import BooleanField, SelectChoice, SelectField, StringField, TextAreaField
from wtforms.validators import InputRequired, Length, Optional

from crewtrack.i18n import _
from crewtrack.importing.importer import Order
from crewtrack.importing.rows.choices import RegisterDates
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.summary import Summary
from crewtrack.importing.workbook import TITLES, WORKBOOK
from crewtrack.rules.terms import Duty, Term
from crewtrack.services.files.file_codes import NO_CREDIT, WordMeaning
from crewtrack.web.forms import Form


def _kinds() -> list[SelectChoice]:
    return [SelectChoice(name, _(title)) for name, title in TITLES.items()]


class UploadForm(Form):
    file = FileField(
        _l("File"),
        [FileRequired(_l("Choose a file."))],
        description=_l("Excel, CSV or a CMS export, just as it is. Nothing is saved until you confirm."),
    )
    kind = SelectField(
        _l("What it holds"), choices=lambda: [SelectChoice("", _("Work it out")), *_kinds()], default=""
    )


class LobbyForm(Form):
    code = StringField(
        _l("Code of the lobby"),
        [InputRequired()],
        description=_l("Such as BPL."),
        render_kw={"class": "short"},
    )
    name = StringField(_l("Name"), [Optional()])


class TypedSectionsForm(Form):
    ends = TextAreaField(
        _l("Or type the sections"),
        [InputRequired()],
        description=_l("One on each line, by its two ends: BPL-ET."),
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
    lobby = SelectField(_l("Lobby, for rows that name none"), default="")
    register_dates = SelectField(
        _l("The register's dates are"),
        choices=lambda: [
            SelectChoice("", _("Last trips, unless they look like due dates")),
            *_terms(RegisterDates),
        ],
        default="",
    )
    opening = BooleanField(_l("Take the working runs on trust, as opening history"))
    update = BooleanField(_l("Correct what is on record where the file differs"))

    def starting(self, *prefixes: str) -> list[Any]:
        return [field for field in self if field.name.startswith(prefixes)]

    @property
    def maps_codes(self) -> bool:
        return any(field.data for field in self.starting("station-", "inside-", "duty-"))

    def order(self, old: Order, summary: Summary) -> Order:
        kind = self.kind.data
        picked = {field.name.removeprefix("column-"): field.data for field in self.starting("column-")}
        changed = {name: one for name, one in picked.items() if one != summary.columns.get(name, "")}
        columns = {**old.choices.columns, **changed} if kind == summary.kind else {}
        asked = zip(summary.words.items(), self.starting("word-"), strict=True)
        words = {key: field.data for (key, (_word, meaning)), field in asked if field.data != meaning}
        written = {cell["key"]: cell["text"] for cell in summary.wrong_cells}
        typed = {
            field.name.removeprefix("cell-"): field.data or ""
            for field in self.starting("cell-")
            if field.raw_data
        }
        choices = replace(
            old.choices,
            kind=kind,
            columns=columns,
            date_order=self.date_order.data,
            encoding=(self.encoding.data or "").strip(),
            lobby=self.lobby.data,
            register_dates=self.register_dates.data,
            words={**old.choices.words, **words},
            cells={**old.choices.cells, **{key: text for key, text in typed.items() if text != written[key]}},
        )
        opening = self.opening.data and kind in ("trips", WORKBOOK)
        return replace(
            old,
            choices=choices,
            opening=opening,
            update=self.update.data,
            or_workbook=old.or_workbook and kind == summary.kind,
        )


def choices_form(
    order: Order, summary: Summary, may_map_duties: bool, lobbies: Sequence[str] = ()
) -> ChoicesForm:
    fields = _corrections(summary)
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
        gaps = enumerate(summary.station_gaps.get(typed, ()))
        fields[f"inside-{place}"] = SelectField(
            _("Or add '%(code)s' as a new station", code=typed),
            choices=[SelectChoice("", _("No")), *(SelectChoice(str(at), _between(*gap)) for at, gap in gaps)],
            default="",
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
        lobby=order.choices.lobby,
        register_dates=order.choices.register_dates,
    )
    form.lobby.choices = [SelectChoice("", _("None")), *map(SelectChoice, lobbies)]
    return form


def _corrections(summary: Summary) -> dict[str, Any]:
    """A box for each wrong cell, and one question for each word that stands for a date."""
    fields: dict[str, Any] = {
        f"cell-{cell['key']}": StringField(cell["place"], [Length(max=4000)], default=cell["text"])
        for cell in summary.wrong_cells
        if cell["key"]
    }
    for place, (word, meaning) in enumerate(summary.words.values()):
        choices = _terms(WordMeaning) + (
            [] if meaning else [SelectChoice("", _("A slip: I shall type the dates"))]
        )
        label = _("'%(text)s' means", text=word)
        fields[f"word-{place}"] = SelectField(
            label, choices=choices, default=meaning or WordMeaning.NOT_KNOWN.value
        )
    return fields


def _terms(terms: Iterable[Term]) -> list[SelectChoice]:
    return [SelectChoice(term.value, term.label) for term in terms]


def _between(section: str, start: str, end: str) -> str:
    return _("On %(section)s, between %(a)s and %(b)s", section=section, a=start, b=end)
