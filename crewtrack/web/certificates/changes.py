"""The forms that issue, enter, suspend, reinstate, revoke and withdraw certificates."""

import re

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import N_, _, ngettext
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.access import Permission
from crewtrack.services.certificates import issuing
from crewtrack.services.certificates.desk import candidates, may_act_as_issuer
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.certificates.paper import add_paper_certificate, withdraw_paper
from crewtrack.services.staff.people import find_person
from crewtrack.web.accounts.signing_in import confirm_password
from crewtrack.web.certificates.forms import IssueForm, PaperForm, ReasonForm, SignedReasonForm
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs

_ORDER_WORDS = {
    OrderKind.SUSPEND: (
        N_("Suspend"),
        N_("Certificate %(number)s will not be valid from today until it is reinstated."),
    ),
    OrderKind.REINSTATE: (
        N_("Reinstate"),
        N_("Certificate %(number)s will count again from today. Its expiry does not move."),
    ),
    OrderKind.REVOKE: (
        N_("Revoke"),
        N_("Certificate %(number)s will end today, for good. Only a new test can replace it."),
    ),
}


def add_routes(blueprint: Blueprint) -> None:
    for address, view in (
        ("/certificates/issue", issue),
        ("/certificates/<int:certificate_id>/<any(suspend, reinstate, revoke):kind>", order),
        ("/certificates/<int:certificate_id>/withdraw", withdraw),
        ("/crew/<crew_id>/paper-certificate", paper),
    ):
        blueprint.add_url_rule(address, view_func=view, methods=["GET", "POST"])


@needs(Permission.ISSUE_CERTIFICATES)
def issue() -> ResponseReturnValue:
    """The IDs are in the address, so what is signed for is the list of names that the page showed."""
    typed = " ".join(request.args.getlist("crew_id")).upper()
    crew_ids = list(dict.fromkeys(re.findall(r"[^\s,;]+", typed)))
    form = IssueForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            issued = issuing.issue_course(
                ctx(), crew_ids, form.tested_on.data, form.valid_until.data, request.url_root
            )
            flash(ngettext("%(num)s certificate is issued.", "%(num)s certificates are issued.", len(issued)))
            return redirect(url_for(".course", first=issued[0].id, last=issued[-1].id))
    people, problems = candidates(ctx(), crew_ids) if crew_ids else ([], [])
    return form_page(form, "certificates/issue.html", crew_ids=crew_ids, people=people, problems=problems)


@needs(Permission.ISSUE_CERTIFICATES)
def order(certificate_id: int, kind: str) -> ResponseReturnValue:
    certificate = find_certificate(ctx(), certificate_id)
    form = SignedReasonForm()
    back = url_for(".show", certificate_id=certificate_id)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            issuing.make_order(ctx(), certificate, OrderKind(kind), form.reason.data or "")
            flash(_("The order is recorded."))
            return redirect(back)
    verb, effect = _ORDER_WORDS[OrderKind(kind)]
    intro = _(effect, number=certificate.number)
    return form_page(form, title=_(verb), submit=_(verb), intro=intro, person=certificate.person, back=back)


@needs(Permission.ISSUE_CERTIFICATES, Permission.KEEP_REGISTER)
def withdraw(certificate_id: int) -> ResponseReturnValue:
    certificate = find_certificate(ctx(), certificate_id)
    form = ReasonForm()
    person = certificate.person
    if form.validate_on_submit():
        with form.saving():
            if may_act_as_issuer(ctx(), certificate):
                issuing.withdraw_certificate(ctx(), certificate, form.reason.data or "")
            else:
                withdraw_paper(ctx(), certificate, form.reason.data or "")
            flash(_("The record is withdrawn."))
            return redirect(url_for("staff.person", crew_id=person.crew_id))
    intro = _(
        "Only for a mistake. No answer will count certificate %(number)s any more, for any date, "
        "and the certificate before it counts again.",
        number=certificate.number,
    )
    back = url_for(".show", certificate_id=certificate_id)
    return form_page(
        form, title=_("Withdraw a record"), submit=_("Withdraw"), intro=intro, person=person, back=back
    )


@needs(Permission.KEEP_REGISTER)
def paper(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    form = PaperForm()
    back = url_for("staff.person", crew_id=person.crew_id)
    if form.validate_on_submit():
        with form.saving():
            typed = {field.name: field.data for field in form if not field.flags.hidden}
            added = add_paper_certificate(ctx(), person, **typed)
            flash(_("The certificate is recorded.") if added else _("That was already on record."))
            return redirect(back)
    return form_page(form, title=_("Enter a paper certificate"), submit=_("Save"), person=person, back=back)
