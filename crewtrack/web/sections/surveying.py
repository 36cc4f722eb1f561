"""One page that asks, of each new section, which stations lie on it and where it is ghat or automatic."""

from typing import Any

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice, SelectField

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.terms import Territory
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.network import surveying
from crewtrack.services.transactions import change
from crewtrack.web.current import ctx
from crewtrack.web.fields import CheckboxesField
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs

_AT_A_TIME = 12
_STATIONS_IN_AN_OUTLINE = 4
_KINDS = (Territory.GHAT, Territory.AUTOMATIC)


@needs(Permission.MANAGE_STAFF)
def survey() -> ResponseReturnValue:
    lobby = request.args.get("lobby")
    rows = surveying.unsurveyed(ctx(), lobby)
    onward = url_for("imports.guide", lobby=lobby) if "guide" in request.args else url_for(".index")
    # A section that came in since the page was opened has not been asked about.
    asked = [row for row in rows if request.method != "POST" or str(row.id) in request.form.getlist("asked")]
    drafts = [surveying.draft(ctx(), row) for row in asked[:_AT_A_TIME]]
    if not drafts:
        return redirect(onward)
    form = _form(drafts)
    if form.validate_on_submit():
        with form.saving():
            _confirm_all(ctx(), drafts, form)
            flash(_("Saved."))
            return redirect(request.full_path if len(rows) > len(drafts) else onward)
    return form_page(
        form, "sections/survey.html", drafts=drafts, onward=onward, kinds=_KINDS, size=surveying.MAP_SIZE
    )


def _form(drafts: list[surveying.Draft]) -> Form:
    fields: dict[str, Any] = {}
    for row, stations in drafts:
        choices = [
            SelectChoice(station.code, f"{station.name} ({station.code})" if station.name else station.code)
            for station in stations
        ]
        proposed = [
            choice for choice, station in zip(choices, stations, strict=True) if not station.on_record
        ]
        # A section with more than its ends and one ghat was listed by someone who left the others out.
        is_outline = len(stations) - len(proposed) <= _STATIONS_IN_AN_OUTLINE
        ticked = [choice.value for choice in proposed if is_outline]
        fields[f"stations-{row.id}"] = CheckboxesField(
            _("Tick the stations that lie on it"), choices=proposed, default=ticked
        )
        on_record = surveying.parts_on_record(ctx(), row)
        ends = [SelectChoice("", _("None of it")), *choices]
        for kind in _KINDS:
            start, end = on_record.get(kind, ("", ""))
            from_label = _("%(kind)s from", kind=kind.label)
            to_label = _("%(kind)s to", kind=kind.label)
            fields[f"{kind}-{row.id}"] = SelectField(from_label, choices=ends, default=start)
            fields[f"{kind}-to-{row.id}"] = SelectField(to_label, choices=ends, default=end)
    form: Form = type("SurveyForm", (Form,), fields)()
    return form


@change
def _confirm_all(context: Context, drafts: list[surveying.Draft], form: Form) -> None:
    for row, _stations in drafts:
        ends = {kind: (form[f"{kind}-{row.id}"].data, form[f"{kind}-to-{row.id}"].data) for kind in _KINDS}
        try:
            surveying.confirm(
                context,
                row,
                form[f"stations-{row.id}"].data,
                {kind: pair for kind, pair in ends.items() if any(pair)},
                replacing=surveying.parts_on_record(context, row),
            )
        except Invalid as refusal:
            raise Invalid(f"{row.name}: {refusal.message}", f"{refusal.field}-{row.id}") from None
