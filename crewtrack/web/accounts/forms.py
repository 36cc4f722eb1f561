from flask_babel import lazy_gettext as _l
from wtforms import BooleanField, PasswordField, StringField
from wtforms.validators import EqualTo, InputRequired, Optional

from crewtrack.services.accounts.credentials import SHORTEST_PASSWORD
from crewtrack.web.forms import Form

_NAME = {"autocomplete": "username", "autocapitalize": "none", "spellcheck": "false"}
_PRESENT = {"autocomplete": "current-password"}
_NEW = {"autocomplete": "new-password"}


def new_password(label: str) -> PasswordField:
    hint = _l("At least %(least)s characters. A few unrelated words are best.", least=SHORTEST_PASSWORD)
    return PasswordField(label, [InputRequired()], description=hint, render_kw=_NEW)


def password_again() -> PasswordField:
    same = EqualTo("password", _l("The two passwords differ. Type both again."))
    return PasswordField(_l("The same password again"), [same], render_kw=_NEW)


class LoginForm(Form):
    username = StringField(_l("User name"), [InputRequired()], render_kw=_NAME)
    password = PasswordField(_l("Password"), [InputRequired()], render_kw=_PRESENT)


class FirstAdminForm(Form):
    full_name = StringField(_l("Your full name"), default="")
    username = StringField(
        _l("User name"), [InputRequired()], description=_l("A short name to sign in with."), render_kw=_NAME
    )
    password = new_password(_l("Password"))
    again = password_again()
    supervises = BooleanField(
        _l("Also make me a supervisor of all lobbies"),
        default=True,
        description=_l("Only a supervisor can load the register and trips. You can change this later."),
    )


class PasswordForm(Form):
    present = PasswordField(_l("Present password"), [InputRequired()], render_kw=_PRESENT)
    password = new_password(_l("New password"))
    again = password_again()


class DigestForm(Form):
    wanted = BooleanField(_l("Tell me what waits for me"))
    email = StringField(_l("Mail address"), [Optional()])


class OwnTokenForm(Form):
    purpose = StringField(_l("Purpose"), [InputRequired()])
    password = PasswordField(_l("Your password"), [InputRequired()])
