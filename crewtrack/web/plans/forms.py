from collections.abc import Sequence

from flask_babel import lazy_gettext as _l
from wtforms import BooleanField, IntegerField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, NumberRange, Optional

from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import from_minute
from crewtrack.rules.trains.cover import Cover
from crewtrack.services.audit.labels import LABELS
from crewtrack.services.trains.plans import USUAL_DAYS
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class PlanForm(Form):
    first_day = DayField(_l("Starting on"), [InputRequired()])
    days = IntegerField(_l("Days"), [InputRequired()], default=USUAL_DAYS)


def _number(name: str, description: object = "") -> IntegerField:
    return IntegerField(_l(LABELS[name]), [InputRequired()], description=description)  # type: ignore[arg-type]


class TravelForm(Form):
    station = StringField(_l("The lobby's station"), [InputRequired()])
    most_away = _number("most_away", _l("0 for no limit."))
    learners_on_a_train = _number("learners_on_a_train")
    minutes_between_runs = _number("minutes_between_runs")
    spell_hours = _number("spell_hours")
    rest_away_hours = _number("rest_away_hours")
    rest_at_home_hours = _number("rest_at_home_hours")


def confirm_form(people: Sequence[Sequence[Sequence[Booking]]]) -> Form:
    """`people` has each person's runs, and each run on every train that it could take."""
    fields: dict[str, object] = {}
    for person, runs in enumerate(people):
        fields[f"book-{person}"] = BooleanField(_l("Book"), default=bool(runs))
        for place, options in enumerate(runs):
            choices = [SelectChoice(str(number), _on_train(run)) for number, run in enumerate(options)]
            fields[f"train-{person}-{place}"] = SelectField(_l("Train"), choices=choices, default="0")
    form: Form = type("ConfirmForm", (Form,), fields)()
    return form


def cover_form(rows: Sequence[Cover]) -> Form:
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
