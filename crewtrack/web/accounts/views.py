from flask import Blueprint, abort, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from crewtrack.errors import Invalid
from crewtrack.i18n import LANGUAGES, _
from crewtrack.services.access import Permission
from crewtrack.services.accounts import credentials, users
from crewtrack.services.accounts.profiles import coverage, profile_of
from crewtrack.services.accounts.sign_ins import demo_sign_ins
from crewtrack.services.accounts.throttle import LockedOut
from crewtrack.services.digests.items import account_news, waiting_items
from crewtrack.services.digests.telling import news_on_signing_in
from crewtrack.web.accounts import signing_in
from crewtrack.web.accounts.forms import (
    DigestForm,
    FirstAdminForm,
    LoginForm,
    OwnTokenForm,
    PasswordForm,
)
from crewtrack.web.accounts.returning import way_back
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs, public, signed_in
from crewtrack.web.security import is_at_the_server

_MOST_NEWS = 4

blueprint = Blueprint("accounts", __name__)
blueprint.add_app_template_global(coverage)
blueprint.add_app_template_global(profile_of)


@blueprint.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    if not credentials.has_users(ctx()):
        return redirect(url_for(".first_admin"))
    form = LoginForm()
    status = 200
    if form.validate_on_submit():
        try:
            signing_in.sign_in(form.username.data or "", form.password.data or "")
            _tell_the_news()
            return redirect(way_back())
        except Invalid as refusal:
            form.form_errors.append(refusal.message)
            status = 429 if isinstance(refusal, LockedOut) else 422
    return render_template("accounts/login.html", form=form, demo=demo_sign_ins(ctx())), status


@blueprint.post("/login/demo")
@public
def demo_login() -> ResponseReturnValue:
    passwords = {account["name"]: account["password"] for account in demo_sign_ins(ctx())}
    name = request.form.get("demo", "")
    if name not in passwords:
        abort(404)
    signing_in.sign_in(name, passwords[name])
    _tell_the_news()
    return redirect(way_back())


@blueprint.post("/logout")
@signed_in
def logout() -> ResponseReturnValue:
    signing_in.sign_out()
    flash(_("You are signed out."))
    return redirect(url_for(".login"))


@blueprint.route("/setup", methods=["GET", "POST"])
@public
def first_admin() -> ResponseReturnValue:
    if credentials.has_users(ctx()):
        flash(_("This crewtrack already has an administrator. Ask them for an account."), "warning")
        return redirect(url_for(".login"))
    if not is_at_the_server():
        return render_template("accounts/not_set_up.html"), 403 if request.method == "POST" else 200
    form = FirstAdminForm()
    if form.validate_on_submit():
        with form.saving(name="username"):
            name = form.username.data or ""
            password = form.password.data or ""
            credentials.add_first_admin(
                ctx(), name, password, form.full_name.data or "", supervises=form.supervises.data
            )
            signing_in.sign_in(name, password)
            return redirect(url_for("imports.guide"))
    return form_page(
        form,
        title=_("Welcome to crewtrack"),
        intro=_("Make the first account. It is the administrator's, who then adds everyone else."),
        submit=_("Make the account"),
        template="accounts/set_up.html",
    )


@blueprint.post("/language/<code>")
@public
def choose_language(code: str) -> ResponseReturnValue:
    if code not in LANGUAGES:
        abort(404)
    session["language"] = code
    if ctx().actor.user_id:
        users.choose_language(ctx(), code)
    else:
        session["language_just_picked"] = True  # so it is meant for whoever signs in next
    return redirect(way_back())


@blueprint.get("/account")
@signed_in
def own() -> str:
    user = users.own_user(ctx())
    news = account_news(ctx()) | waiting_items(ctx(), with_lobbies=False)
    return render_template(
        "accounts/own.html", user=user, tokens=users.tokens_of(ctx(), user), news=news.values()
    )


@blueprint.route("/account/digest", methods=["GET", "POST"])
@signed_in
def digest() -> ResponseReturnValue:
    user = users.own_user(ctx())
    form = DigestForm(email=user.mail, wanted=user.wants_digest)
    if form.validate_on_submit():
        with form.saving():
            users.choose_digest(ctx(), form.email.data or "", form.wanted.data)
            flash(_("Saved."))
            return redirect(url_for(".own"))
    intro = _(
        "It comes by mail if a mail server is set and you have an address. "
        "Otherwise it shows when you sign in."
    )
    return form_page(form, title=_("Daily digest"), intro=intro, submit=_("Save"), back=url_for(".own"))


@blueprint.route("/account/tokens/new", methods=["GET", "POST"])
@needs(Permission.READ)
def add_token() -> ResponseReturnValue:
    form = OwnTokenForm()
    user = users.own_user(ctx())
    if form.validate_on_submit():
        with form.saving():
            signing_in.confirm_password(form.password.data)
            token = credentials.add_token(ctx(), user, form.purpose.data or "")
            return render_template("users/token.html", user=user, token=token)
    intro = _("A program that has the token can do whatever this account can, under its name.")
    title = _("New API token for %(name)s", name=user.name)
    return form_page(form, title=title, intro=intro, submit=_("Make the token"), back=url_for(".own"))


@blueprint.route("/account/password", methods=["GET", "POST"])
@signed_in
def change_password() -> ResponseReturnValue:
    form = PasswordForm()
    temporary = users.own_user(ctx()).password_is_temporary
    if form.validate_on_submit():
        with form.saving():
            signing_in.confirm_password(form.present.data, "present")
            users.change_own_password(ctx(), form.password.data or "")
            signing_in.sign_in(ctx().actor.name, form.password.data or "")
            flash(_("Your password is changed, and you are signed out everywhere else."))
            return redirect(url_for("home.landing" if temporary else ".own"))
    return form_page(
        form,
        title=_("Change your password"),
        intro=temporary and _("An administrator chose your present password. Choose your own to carry on."),
        submit=_("Change the password"),
        back=not temporary and url_for(".own"),
    )


@blueprint.post("/account/tokens/<int:token_id>/revoke")
@signed_in
def revoke_token(token_id: int) -> ResponseReturnValue:
    users.revoke_token(ctx(), users.own_user(ctx()), token_id)
    flash(_("The token is revoked."))
    return redirect(url_for(".own"))


def _tell_the_news() -> None:
    """Only the first few, as they travel in the cookie."""
    user = signing_in.recognise()
    assert user, "they have just signed in"
    ctx().actor = credentials.actor_for(user)
    news = news_on_signing_in(ctx(), user)
    for text in news[:_MOST_NEWS]:
        flash(text[:200], "warning")
    if len(news) > _MOST_NEWS:
        flash(_("There is more under My account."), "warning")
