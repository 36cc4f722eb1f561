from collections.abc import Collection, Sequence

from flask_babel import lazy_gettext as _l
from wtforms import BooleanField, IntegerField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, NumberRange, Optional

from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import from_minute
from crewtrack.rules.trains._groups import Group
from crewtrack.rules.trains.cover import Cover
from crewtrack.rules.trains.travel import Limits
from crewtrack.services.audit.labels import LABELS
from crewtrack.services.trains.plans import USUAL_DAYS
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class PlanForm(Form):
    first_day = DayField(_l("Starting on"), [InputRequired()])
    days = IntegerField(_l("Days"), [InputRequired()], default=USUAL_DAYS)


def _number(name: str, description: object = "") -> IntegerField:
    return IntegerField(_l(LABELS[name]), [InputRequired()], description=description)  # type: ignore[arg-type]


def _group_limit(name: str) -> IntegerField:
    checks = [Optional(), NumberRange(1, 999, _l("Give a number from 1 to 999, or leave it empty."))]
    return IntegerField(_l(LABELS[name]), checks, description=_l("Empty for a fifth of the group."))


class LimitsForm(Form):
    """How many of each group may be away on one date."""

    most_pilots_away = _group_limit("most_pilots_away")
    most_assistants_away = _group_limit("most_assistants_away")
    most_managers_away = _group_limit("most_managers_away")

    @staticmethod
    def values_of(limits: Limits) -> dict[str, int | None]:
        """The settings as the form shows them: a group with no limit of its own is left empty."""
        return limits._asdict() | {group.setting: getattr(limits, group.setting) or None for group in Group}

    def applied_to(self, limits: Limits) -> Limits:
        """Those settings, changed in the fields that were sent."""
        sent = (name for name in Limits._fields if name in self and self[name].raw_data)
        return limits._replace(**{name: self[name].data or 0 for name in sent})


class TravelForm(LimitsForm):
    most_away = _number("most_away", _l("For all groups together. 0 for no such limit."))
    station = StringField(_l("The lobby's station"), [InputRequired()])
    learners_on_a_train = _number("learners_on_a_train")
    minutes_between_runs = _number("minutes_between_runs")
    spell_hours = _number("spell_hours")
    rest_away_hours = _number("rest_away_hours")
    rest_at_home_hours = _number("rest_at_home_hours")
    dates_away_in_a_row = IntegerField(_l(LABELS["dates_away_in_a_row"]))


class CancelPlanForm(Form):
    and_unrecorded = BooleanField(_l("Those runs were not made. Cancel them too."))
    reason = StringField(_l("Reason"), [InputRequired()])


def confirm_form(people: Sequence[Sequence[Sequence[Booking]]], unticked: Collection[int] = ()) -> Form:
    """A tick for each person, and a choice of trains for each run.

    `people` has each person's runs, and each run on every train that it could take.
    `unticked` has the places of those whom the supervisor must tick on purpose.
    """
    fields: dict[str, object] = {}
    for person, runs in enumerate(people):
        fields[f"book-{person}"] = BooleanField(_l("Book"), default=bool(runs) and person not in unticked)
        for place, options in enumerate(runs):
            choices = [SelectChoice(str(number), _on_train(run)) for number, run in enumerate(options)]
            fields[f"train-{person}-{place}"] = SelectField(_l("Train"), choices=choices, default="0")
    form: Form = type("ConfirmForm", (Form,), fields)()
    return form


def cover_form(rows: Sequence[Cover]) -> Form:
    """A field for the number of people wanted in each row."""
    fields = {
        cover_field(row): IntegerField(
            f"{row.section}, {row.grade}",
            [Optional(), NumberRange(0, 9999, _l("Give a whole number."))],
            default=row.wanted or None,
        )
        for row in rows
    }
    form: Form = type("CoverForm", (Form,), fields)()
    return form


def cover_field(row: Cover) -> str:
    return f"wanted-{row.section.encode().hex()}-{row.grade}"


def _on_train(run: Booking) -> str:
    return f"{run.train} · {run.leaves_at:%H:%M}–{from_minute(run.arrives):%H:%M}" if run.arrives else "–"
