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
_KINDS = (Territory.GHAT, Territory.AUTOMATIC)


@needs(Permission.MANAGE_STAFF)
def survey() -> ResponseReturnValue:
    lobby = request.args.get("lobby")
    rows = surveying.unsurveyed(ctx(), lobby)
    onward = (
        url_for("imports.guide", lobby=lobby, after="survey")
        if "guide" in request.args
        else url_for(".index")
    )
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
            SelectChoice(one.code, f"{one.name} ({one.code})" if one.name else one.code) for one in stations
        ]
        proposed = [choice for choice, one in zip(choices, stations, strict=True) if not one.on_record]
        has_only_ends = len(stations) - len(proposed) == 2
        ticked = [choice.value for choice in proposed if has_only_ends]
        fields[f"stations-{row.id}"] = CheckboxesField(
            _("Tick the stations that lie on it"), choices=proposed, default=ticked
        )
        for kind in _KINDS:
            for end, label in (
                ("", _("%(kind)s from", kind=kind.label)),
                ("-to", _("%(kind)s to", kind=kind.label)),
            ):
                fields[f"{kind}{end}-{row.id}"] = SelectField(
                    label, choices=[SelectChoice("", _("None of it")), *choices], default=""
                )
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
            )
        except Invalid as refusal:
            raise Invalid(f"{row.name}: {refusal.message}", f"{refusal.field}-{row.id}") from None
