from flask_babel import lazy_gettext as _l
from wtforms import HiddenField, StringField, TextAreaField
from wtforms.validators import InputRequired, Optional

from crewtrack import clock
from crewtrack.rules.terms import ChangeKind
from crewtrack.web.fields import DayField, TermField
from crewtrack.web.forms import Form


class ChangeForm(Form):
    kind = TermField(_l("What has changed"), ChangeKind)
    date = DayField(_l("In use from"), [InputRequired()], default=lambda: clock.today())
    start = StringField(_l("From station"), [InputRequired()])
    end = StringField(_l("To station"), [InputRequired()])
    via = StringField(_l("Via"), [Optional()], description=_l("Only where more than one way joins the two."))
    line = StringField(_l("Line"), [Optional()], description=_l("The name of an added line, such as 3RD."))
    details = TextAreaField(
        _l("Kilometres and sides"),
        description=_l(
            "For the caution order: each signal's kilometre and side (LHS or RHS); for an added line, "
            "also level-crossing gates, neutral sections and gradients."
        ),
    )
    previewed = HiddenField()

    @property
    def substance(self) -> str:
        """The fields that decide who is affected. If they change after the preview, it is shown again."""
        return "|".join(str(self[name].data) for name in ("kind", "date", "start", "end", "via", "line"))
