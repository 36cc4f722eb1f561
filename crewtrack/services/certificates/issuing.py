"""What an issuer does: issue, suspend, reinstate and revoke, and take any of those back."""

import secrets
from collections.abc import Sequence
from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound, Refusal
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.issuing import (
    check_order,
    check_test_follows_orders,
    first_expiry,
    grade_tested_for,
    issuing_role,
    number_prefix,
    scheme_to_issue_under,
)
from crewtrack.rules.certificates.schemes import AnyScheme, edition_on
from crewtrack.rules.certificates.validity import JUNIOR_GRADES, STATION_MASTER_GRADES, OrderKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import close_requests, reopen_requests, signed_as
from crewtrack.services.certificates.finding import LARGEST_COURSE, find_certificate, held
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.certificates.numbering import series_of
from crewtrack.services.certificates.pdfs import draw_revision, revisions_of
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, enter, strike_out
from crewtrack.services.staff._seats import settle_places
from crewtrack.services.staff.people import find_person
from crewtrack.services.transactions import change
from crewtrack.services.trusted_date import require_trusted_date
from crewtrack.store.audit_actions import Action
from crewtrack.store.certificates import load_validities, stated_grade_of, validity_of
from crewtrack.store.models.certificates import Certificate, CertificateGrade, CertificateOrder
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of
from crewtrack.store.service import period_on

_ORDER_ACTIONS = {
    OrderKind.SUSPEND: Action.CERTIFICATE_SUSPENDED,
    OrderKind.REINSTATE: Action.CERTIFICATE_REINSTATED,
    OrderKind.REVOKE: Action.CERTIFICATE_REVOKED,
}


@change
def issue(
    ctx: Context,
    person: Person,
    tested_on: date,
    valid_until: date | None,
    site: str,
    tested_for: Grade | None = None,
) -> Certificate:
    """Issues one certificate. `tested_for` says that a helper or cabin master was tested for that grade."""
    certificate = _enter_new(ctx, person, tested_on, valid_until, tested_for)
    draw_revision(ctx, certificate, site)
    return certificate


@change
def issue_course(
    ctx: Context,
    crew_ids: Sequence[str],
    tested_on: date,
    valid_until: date | None,
    site: str,
    tested_for: Grade | None = None,
) -> list[Certificate]:
    """Issues a certificate to each person, or to none. A refusal names everyone who stands in the way."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    check_course_size(crew_ids)
    certificates = []
    problems = []
    for crew_id in crew_ids:
        try:
            certificates.append(
                _enter_new(ctx, find_person(ctx, crew_id), tested_on, valid_until, tested_for)
            )
        except Refusal as refusal:
            if isinstance(refusal, Invalid) and refusal.field in ("tested_on", "valid_until", "tested_for"):
                raise
            problems.append(f"{crew_id}: {refusal.message}")
    if problems:
        raise Invalid(" ".join(problems), "crew_ids")
    for certificate in certificates:
        draw_revision(ctx, certificate, site)
    return certificates


@change
def make_order(ctx: Context, certificate: Certificate, kind: OrderKind, reason: str) -> None:
    """Suspends, reinstates or revokes a certificate from today."""
    role = require_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)
    today = clock.today()
    validity = validity_of(ctx.db, certificate)
    check_order(validity, kind, today)
    made_on = [certificate]
    if kind is OrderKind.REINSTATE:
        # Each is kept with the suspension that it ends, which may be on a withdrawn certificate.
        suspended = {order.passed_on_from or certificate.id for order in validity.barring_orders(today)}
        made_on = [ctx.db.get_one(Certificate, number) for number in sorted(suspended)]
    for row in made_on:
        enter_order(ctx, row, kind, today, reason, *signed_as(ctx.actor, role))
    if kind is OrderKind.REVOKE:
        close_requests(ctx, Certificate.id == certificate.id, role, N_("The certificate was revoked."))


def find_order(ctx: Context, order_id: int) -> CertificateOrder:
    order = ctx.db.get(CertificateOrder, order_id)
    if order is None or order.withdrawn_in:
        raise NotFound(_("There is no such order."))
    find_certificate(ctx, order.certificate_id, or_withdrawn=True)
    return order


@change
def withdraw_order(ctx: Context, order: CertificateOrder, reason: str) -> None:
    """Takes back an order that was made by mistake. It then counts for no day, past or future."""
    certificate = ctx.db.get_one(Certificate, order.certificate_id)
    role = require_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)
    strike_out(ctx, order, reason, certificate.number, certificate.person)
    if order.withdrawn_in:
        note_signing(ctx, order.withdrawn_in)
    reopen_requests(ctx, certificate.person, order, role)


@change
def withdraw_certificate(ctx: Context, certificate: Certificate, reason: str) -> None:
    """Takes back a certificate that should never have been entered.

    Its number stays used, and the certificate before it counts again. A suspension or revocation stays.
    """
    role = require_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)
    close_requests(ctx, Certificate.id == certificate.id, role, N_("The certificate was entered in error."))
    strike_out(ctx, certificate, reason, certificate.number, certificate.person)
    reopen_requests(ctx, certificate.person, certificate, role)
    settle_places(ctx, certificate.person)


@change
def state_grade(ctx: Context, certificate: Certificate, grade: Grade | None, reason: str, site: str) -> None:
    """Records that a helper's or cabin master's test was for a higher grade (C11). None takes that back."""
    person = certificate.person
    require_issuer(ctx, person, scheme_of(certificate), grade or certificate.grade)
    reason = checks.text(reason, "reason", longest=1000)
    if earlier := stated_grade_of(ctx.db, certificate):
        strike_out(ctx, earlier, reason, certificate.number, person)
    elif grade is None:
        raise Invalid(_("Choose a grade."), "tested_for")
    if grade is not None:
        as_tested = held(ctx, certificate).validity.grade
        if as_tested is None or as_tested not in JUNIOR_GRADES:
            raise Conflict(_("This certificate already serves that grade."))
        enter_grade(ctx, certificate, grade_tested_for(as_tested, grade, grade), reason)
    if revisions_of(ctx, certificate):
        draw_revision(ctx, certificate, site, even_if_current=True)


def enter_grade(ctx: Context, certificate: Certificate, grade: Grade, reason: str | None = None) -> None:
    """Stores the grade that a test was for. The caller has checked the permission."""
    row = CertificateGrade(certificate_id=certificate.id, grade=grade)
    action = Action.TESTED_GRADE_RECORDED
    entry = Entry(action, certificate.number, certificate.person, after=contents(ctx, row), reason=reason)
    row.entered_in = ctx.audit(entry)
    ctx.db.add(row)
    note_signing(ctx, row.entered_in)


def check_course_size(crew_ids: Sequence[str]) -> None:
    if not 1 <= len(crew_ids) <= LARGEST_COURSE:
        raise Invalid(_("Give from 1 to %(most)s crew IDs.", most=LARGEST_COURSE), "crew_ids")


def require_issuer(ctx: Context, holder: Person, scheme: AnyScheme, grade: Grade) -> Role:
    """The role in which the asker issues such a certificate to this person. Raises if they may not."""
    ctx.require(Permission.ISSUE_CERTIFICATES, holder.lobby)
    if ctx.actor.person_id == holder.id:
        raise Forbidden(_("Nobody may sign for their own certificate."))
    return issuing_role(edition_on(scheme, clock.today()), grade, ctx.actor.roles)


def is_issuer(ctx: Context, holder: Person, scheme: AnyScheme, grade: Grade) -> bool:
    """Whether the asker may issue, suspend or revoke such a certificate for this person."""
    try:
        require_issuer(ctx, holder, scheme, grade)
    except Forbidden:
        return False
    return True


def enter_certificate(ctx: Context, person: Person, row: Certificate, role: Role, action: str) -> Certificate:
    """Stores a certificate with its holder's details, and closes the request of any that it replaces."""
    check_test_follows_orders(
        load_validities(ctx.db, Person.id == person.id).get(person.id, ()), row.tested_on
    )
    row.holder_name = person.name
    row.crew_id = person.crew_id
    row.grade = row.grade or person.grade
    row.lobby = person.lobby.code
    row.token = secrets.token_urlsafe(16)
    older = (Certificate.person_id == person.id) & (Certificate.tested_on < row.tested_on)
    close_requests(ctx, older, role, N_("A new certificate was issued."))
    note_signing(ctx, enter(ctx, person, row, action).entered_in)
    ctx.db.flush()
    settle_places(ctx, person)
    return row


def enter_order(
    ctx: Context,
    certificate: Certificate,
    kind: OrderKind,
    day: date,
    reason: str,
    name: str | None = None,
    designation: str | None = None,
) -> None:
    """Stores an order. One from paper has no name or designation. The caller checks the permission."""
    reason = checks.text(reason, "reason", longest=1000)
    order = CertificateOrder(
        certificate_id=certificate.id, day=day, kind=kind, reason=reason, name=name, designation=designation
    )
    entry = Entry(_ORDER_ACTIONS[kind], certificate.number, certificate.person, after=contents(ctx, order))
    order.entered_in = ctx.audit(entry._replace(reason=reason))
    ctx.db.add(order)
    note_signing(ctx, order.entered_in)


def require_in_service(person: Person) -> None:
    if person.left_on:
        raise Conflict(_("%(name)s has left the service.", name=person.name), "crew_id")


def _enter_new(
    ctx: Context, person: Person, tested_on: date, valid_until: date | None, tested_for: Grade | None
) -> Certificate:
    ctx.require(Permission.ISSUE_CERTIFICATES, person.lobby)
    require_trusted_date(ctx)
    require_in_service(person)
    today = clock.today()
    scheme = scheme_to_issue_under(person_holding(ctx, person, today), tested_on)
    grade = grade_tested_for(period_on(ctx.db, person.id, tested_on).grade, person.grade, tested_for)
    # Someone who may issue only to helpers cannot certify a station master, before or after the promotion.
    role = require_issuer(ctx, person, scheme, grade if grade in STATION_MASTER_GRADES else person.grade)
    name, designation = signed_as(ctx.actor, role)
    row = Certificate(
        scheme=scheme,
        grade=grade,
        tested_on=tested_on,
        first_expiry=first_expiry(scheme, tested_on, valid_until, today),
        number=series_of(ctx, number_prefix(scheme, role, today)).next_number,
        issuer_name=name,
        issuer_designation=designation,
        issued_on=today,
    )
    return enter_certificate(ctx, person, row, role, Action.CERTIFICATE_ISSUED)
