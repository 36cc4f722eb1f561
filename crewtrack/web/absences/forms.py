from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.rules.terms import AbsenceKind
from crewtrack.web.fields import DayField, TermField
from crewtrack.web.forms import Form

# What the services call each field.
FIELD_FOR = {"from": "first_day", "to": "last_day"}


class AbsenceForm(Form):
    crew_id = StringField(_l("Name or crew ID"), [InputRequired()], render_kw={"list": "staff"})
    kind = TermField(_l("Kind"), AbsenceKind)
    first_day = DayField(_l("First day"), [InputRequired()])
    last_day = DayField(
        _l("Last day"), [Optional()], description=_l("Leave it empty if it is not known yet.")
    )


class LastDayForm(Form):
    last_day = DayField(_l("Last day"), [InputRequired()])
