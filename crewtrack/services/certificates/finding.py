"""Finding certificates, and what the public may know of one."""

import base64
import hashlib
import secrets
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.rules.grades import Grade
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import base_url
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities, validity_of
from crewtrack.store.models.certificates import Certificate, CertificateRevision
from crewtrack.store.models.staff import Person

LARGEST_COURSE = 100  # other writers wait while its PDFs are drawn


class Held(NamedTuple):
    """A stored certificate, with the same certificate as the rules take it."""

    row: Certificate
    validity: Validity


class Verification(NamedTuple):
    """All that the QR code's page may show."""

    holder: str
    number: str
    valid_until: date
    state: CertificateState
    grade: Grade | None = None
    extended_from: date | None = None  # the first expiry, if it has been extended
    is_for_lower_grade: bool = False  # its holder has been promoted since (C11)
    is_on_paper: bool = False


def find_certificate(ctx: Context, certificate_id: int, *, or_withdrawn: bool = False) -> Certificate:
    certificate = ctx.db.get(Certificate, certificate_id)
    if certificate is None or (certificate.withdrawn_in and not or_withdrawn):
        raise NotFound(_("There is no such certificate."))
    ctx.require_or_self(Permission.READ, certificate.person)
    return certificate


def find_course(ctx: Context, first: int, last: int) -> list[Certificate]:
    """The certificates that were issued together. Their IDs run from `first` to `last` with no gap."""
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
    """A certificate with its validity. Inside a change, it also notices a withdrawal since it was found."""
    return Held(find_certificate(ctx, certificate.id), validity_of(ctx.db, certificate))


def certificates_of(ctx: Context, person: Person) -> Sequence[Held]:
    """The person's certificates, newest first."""
    ctx.require_or_self(Permission.READ, person)
    rows = {row.id: row for row in ctx.db.scalars(select(Certificate).filter_by(person_id=person.id))}
    validities = load_validities(ctx.db, Person.id == person.id)[person.id] if rows else []
    return [Held(rows[validity.id], validity) for validity in validities if not validity.is_withdrawn]


def verify_url(ctx: Context, certificate: Certificate, site: str) -> str:
    """The address that a QR code opens. `site`, by which the asker came, is used until one is set."""
    return f"{base_url(ctx) or site.rstrip('/')}/verify/{certificate.token}"


def verification(ctx: Context, token: str) -> Verification:
    """What anyone with the token may know. A printed copy of a withdrawn certificate reads as revoked."""
    query = select(Certificate).filter_by(token=token)
    row = ctx.db.scalar(query) if token.isprintable() else None
    if row is None:
        raise NotFound(_("No certificate has this address. Scan the code again, or ask its issuer."))
    today = clock.today()
    validity = validity_of(ctx.db, row)
    until = validity.expiry(today)
    return Verification(
        row.holder_name,
        row.number,
        until,
        CertificateState.REVOKED if row.withdrawn_in else validity.state(today),
        validity.grade,
        extended_from=row.first_expiry if until > row.first_expiry else None,
        is_for_lower_grade=not validity.serves(row.person.grade),
        is_on_paper=row.issued_on is None,
    )


def short_code(certificate: Certificate) -> str:
    """The check code that is printed on a certificate."""
    letters = base64.b32encode(hashlib.sha256(certificate.token.encode()).digest()[:5]).decode()
    return f"{letters[:4]}-{letters[4:]}"


def token_by_code(ctx: Context, number: str, code: str) -> str:
    """The token for a number and its check code. A code has no 0 or 1, so those are read as O and I."""
    typed = "".join(filter(str.isalnum, code.upper())).replace("0", "O").replace("1", "I").encode()
    wanted = func.upper(Certificate.number) == checks.text(number, "number").upper()
    for row in ctx.db.scalars(select(Certificate).where(wanted)):
        if secrets.compare_digest(typed, short_code(row).replace("-", "").encode()):
            return row.token
    raise NotFound(_("No certificate has that number and code."), "code")


def token_by_pdf(ctx: Context, pdf: bytes) -> str:
    """The token of the certificate that was issued as exactly these bytes, under any seal or none."""
    same = CertificateRevision.sha256 == hashlib.sha256(pdf).hexdigest()
    if token := ctx.db.scalar(select(Certificate.token).join(CertificateRevision).where(same)):
        return token
    raise NotFound(_("This file was not issued here, or has been altered. Try its number and code."), "file")


def is_latest_pdf(ctx: Context, pdf: bytes) -> bool:
    """Whether these bytes are the latest revision of their certificate."""
    found = ctx.db.scalar(select(CertificateRevision).filter_by(sha256=hashlib.sha256(pdf).hexdigest()))
    if found is None:
        return False
    latest = select(func.max(CertificateRevision.revision)).filter_by(certificate_id=found.certificate_id)
    return found.revision == ctx.db.scalar(latest)
