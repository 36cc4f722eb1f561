from datetime import time
from typing import Self

from flask_babel import lazy_gettext as _l
from wtforms import IntegerField, RadioField, SelectChoice
from wtforms.validators import InputRequired

from crewtrack.rules.settings import Settings
from crewtrack.web.editing import EditForm, reason_field
from crewtrack.web.fields import TimeField

_TIMES = ("night_starts", "night_ends")


def _either(label: str, yes: str, no: str) -> RadioField:
    return RadioField(
        label,
        [InputRequired()],
        choices=[SelectChoice("True", yes), SelectChoice("False", no)],
        coerce=lambda value: str(value) == "True",
    )


class RuleSettingsForm(EditForm):
    trip_is_both_ways = _either(
        _l("What a trip is"),
        _l("One run UP and one run DOWN (the usual reading)"),
        _l("Any one run, with at least one each way where two or more are owed"),
    )
    night_starts = TimeField(_l("Night starts"), [InputRequired()], description=_l("Usually 22:00."))
    night_ends = TimeField(_l("Night ends"), [InputRequired()], description=_l("Usually 06:00."))
    least_night_minutes = IntegerField(
        _l("Minutes of night that make a night run"),
        [InputRequired()],
        description=_l("Usually 0: any part of the run will do."),
        render_kw={"class": "short"},
    )
    learning_run_months = IntegerField(
        _l("Months for which a learning run counts"),
        [InputRequired()],
        description=_l("Usually 3."),
        render_kw={"class": "short"},
    )
    assistants_declare = _either(
        _l("The written declaration"),
        _l("Assistant loco pilots make it too"),
        _l("Assistant loco pilots need none (the usual reading)"),
    )
    each_change_exempt_alone = _either(
        _l("An added line, or an upgrade to automatic signalling"),
        _l("Each needs no learning trip (the usual reading)"),
        _l("They need none only when both come on one date"),
    )
    reason = reason_field(description=_l("Such as the number of the letter that orders it."))

    @classmethod
    def showing(cls, settings: Settings, version: int) -> Self:
        times = {key: time(*divmod(getattr(settings, key), 60)) for key in _TIMES}
        return cls(data=settings.readings | times, version=version)

    def in_words(self) -> list[tuple[str, str]]:
        """Each setting's label, with its value as a reader would have it."""
        said = []
        for field in self:
            if isinstance(field, RadioField):
                chosen = next(option for option in field if option.checked)
                said.append((field.label.text, chosen.label.text))
            elif field.name in _TIMES:
                said.append((field.label.text, f"{field.data:%H:%M}"))
            elif field.name in Settings().readings:
                said.append((field.label.text, str(field.data)))
        return [(str(label), str(value)) for label, value in said]

    def settings(self) -> Settings:
        typed = {key: self.data[key] for key in Settings().readings}
        return Settings(**typed | {key: typed[key].hour * 60 + typed[key].minute for key in _TIMES})
