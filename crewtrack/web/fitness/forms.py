"""The form of a fitness check."""

from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import Optional

from crewtrack import clock
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form

# What the services call each field.
FIELD_FOR = {"from": "start", "to": "end", "crew_id": "crew"}


class CheckForm(Form):
    """A question, sent in the address: it saves nothing."""

    class Meta:
        csrf = False

    crew = StringField(_l("Name or crew ID"), render_kw={"list": "staff", "autocomplete": "off"})
    start = StringField(_l("From"), render_kw={"list": "stations", "autocomplete": "off"})
    end = StringField(_l("To"), render_kw={"list": "stations", "autocomplete": "off"})
    via = StringField(_l("Via"), [Optional()])
    loco = StringField(_l("Loco type"), render_kw={"list": "locos", "autocomplete": "off"})
    on = DayField(_l("Date"), default=lambda: clock.today())
