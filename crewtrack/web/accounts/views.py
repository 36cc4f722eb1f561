from flask import Blueprint, redirect, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext as _l
from flask_login import login_user, logout_user
from wtforms import PasswordField, StringField
from wtforms.validators import InputRequired

from crewtrack.i18n import LANGUAGES, _
from crewtrack.services import accounts
from crewtrack.web.accounts.signing_in import SignedIn
from crewtrack.web.current import ctx
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import public, signed_in

blueprint = Blueprint("accounts", __name__)


class LoginForm(Form):
    username = StringField(_l("User name"), [InputRequired()])
    password = PasswordField(_l("Password"), [InputRequired()])


@blueprint.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    form = LoginForm()
    if form.validate_on_submit():
        if user := accounts.user_with_password(ctx(), form.username.data or "", form.password.data or ""):
            login_user(SignedIn(user))
            return redirect("/")
        form.form_errors.append(_("The user name or the password is wrong."))
    return form_page(form, title=_("Sign in"), submit=_("Sign in"))


@blueprint.post("/logout")
@signed_in
def logout() -> ResponseReturnValue:
    logout_user()
    return redirect(url_for(".login"))


@blueprint.post("/language/<code>")
@public
def choose_language(code: str) -> ResponseReturnValue:
    if code in LANGUAGES:
        session["language"] = code
    return redirect("/")
