"""The desk, the documents and the settings. The forms that change a certificate are in `changes`."""

import os
from dataclasses import asdict
from datetime import date
from functools import partial

from flask import Blueprint, Response, flash, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.courses import holdings_sheet
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import urgency
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.certificates.validity import CertificateState
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.certificates import _offers, _register, extension_cases, finding, pdfs, seals
from crewtrack.services.certificates import institute as settings
from crewtrack.services.certificates.desk import WINDOWS, Desk, dossier, draw_desk
from crewtrack.services.courses.looking import standing_failures
from crewtrack.services.staff.lobbies import find_lobby, visible_lobbies
from crewtrack.store.models.certificates import Certificate
from crewtrack.web.certificates import changes
from crewtrack.web.certificates.forms import CheckForm, SealForm, SettingsForm
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs, public
from crewtrack.web.jobs.starting import send_tables
from crewtrack.web.listing import page_from, page_of, search_words

blueprint = Blueprint("certificates", __name__)
changes.add_routes(blueprint)
blueprint.add_app_template_global(lambda: settings.is_institute_alone(ctx()), "institute_alone")
blueprint.add_app_template_global(lambda person_id: _offers.offers_of(ctx(), person_id), "waiting_paper")
blueprint.add_app_template_global(lambda: seals.expiry_warning(ctx()), "seal_warning")

_WITHIN: dict[str, int | None] = {"all": None} | {str(days): days for days in (0, *WINDOWS)}


@blueprint.get("/certificates")
@needs(Permission.READ)
def desk() -> str:
    found, within = _asked_desk()
    on = found.on
    page = page_of(
        found.listed,
        {
            "urgency": lambda holding: (
                not holding.is_on_extension(on),
                not holding.is_barred(on),
                holding.expiry(on) or date.min,
            ),
            "name": lambda holding: holding.member.name.casefold(),
            "lobby": lambda holding: (holding.member.lobby, holding.member.grade),
            "until": lambda holding: holding.expiry(on) or date.min,
        },
        _searched_text,
    )
    return render_template(
        "certificates/desk.html",
        desk=found,
        page=page,
        within=within,
        lobbies=[(lobby.code, lobby.code) for lobby in visible_lobbies(ctx())],
        grades=[(grade.value, grade.label) for grade in Grade],
        requests={case.row.certificate_id: case for case in extension_cases.open_cases(ctx())},
        findings=extension_cases.standing_findings(ctx()),
        failures=standing_failures(ctx()),
    )


def _searched_text(holding: Holding) -> str:
    number = holding.certificate.number if holding.certificate else ""
    return f"{holding.member.crew_id} {holding.member.name} {number}"


@blueprint.get("/certificates/<int:certificate_id>")
@needs(Permission.READ, or_own_record=True)
def show(certificate_id: int) -> str:
    certificate = finding.find_certificate(ctx(), certificate_id, or_withdrawn=True)
    return render_template("certificates/show.html", dossier=dossier(ctx(), certificate))


@blueprint.get("/certificates/<int:certificate_id>/pdf")
@needs(Permission.READ, or_own_record=True)
def pdf(certificate_id: int) -> Response:
    certificate = finding.find_certificate(ctx(), certificate_id)
    revision = request.args.get("revision", type=int)
    content = pdfs.pdf_to_print(ctx(), certificate, request.url_root, revision)
    return download(content, f"certificate-{certificate.number}.pdf")


@blueprint.get("/certificates/course")
@needs(Permission.READ)
def course() -> str:
    return render_template("certificates/course.html", certificates=_course())


@blueprint.get("/certificates/course.pdf")
@needs(Permission.READ)
def course_pdf() -> Response:
    return download(pdfs.joined_pdf(ctx(), _course(), request.url_root), "certificates.pdf")


@blueprint.get("/certificates/register")
@needs(Permission.READ)
def register() -> str:
    which = _asked_of_register()
    page = page_from(_register.count(ctx(), which), partial(_register.lines, ctx(), which))
    return render_template("certificates/register.html", page=page)


@blueprint.get("/certificates/register.<any(pdf, xlsx):form>")
@needs(Permission.READ)
def register_file(form: str) -> ResponseReturnValue:
    lines = _register.lines(ctx(), _asked_of_register())
    sheet = _register.as_sheet(lines, settings.certificate_settings(ctx()).name)
    return send_tables(sheet.name, f"certificate-register.{form}", [sheet], url_for(".register"))


def _asked_of_register() -> _register.Which:
    """A search looks among the paper certificates too."""
    words = search_words()
    return _register.matching(ctx(), words, with_paper=bool(words or request.args.get("paper")))


@blueprint.get("/verify/<token>")
@public
def verify(token: str) -> Response:
    page = make_response(
        render_template("certificates/verify.html", found=finding.verification(ctx(), token))
    )
    page.headers["X-Robots-Tag"] = "noindex"
    page.cache_control.no_store = True  # a suspension must show at the next scan
    return page


@blueprint.route("/check-certificate", methods=["GET", "POST"])
@public
def check() -> ResponseReturnValue:
    form = CheckForm()
    if form.validate_on_submit():
        with form.saving():
            if form.file.data:
                uploaded = form.file.data.read()
                token = finding.token_by_pdf(ctx(), uploaded)
                _say_the_file_is_ours(finding.verification(ctx(), token), uploaded)
            else:
                token = finding.token_by_code(ctx(), form.number.data or "", form.code.data or "")
            return redirect(url_for(".verify", token=token))
    intro = _("A PDF can be altered and still open without a warning. Check it here before you rely on it.")
    return form_page(form, title=_("Check a certificate"), submit=_("Check"), intro=intro)


def _say_the_file_is_ours(found: finding.Verification, uploaded: bytes) -> None:
    """The banner is green only if the certificate also counts today, as this file shows it."""
    if found.state is not CertificateState.VALID or found.is_for_lower_grade:
        flash(
            _("The file is exactly as it was issued, but the certificate is not valid for duty today."), "bad"
        )
    elif not finding.is_latest_pdf(ctx(), uploaded):
        flash(
            _(
                "The file is exactly as it was issued, but a later revision replaces it. "
                "Go by the dates below."
            ),
            "warning",
        )
    else:
        flash(_("The file is exactly as it was issued."))


@blueprint.route("/certificates/seal", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def seal() -> ResponseReturnValue:
    form = SealForm()
    if form.validate_on_submit():
        with form.saving():
            seals.replace_key(
                ctx(), form.key_file.data.read() if form.key_file.data else None, form.key_password.data or ""
            )
            flash(_("Saved. Certificates that have already been drawn stay as they are."))
            return redirect(url_for(".seal"))
    keys = seals.seal_keys(ctx())
    return form_page(
        form, "certificates/seal.html", title=_("The seal"), submit=_("Replace the key"), keys=keys
    )


@blueprint.get("/certificates/due.<any(pdf, xlsx):form>")
@needs(Permission.READ)
def due_file(form: str) -> ResponseReturnValue:
    found, _within = _asked_desk()
    listed = sorted(found.listed, key=lambda holding: urgency(holding, found.on))
    title = _("Certificates due")
    return send_tables(
        title,
        f"certificates-due-{found.on}.{form}",
        [holdings_sheet(title, listed, found.on)],
        url_for(".desk"),
    )


def _asked_desk() -> tuple[Desk, int | None]:
    within = _WITHIN.get(request.args.get("within", ""), 90)
    lobby = find_lobby(ctx(), code).code if (code := request.args.get("lobby")) else None
    return draw_desk(ctx(), asked_day(), within, lobby, request.args.get("grade") or None), within


@blueprint.route("/certificates/institute", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def institute() -> ResponseReturnValue:
    stored = asdict(settings.certificate_settings(ctx()))
    form = SettingsForm(data=stored)
    if form.validate_on_submit():
        with form.saving():
            if form.least_attendance.data is None:
                form.least_attendance.data = stored["least_attendance"]
            wanted = settings.CertificateSettings(**{name: form[name].data for name in stored})
            logo = form.logo.data.read() if form.logo.data else None
            settings.save_certificate_settings(ctx(), wanted, logo, remove_logo=form.remove_logo.data)
            flash(_("Saved. Certificates that have already been drawn stay as they are."))
            return redirect(url_for(".institute"))
    return form_page(
        form,
        "certificates/institute.html",
        title=_("Certificate settings"),
        submit=_("Save"),
        logo=settings.institute(ctx()).logo_url,
        fixed_address=os.environ.get(settings.BASE_URL_VARIABLE),
    )


def _course() -> list[Certificate]:
    first = request.args.get("first", 0, type=int)
    last = request.args.get("last", 0, type=int)
    return finding.find_course(ctx(), first, last)
