"""Finding certificates, and what the public may know of one."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import base_url
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities, validity_of
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.staff import Person

LARGEST_COURSE = 100  # other writers wait while its PDFs are drawn


class Held(NamedTuple):
    row: Certificate
    validity: Validity


class Verification(NamedTuple):
    """All that the QR code's page may show."""

    holder: str
    number: str
    valid_until: date
    state: CertificateState


def find_certificate(ctx: Context, certificate_id: int) -> Certificate:
    certificate = ctx.db.get(Certificate, certificate_id)
    if certificate is None or certificate.withdrawn_in:
        raise NotFound(_("There is no such certificate."))
    ctx.require_or_self(Permission.READ, certificate.person)
    return certificate


def find_course(ctx: Context, first: int, last: int) -> list[Certificate]:
    """A course is issued in one transaction, so its IDs run from `first` to `last` with none between."""
    found = []
    if 0 < first <= last < min(first + LARGEST_COURSE, 2**31):
        query = select(Certificate).where(Certificate.id.between(first, last), Certificate.in_force())
        with_holder = query.options(joinedload(Certificate.person).joinedload(Person.lobby))
        found = list(ctx.db.scalars(with_holder.order_by(Certificate.id)))
    if not found:
        raise NotFound(_("There is no such certificate."))
    for certificate in found:
        ctx.require(Permission.READ, certificate.person.lobby)
    return found


def held(ctx: Context, certificate: Certificate) -> Held:
    """Read again inside a change, it also catches a withdrawal since the certificate was found."""
    return Held(find_certificate(ctx, certificate.id), validity_of(ctx.db, certificate))


def certificates_of(ctx: Context, person: Person) -> Sequence[Held]:
    """Newest first."""
    ctx.require_or_self(Permission.READ, person)
    rows = {row.id: row for row in ctx.db.scalars(select(Certificate).filter_by(person_id=person.id))}
    validities = load_validities(ctx.db, Person.id == person.id)[person.id] if rows else []
    return [Held(rows[validity.id], validity) for validity in validities]


def verify_url(ctx: Context, certificate: Certificate, site: str) -> str:
    """`site` is the address by which the asker came, which stands in until one is configured."""
    return f"{base_url(ctx) or site.rstrip('/')}/verify/{certificate.token}"


def verification(ctx: Context, token: str) -> Verification:
    """For anyone who has the token. A printed copy of a withdrawn certificate reads as revoked."""
    query = select(Certificate).filter_by(token=token)
    row = ctx.db.scalar(query) if token.isprintable() else None
    if row is None:
        raise NotFound(_("No certificate has this address. Scan the code again, or ask its issuer."))
    if row.withdrawn_in:
        until, state = row.first_expiry, CertificateState.REVOKED
    else:
        validity, today = validity_of(ctx.db, row), clock.today()
        until, state = validity.expiry(today), validity.state(today)
    return Verification(row.holder_name, row.number, until, state)
