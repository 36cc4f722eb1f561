from flask_babel import lazy_gettext as _l
from wtforms import SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.rules.certificates.schemes import EXTENDING_ROLES
from crewtrack.rules.roles import Role
from crewtrack.services.certificates._first_run import scheme_choices
from crewtrack.web.accounts.forms import new_password, password_again
from crewtrack.web.certificates.forms import LetterheadForm
from crewtrack.web.current import ctx
from crewtrack.web.fields import TermField
from crewtrack.web.forms import Form


class InstituteForm(LetterheadForm):
    name = StringField(_l("Name of the institute"), [InputRequired()])
    scheme = SelectField(
        _l("Scheme"),
        choices=lambda: [SelectChoice(*choice) for choice in scheme_choices(ctx()).items()],
        description=_l("Whose rules your certificates follow. It applies to the stations that you add next."),
    )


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
