from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.certificates.chain import Act, ExtensionState
from crewtrack.rules.certificates.limits import extension_limit
from crewtrack.services.access import Permission
from crewtrack.services.certificates import extension_cases, extensions
from crewtrack.services.certificates.extension_cases import Case
from crewtrack.services.certificates.finding import find_certificate, held
from crewtrack.services.courses.looking import results_of
from crewtrack.web.accounts.signing_in import confirm_password
from crewtrack.web.certificates.forms import ReasonForm, SignedReasonForm
from crewtrack.web.current import ctx
from crewtrack.web.extensions.forms import CorrectionForm, CountersignForm, EndorseForm, RequestForm
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of

blueprint = Blueprint("extensions", __name__)


@blueprint.get("/extensions")
@needs(Permission.READ)
def inbox() -> str:
    cases = extension_cases.recent_cases(ctx())
    state = request.args.get("state")
    page = page_of(
        (case for case in cases if not state or case.row.state == state),
        {
            "requested": lambda case: -case.row.id,
            "name": lambda case: case.holder.name.casefold(),
            "until": lambda case: case.validity.expiry(clock.today()),
        },
        lambda case: (
            f"{case.holder.crew_id} {case.holder.name} {case.holder.lobby.code} {case.validity.number}"
        ),
    )
    return render_template(
        "extensions/inbox.html",
        waiting=extension_cases.waiting_for_asker(ctx(), cases),
        findings=extension_cases.standing_findings(ctx()),
        page=page,
        states=[(state.value, state.label) for state in ExtensionState],
    )


@blueprint.route("/certificates/<int:certificate_id>/extend", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def ask(certificate_id: int) -> ResponseReturnValue:
    certificate = find_certificate(ctx(), certificate_id)
    form = RequestForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            extension = extensions.request_extension(ctx(), certificate, form.reason.data or "")
            return _signed(
                extension.id, _("The request is made. It extends nothing until it is countersigned.")
            )
    if not form.is_submitted():
        extensions.blank_request(ctx(), certificate)  # says why not before anything is typed
    return form_page(
        form,
        "extensions/ask.html",
        title=_("Ask for an extension"),
        submit=_("Sign and send"),
        intro=extension_limit(held(ctx(), certificate).validity, clock.today()).why,
        person=certificate.person,
        earlier=extension_cases.earlier_findings(ctx(), certificate.person),
        results=results_of(ctx(), certificate.person),
        back=url_for("certificates.show", certificate_id=certificate_id),
    )


@blueprint.get("/extensions/<int:extension_id>")
@needs(Permission.READ, or_own_record=True)
def show(extension_id: int) -> ResponseReturnValue:
    case = _case(extension_id)
    if why_not := extension_cases.why_not(ctx(), case, case.next_act):
        return render_template("extensions/show.html", why_not=why_not, **_facts(case))
    if case.next_act is Act.ENDORSE:
        return _signing_page(case, EndorseForm(examined_on=case.request.examined_on or clock.today()))
    return _signing_page(case, CountersignForm(valid_until=case.limit.latest))


@blueprint.post("/extensions/<int:extension_id>/endorse")
@needs(Permission.SIGN_EXTENSIONS)
def endorse(extension_id: int) -> ResponseReturnValue:
    extension = extensions.find_extension(ctx(), extension_id)
    form = EndorseForm()
    if form.validate():
        with form.saving():
            confirm_password(form.password.data)
            satisfactory = form.finding.data == "satisfactory"
            extensions.endorse(ctx(), extension, satisfactory, form.remark.data or "", form.examined_on.data)
            return _signed(extension_id, _("Your finding is recorded."))
    return _signing_page(_case(extension_id), form)


@blueprint.post("/extensions/<int:extension_id>/countersign")
@needs(Permission.SIGN_EXTENSIONS)
def countersign(extension_id: int) -> ResponseReturnValue:
    extension = extensions.find_extension(ctx(), extension_id)
    form = CountersignForm()
    if form.validate():
        with form.saving():
            confirm_password(form.password.data)
            extensions.countersign(ctx(), extension, form.valid_until.data, request.url_root)
            return _signed(extension_id, _("The certificate is extended."))
    return _signing_page(_case(extension_id), form)


@blueprint.route("/extensions/<int:extension_id>/refuse", methods=["GET", "POST"])
@needs(Permission.SIGN_EXTENSIONS)
def refuse(extension_id: int) -> ResponseReturnValue:
    case = _case(extension_id)
    form = SignedReasonForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            extensions.refuse(ctx(), case.row, form.reason.data or "")
            return _signed(extension_id, _("The request is refused."))
    return _ending_page(case, form, _("Refuse the extension"))


@blueprint.route("/extensions/<int:extension_id>/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def withdraw(extension_id: int) -> ResponseReturnValue:
    case = _case(extension_id)
    form = ReasonForm()
    if form.validate_on_submit():
        with form.saving():
            extensions.withdraw_request(ctx(), case.row, form.reason.data or "")
            return _signed(extension_id, _("The request is withdrawn."))
    return _ending_page(case, form, _("Withdraw the request"))


@blueprint.route("/extensions/<int:extension_id>/correct", methods=["GET", "POST"])
@needs(Permission.SIGN_EXTENSIONS)
def correct(extension_id: int) -> ResponseReturnValue:
    case = _case(extension_id)
    form = CorrectionForm(valid_until=case.row.valid_until)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            reason = form.reason.data or ""
            extensions.correct_period(ctx(), case.row, form.valid_until.data, reason, request.url_root)
            return _signed(extension_id, _("The period is corrected. Print the certificate again."))
    return _ending_page(case, form, _("Correct the period"), case.limit.why)


@blueprint.route("/extensions/<int:extension_id>/take-back", methods=["GET", "POST"])
@needs(Permission.SIGN_EXTENSIONS)
def take_back(extension_id: int) -> ResponseReturnValue:
    case = _case(extension_id)
    form = SignedReasonForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            extensions.take_back_extension(ctx(), case.row, form.reason.data or "", request.url_root)
            return _signed(extension_id, _("The extension is withdrawn."))
    intro = _("Only for a mistake. The extension will count for no day, past or future.")
    return _ending_page(case, form, _("Withdraw the extension"), intro)


def _case(extension_id: int) -> Case:
    return extension_cases.case_of(ctx(), extensions.find_extension(ctx(), extension_id))


def _facts(case: Case) -> dict[str, object]:
    return {
        "case": case,
        "earlier": extension_cases.earlier_findings(ctx(), case.holder, before=case.row),
        "results": results_of(ctx(), case.holder),
        "may_correct": not extension_cases.why_not(ctx(), case, Act.CORRECT),
        "may_refuse": not extension_cases.why_not(ctx(), case, Act.REFUSE),
        "may_withdraw": not extension_cases.why_not(ctx(), case, Act.WITHDRAW),
    }


def _signing_page(case: Case, form: Form) -> ResponseReturnValue:
    return form_page(form, template="extensions/show.html", **_facts(case))


def _ending_page(case: Case, form: Form, title: str, intro: str = "") -> ResponseReturnValue:
    back = url_for(".show", extension_id=case.row.id)
    return form_page(form, title=title, submit=title, intro=intro, person=case.holder, back=back)


def _signed(extension_id: int, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for(".show", extension_id=extension_id))
