from datetime import datetime

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services.access import SIGNING_ROLES, Permission
from crewtrack.services.accounts import credentials, users
from crewtrack.services.accounts.profiles import coverage, profile_of
from crewtrack.web.current import ctx
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.users.forms import EditUserForm, NewUserForm, ResetForm, TokenForm

blueprint = Blueprint("users", __name__, url_prefix="/users")


@blueprint.get("")
@needs(Permission.ADMINISTER)
def index() -> str:
    role = request.args.get("role")
    page = page_of(
        (user for user in users.all_users(ctx()) if not role or role in user.roles),
        {
            "name": lambda user: user.full_name.casefold(),
            "roles": lambda user: user.roles,
            "lobbies": coverage,
            "seen": lambda user: user.last_signed_in or datetime.min,
            "state": lambda user: user.disabled,
        },
        lambda user: f"{user.name} {user.full_name} {user.designation} {coverage(user)}",
    )
    return render_template("users/index.html", page=page, roles=[(role.value, role.label) for role in Role])


@blueprint.route("/new", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def add() -> ResponseReturnValue:
    form = NewUserForm()
    if form.validate_on_submit():
        with form.saving():
            name = form.name.data or ""
            password = form.password.data or ""
            user = credentials.add_user(ctx(), name, password, **form.profile()._asdict(), temporary=True)
            flash(_("Tell %(name)s the password. They must change it when they sign in.", name=user.name))
            return redirect(url_for(".show", user_id=user.id))
    return form_page(form, "users/form.html", title=_("Add a user"), back=url_for(".index"))


@blueprint.get("/<int:user_id>")
@needs(Permission.ADMINISTER)
def show(user_id: int) -> str:
    user = users.find_user(ctx(), user_id)
    return render_template("users/show.html", user=user, tokens=users.tokens_of(ctx(), user))


@blueprint.route("/<int:user_id>/edit", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def edit(user_id: int) -> ResponseReturnValue:
    user = users.find_user(ctx(), user_id)
    back = url_for(".show", user_id=user_id)
    stored = profile_of(user)._asdict() | {"version": user.version}
    form = EditUserForm(data=stored if request.method == "GET" else None)
    if form.validate_on_submit():
        with form.saving():
            users.edit_user(ctx(), user, form.profile(), form.version.data)
            flash(_("The account is changed."))
            return _back_to(user_id, keeps_admin=Role.ADMIN in user.roles)
    return form_page(form, "users/form.html", title=_("Edit %(name)s", name=user.name), back=back)


@blueprint.route("/<int:user_id>/password", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def reset_password(user_id: int) -> ResponseReturnValue:
    user = users.find_user(ctx(), user_id)
    form = ResetForm()
    back = url_for(".show", user_id=user_id)
    if form.validate_on_submit():
        with form.saving():
            users.reset_password(ctx(), user, form.password.data or "")
            flash(_("Tell %(name)s the password. They must change it when they sign in.", name=user.name))
            return redirect(back)
    return form_page(
        form,
        title=_("Reset the password of %(name)s", name=user.name),
        intro=_("This signs them out everywhere, and lifts any lock after wrong passwords."),
        submit=_("Reset the password"),
        back=back,
    )


@blueprint.route("/<int:user_id>/disable", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def disable(user_id: int) -> ResponseReturnValue:
    user = users.find_user(ctx(), user_id)
    form = Form()
    if form.validate_on_submit():
        with form.saving():
            users.disable_user(ctx(), user)
            flash(_("The account is disabled."))
            return _back_to(user_id, keeps_admin=False)
    return form_page(
        form,
        title=_("Disable %(name)s", name=user.name),
        intro=_("They are signed out at once and their API tokens are revoked. What they recorded stays."),
        submit=_("Disable the account"),
        back=url_for(".show", user_id=user_id),
    )


@blueprint.post("/<int:user_id>/enable")
@needs(Permission.ADMINISTER)
def enable(user_id: int) -> ResponseReturnValue:
    users.enable_user(ctx(), users.find_user(ctx(), user_id))
    flash(_("The account is enabled."))
    return redirect(url_for(".show", user_id=user_id))


@blueprint.route("/<int:user_id>/tokens/new", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def add_token(user_id: int) -> ResponseReturnValue:
    user = users.find_user(ctx(), user_id)
    form = TokenForm()
    if user.id == ctx().actor.user_id and SIGNING_ROLES & ctx().actor.roles:
        return redirect(url_for("accounts.add_token"))  # one that can sign needs the password
    if form.validate_on_submit():
        with form.saving():
            token = credentials.add_token(ctx(), user, form.purpose.data or "")
            return render_template("users/token.html", user=user, token=token)  # never through a cookie
    return form_page(
        form,
        title=_("New API token for %(name)s", name=user.name),
        intro=_("A program that has the token can do whatever this account can, under its name.")
        + " "
        + _("Made for someone else, it cannot sign."),
        submit=_("Make the token"),
        back=url_for(".show", user_id=user_id),
    )


@blueprint.post("/<int:user_id>/tokens/<int:token_id>/revoke")
@needs(Permission.ADMINISTER)
def revoke_token(user_id: int, token_id: int) -> ResponseReturnValue:
    users.revoke_token(ctx(), users.find_user(ctx(), user_id), token_id)
    flash(_("The token is revoked."))
    return redirect(url_for(".show", user_id=user_id))


def _back_to(user_id: int, *, keeps_admin: bool) -> ResponseReturnValue:
    """Goes back to the user's page, or home if the asker has just given up being an administrator."""
    if user_id == ctx().actor.user_id and not keeps_admin:
        return redirect(url_for("home.landing"))
    return redirect(url_for(".show", user_id=user_id))
