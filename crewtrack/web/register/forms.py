from flask_babel import lazy_gettext as _l
from wtforms.validators import InputRequired

from crewtrack import clock
from crewtrack.web.fields import DayField
from crewtrack.web.forms import Form


class DatedNoticeForm(Form):
    date = DayField(
        _l("Given on"),
        [InputRequired()],
        default=lambda: clock.today(),
        description=_l("If it was noted in the paper register on an earlier day, give that day."),
    )
