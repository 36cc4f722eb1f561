from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class OtherTestForm(Form):
    crew_id = StringField(_l("Name or crew ID"), [InputRequired()], render_kw={"list": "staff"})
    test = StringField(
        _l("Test"),
        [InputRequired()],
        description=_l("PME, REFT, ASIG or another test's code."),
        render_kw={"list": "tests"},
    )
    tested_on = DayField(_l("Tested on"), [Optional()])
    due_date = DayField(
        _l("Due date"), [InputRequired()], description=_l("The last valid day, as on the paper.")
    )
