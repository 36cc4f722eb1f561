from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.rules.certificates.schemes import EXTENDING_ROLES
from crewtrack.rules.roles import Role
from crewtrack.web.accounts.forms import new_password, password_again
from crewtrack.web.fields import TermField
from crewtrack.web.forms import Form


class OfficerForm(Form):
    role = TermField(_l("Role"), (Role.PRINCIPAL, *EXTENDING_ROLES))
    full_name = StringField(
        _l("Full name"), [InputRequired()], description=_l("As it should stand under their signature.")
    )
    designation = StringField(_l("Designation"), [Optional()])
    name = StringField(
        _l("User name"),
        [InputRequired()],
        description=_l("A short name to sign in with."),
        render_kw={"autocomplete": "off"},
    )
    password = new_password(_l("Temporary password"))
    again = password_again()
