"""The form for a note on a breach."""

from flask_babel import lazy_gettext as _l
from wtforms import TextAreaField
from wtforms.validators import InputRequired

from crewtrack.web.forms import Form


class NoteForm(Form):
    text = TextAreaField(
        _l("Add a note"),
        [InputRequired()],
        description=_l("Say how it happened and what was done about it. The breach stays on the list."),
    )
