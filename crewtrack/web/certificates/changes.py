"""The forms that issue, enter, suspend, reinstate, revoke and withdraw certificates."""

import re

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import N_, _, ngettext
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.dates import show_date
from crewtrack.services.access import Permission
from crewtrack.services.certificates import _offers, issuing, numbering
from crewtrack.services.certificates.desk import candidates, may_act_as_issuer, most_urgent
from crewtrack.services.certificates.finding import find_certificate, held
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.certificates.paper import (
    PaperRow,
    record_paper,
    withdraw_paper,
)
from crewtrack.services.courses import results
from crewtrack.services.staff.people import find_person
from crewtrack.web.accounts.signing_in import confirm_password
from crewtrack.web.certificates.forms import (
    ApprovalForm,
    GradeForm,
    IssueForm,
    NextNumberForm,
    PaperForm,
    ReasonForm,
    SignedReasonForm,
)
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
        ("/certificates/<int:certificate_id>/grade", grade),
        ("/certificates/orders/<int:order_id>/withdraw", withdraw_order),
        ("/certificates/next-number", next_number),
        ("/crew/<crew_id>/paper-certificate", paper),
        ("/certificates/offers/<int:offer_id>", offer),
        ("/certificates/offers/<int:offer_id>/refuse", refuse_offer),
    ):
        blueprint.add_url_rule(address, view_func=view, methods=["GET", "POST"])


@needs(Permission.ISSUE_CERTIFICATES)
def issue() -> ResponseReturnValue:
    """Issues certificates. The IDs are in the address, so the issuer signs for the names that were shown."""
    typed = " ".join(request.args.getlist("crew_id")).upper()
    crew_ids = list(dict.fromkeys(re.findall(r"[^\s,;]+", typed)))
    form = IssueForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            issued = issuing.issue_course(
                ctx(),
                crew_ids,
                form.tested_on.data,
                form.valid_until.data,
                request.url_root,
                form.tested_for.data,
            )
            flash(ngettext("%(num)s certificate is issued.", "%(num)s certificates are issued.", len(issued)))
            return redirect(url_for(".course", first=issued[0].id, last=issued[-1].id))
    people, problems = candidates(ctx(), crew_ids) if crew_ids else ([], [])
    due = [] if crew_ids else most_urgent(ctx())
    return form_page(
        form, "certificates/issue.html", crew_ids=crew_ids, people=people, problems=problems, due=due
    )


@needs(Permission.ISSUE_CERTIFICATES)
def order(certificate_id: int, kind: str) -> ResponseReturnValue:
    certificate = find_certificate(ctx(), certificate_id, or_withdrawn=True)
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
    place = results.place_that_issued(ctx(), certificate)
    form = ReasonForm()
    if form.validate_on_submit():
        with form.saving():
            reason = form.reason.data or ""
            if place:
                results.withdraw_result(ctx(), place, reason)
            elif may_act_as_issuer(ctx(), certificate):
                issuing.withdraw_certificate(ctx(), certificate, reason)
            else:
                withdraw_paper(ctx(), certificate, reason)
            flash(_("The record is withdrawn."))
            return redirect(url_for("staff.person", crew_id=certificate.person.crew_id))
    effects = [
        _(
            "Only for a mistake. No answer will count certificate %(number)s any more, for any date, "
            "and the certificate before it counts again.",
            number=certificate.number,
        )
    ]
    if place:
        effects.append(_("The pass that gave it is withdrawn too. You can enter it again on the course."))
    if held(ctx(), certificate).validity.barring_orders(clock.today()):
        effects.append(_("The suspension or revocation stays in force."))
    return form_page(
        form,
        title=_("Withdraw a record"),
        submit=_("Withdraw"),
        intro=" ".join(effects),
        person=certificate.person,
        back=url_for(".show", certificate_id=certificate_id),
    )


@needs(Permission.ISSUE_CERTIFICATES)
def withdraw_order(order_id: int) -> ResponseReturnValue:
    mistaken = issuing.find_order(ctx(), order_id)
    certificate = find_certificate(ctx(), mistaken.certificate_id, or_withdrawn=True)
    form = SignedReasonForm()
    back = url_for(".show", certificate_id=certificate.id)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            issuing.withdraw_order(ctx(), mistaken, form.reason.data or "")
            flash(_("The order is withdrawn."))
            return redirect(back)
    intro = _(
        "Only for a mistake. This order will count for no day, past or future: %(order)s, %(day)s.",
        order=mistaken.kind.label,
        day=show_date(mistaken.day),
    )
    title = _("Withdraw an order")
    return form_page(
        form, title=title, submit=_("Withdraw"), intro=intro, person=certificate.person, back=back
    )


@needs(Permission.ISSUE_CERTIFICATES)
def grade(certificate_id: int) -> ResponseReturnValue:
    certificate = find_certificate(ctx(), certificate_id)
    form = GradeForm()
    back = url_for(".show", certificate_id=certificate_id)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            issuing.state_grade(
                ctx(), certificate, form.tested_for.data, form.reason.data or "", request.url_root
            )
            flash(_("Saved."))
            return redirect(back)
    intro = _(
        "A certificate for multi-tasking staff or a cabin master does not serve a station master. "
        "If this test was for the higher grade, say so here."
    )
    title = _("Grade that the test was for")
    return form_page(form, title=title, submit=_("Sign"), intro=intro, person=certificate.person, back=back)


@needs(Permission.ISSUE_CERTIFICATES)
def next_number() -> ResponseReturnValue:
    own = numbering.own_series(ctx())
    if not own:
        raise NotFound(_("No lobby uses a scheme under which you issue certificates."))
    series = next((series for series in own if series.prefix == request.args.get("series")), own[0])
    form = NextNumberForm(serial=series.next_serial)
    if form.validate_on_submit():
        with form.saving():
            numbering.set_next_serial(ctx(), series.prefix, form.serial.data or 0, form.reason.data or "")
            flash(
                _(
                    "The next certificate will be %(number)s.",
                    number=numbering.series_of(ctx(), series.prefix).next_number,
                )
            )
            return redirect(url_for(".register"))
    return form_page(
        form,
        "certificates/next_number.html",
        title=_("Set the next number"),
        submit=_("Save"),
        series=series,
        own=own,
        back=url_for(".register"),
    )


@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def paper(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    form = PaperForm()
    back = url_for("staff.person", crew_id=person.crew_id)
    if form.validate_on_submit():
        with form.saving():
            typed = {field.name: field.data for field in form if not field.flags.hidden}
            outcome = record_paper(ctx(), person, PaperRow(**typed))
            if not outcome.waits:
                flash(
                    _("The certificate is recorded.") if outcome.is_new else _("That was already on record.")
                )
            for note in outcome.notes:
                flash(note, "warning")
            return redirect(back)
    return form_page(form, title=_("Enter a paper certificate"), submit=_("Save"), person=person, back=back)


@needs(Permission.ISSUE_CERTIFICATES)
def offer(offer_id: int) -> ResponseReturnValue:
    """Shows paper that would end a suspension or revocation, for the issuer to approve."""
    waiting = _offers.find_offer(ctx(), offer_id)
    person = waiting.person
    form = ApprovalForm()
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            _offers.approve(ctx(), waiting)
            flash(_("The certificate is recorded."))
            return redirect(url_for("staff.person", crew_id=person.crew_id))
    return form_page(
        form,
        "certificates/offer.html",
        title=_("Approve a paper certificate"),
        person=person,
        rows=_offers.rows_with(ctx(), waiting),
        sent=_offers.sending(ctx(), waiting),
        holding=person_holding(ctx(), person, clock.today()),
    )


@needs(Permission.ISSUE_CERTIFICATES, Permission.KEEP_REGISTER)
def refuse_offer(offer_id: int) -> ResponseReturnValue:
    waiting = _offers.find_offer(ctx(), offer_id)
    form = ReasonForm()
    back = url_for("staff.person", crew_id=waiting.person.crew_id)
    if form.validate_on_submit():
        with form.saving():
            _offers.refuse(ctx(), waiting, form.reason.data or "")
            flash(_("The record is withdrawn."))
            return redirect(back)
    intro = _("Paper certificate %(number)s will not be entered.", number=waiting.number)
    title = _("Do not enter it")
    return form_page(form, title=title, submit=title, intro=intro, person=waiting.person, back=back)
