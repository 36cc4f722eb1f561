from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileField, FileRequired
from wtforms import HiddenField

from crewtrack.web.editing import reason_field
from crewtrack.web.forms import Form


class BookFileForm(Form):
    file = FileField(
        _l("A rule book of your own"),
        [FileRequired(_l("Choose a file."))],
        description=_l("Download one above, change it in Notepad, and choose it here."),
    )


class TakeUpForm(Form):
    text = HiddenField()
    compared_with = HiddenField()
    reason = reason_field()
