"""What an issuer does: issue, suspend, reinstate and revoke."""

import secrets
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid, Refusal
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.issuing import (
    check_order,
    check_test_follows_orders,
    first_expiry,
    issuing_role,
    number_prefix,
    scheme_to_issue_under,
)
from crewtrack.rules.certificates.schemes import AnyScheme, edition_on
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import close_requests, signed_as
from crewtrack.services.certificates.finding import LARGEST_COURSE, held
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.certificates.pdfs import draw_revision
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, enter, strike_out
from crewtrack.services.staff.people import find_person
from crewtrack.services.transactions import change
from crewtrack.services.trusted_date import require_trusted_date
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.certificates import Certificate, CertificateOrder
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of

_ORDER_ACTIONS = {
    OrderKind.SUSPEND: N_("Suspended a certificate"),
    OrderKind.REINSTATE: N_("Reinstated a certificate"),
    OrderKind.REVOKE: N_("Revoked a certificate"),
}


@change
def issue(ctx: Context, person: Person, tested_on: date, valid_until: date | None, site: str) -> Certificate:
    certificate = _enter_new(ctx, person, tested_on, valid_until)
    draw_revision(ctx, certificate, site)
    return certificate


@change
def issue_course(
    ctx: Context, crew_ids: Sequence[str], tested_on: date, valid_until: date | None, site: str
) -> list[Certificate]:
    """All or none. The refusal names everyone who stands in the way."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    check_course_size(crew_ids)
    certificates = []
    problems = []
    for crew_id in crew_ids:
        try:
            certificates.append(_enter_new(ctx, find_person(ctx, crew_id), tested_on, valid_until))
        except Refusal as refusal:
            if isinstance(refusal, Invalid) and refusal.field in ("tested_on", "valid_until"):
                raise
            problems.append(f"{crew_id}: {refusal.message}")
    if problems:
        raise Invalid(" ".join(problems), "crew_ids")
    for certificate in certificates:
        draw_revision(ctx, certificate, site)
    return certificates


@change
def make_order(ctx: Context, certificate: Certificate, kind: OrderKind, reason: str) -> None:
    """Suspends, reinstates or revokes from today."""
    role = require_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)
    check_order(held(ctx, certificate).validity, kind, clock.today())
    name, designation = signed_as(ctx.actor, role)
    enter_order(ctx, certificate, kind, clock.today(), reason, name, designation)
    if kind is OrderKind.REVOKE:
        close_requests(ctx, Certificate.id == certificate.id, role, N_("The certificate was revoked."))


@change
def withdraw_certificate(ctx: Context, certificate: Certificate, reason: str) -> None:
    """For one that should never have been entered. Its number stays used; the one before counts again."""
    role = require_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)
    close_requests(ctx, Certificate.id == certificate.id, role, N_("The certificate was entered in error."))
    strike_out(ctx, certificate, reason, certificate.number, certificate.person)


def check_course_size(crew_ids: Sequence[str]) -> None:
    if not 1 <= len(crew_ids) <= LARGEST_COURSE:
        raise Invalid(_("Give from 1 to %(most)s crew IDs.", most=LARGEST_COURSE), "crew_ids")


def require_issuer(ctx: Context, holder: Person, scheme: AnyScheme, grade: Grade) -> Role:
    ctx.require(Permission.ISSUE_CERTIFICATES, holder.lobby)
    if ctx.actor.person_id == holder.id:
        raise Forbidden(_("Nobody may sign for their own certificate."))
    return issuing_role(edition_on(scheme, clock.today()), grade, ctx.actor.roles)


def enter_certificate(ctx: Context, person: Person, row: Certificate, role: Role, action: str) -> Certificate:
    """Fills in the holder as they are now, and closes the request of any certificate that it supersedes."""
    check_test_follows_orders(
        load_validities(ctx.db, Person.id == person.id).get(person.id, ()), row.tested_on
    )
    row.holder_name = person.name
    row.crew_id = person.crew_id
    row.grade = person.grade
    row.lobby, row.token = person.lobby.code, secrets.token_urlsafe(16)
    older = (Certificate.person_id == person.id) & (Certificate.tested_on < row.tested_on)
    close_requests(ctx, older, role, N_("A new certificate was issued."))
    note_signing(ctx, enter(ctx, person, row, action).entered_in)
    ctx.db.flush()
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


def _enter_new(ctx: Context, person: Person, tested_on: date, valid_until: date | None) -> Certificate:
    ctx.require(Permission.ISSUE_CERTIFICATES, person.lobby)
    require_trusted_date(ctx)
    require_in_service(person)
    today = clock.today()
    scheme = scheme_to_issue_under(person_holding(ctx, person, today), tested_on)
    role = require_issuer(ctx, person, scheme, person.grade)
    name, designation = signed_as(ctx.actor, role)
    row = Certificate(
        scheme=scheme,
        tested_on=tested_on,
        first_expiry=first_expiry(scheme, tested_on, valid_until, today),
        number=_next_number(ctx, number_prefix(scheme, role, today)),
        issuer_name=name,
        issuer_designation=designation,
        issued_on=today,
    )
    return enter_certificate(ctx, person, row, role, N_("Issued a certificate"))


def _next_number(ctx: Context, prefix: str) -> str:
    """Writers take turns, so no two get one number. A series that came in on paper is carried on."""
    is_used = Certificate.in_force() | Certificate.issued_on.is_not(None)
    numbers = ctx.db.scalars(
        select(Certificate.number).where(Certificate.number.istartswith(prefix), is_used)
    )
    serials = (number[len(prefix) :] for number in numbers)
    last = max((int(serial) for serial in serials if serial.isdecimal()), default=0)
    return f"{prefix}{last + 1:04}"
