from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services.access import Permission
from crewtrack.services.accounts import credentials
from crewtrack.services.certificates import _first_run
from crewtrack.services.certificates._first_run import Step
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.staff.lobbies import scheme_for_new_lobbies
from crewtrack.web.accounts import signing_in
from crewtrack.web.accounts.forms import FirstAdminForm
from crewtrack.web.current import ctx
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs, public
from crewtrack.web.imports.forms import UploadForm
from crewtrack.web.imports.uploading import upload
from crewtrack.web.institute.forms import InstituteForm, OfficerForm
from crewtrack.web.security import is_at_the_server

blueprint = Blueprint("institute", __name__)


@blueprint.route("/setup/institute", methods=["GET", "POST"])
@public
def first_account() -> ResponseReturnValue:
    if credentials.has_users(ctx()):
        return redirect(url_for("accounts.login"))
    if not is_at_the_server():
        return redirect(url_for("accounts.first_admin"))
    form = FirstAdminForm()
    del form.supervises  # it always does, since only a supervisor can load the paper register
    if form.validate_on_submit():
        with form.saving(name="username"):
            name = form.username.data or ""
            password = form.password.data or ""
            credentials.add_first_admin(ctx(), name, password, form.full_name.data or "", supervises=True)
            signing_in.sign_in(name, password)
            return redirect(url_for(".guide"))
    return form_page(
        form,
        title=_("Set up a training institute"),
        intro=_(
            "First make the office's account. It loads the lists and adds the officers, and signs nothing. "
            "The Principal gets an account of their own in the last step."
        ),
        submit=_("Make the account"),
        back=url_for("accounts.first_admin"),
    )


@blueprint.route("/institute/start", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def guide() -> ResponseReturnValue:
    """Shows the step that is asked for, or else the next one to do."""
    done = _first_run.steps_done(ctx())
    step = next((step for step in Step if step == request.args.get("step")), _first_run.next_step(done))
    form: Form
    if step is Step.NAME:
        form = InstituteForm(obj=certificate_settings(ctx()), scheme=scheme_for_new_lobbies(ctx()))
        sent = _save_name(form)
    elif step is Step.OFFICERS:
        form = OfficerForm()
        sent = _add_officer(form)
    else:
        form = UploadForm(kind=step.value)
        sent = upload(form, url_for(".guide"), lobby="")
    officers = _first_run.signing_officers(ctx())
    return sent or form_page(
        form,
        "institute/guide.html",
        step=step,
        done=done,
        officers=[(user, [Role(role).label for role in user.roles]) for user in officers],
        has_principal=any(Role.PRINCIPAL in user.roles for user in officers),
    )


def _save_name(form: InstituteForm) -> ResponseReturnValue | None:
    if form.validate_on_submit():
        with form.saving():
            logo = form.logo.data.read() if form.logo.data else None
            _first_run.name_institute(
                ctx(), form.name.data or "", form.name_in_hindi.data or "", logo, form.scheme.data
            )
            return redirect(url_for(".guide"))
    return None


def _add_officer(form: OfficerForm) -> ResponseReturnValue | None:
    if form.validate_on_submit():
        with form.saving():
            user = credentials.add_user(
                ctx(),
                form.name.data or "",
                form.password.data or "",
                [form.role.data],
                all_lobbies=True,
                full_name=form.full_name.data or "",
                designation=form.designation.data or "",
                temporary=True,
            )
            flash(_("Tell %(name)s the password. They must change it when they sign in.", name=user.name))
            return redirect(url_for(".guide", step=Step.OFFICERS.value))
    return None
