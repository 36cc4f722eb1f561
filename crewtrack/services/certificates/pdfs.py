"""A certificate's PDFs. Each revision is drawn once, stored with its digest, and never drawn again."""

import hashlib
from collections.abc import Sequence

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.certificate import (
    PrintedCertificate,
    PrintedExtension,
    PrintedSignature,
    draw_certificate,
    join_certificates,
    stamp_certificate,
)
from crewtrack.errors import NotFound, Unavailable
from crewtrack.i18n import _
from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.certificates.schemes import edition_on
from crewtrack.rules.contacts import ContactKind
from crewtrack.services.access import Permission
from crewtrack.services.certificates.finding import short_code, verify_url
from crewtrack.services.certificates.institute import has_public_address, institute
from crewtrack.services.certificates.seals import seal
from crewtrack.services.context import Context, Entry
from crewtrack.services.staff.contacts import contacts_where
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.certificates import extensions_of, request_of, validity_of
from crewtrack.store.models.certificates import Certificate, CertificateRevision, Extension
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of


def revisions_of(ctx: Context, certificate: Certificate) -> Sequence[CertificateRevision]:
    """A certificate's stored PDFs, oldest first."""
    ctx.require_or_self(Permission.READ, certificate.person)
    query = select(CertificateRevision).filter_by(certificate_id=certificate.id)
    return ctx.db.scalars(query.order_by(CertificateRevision.revision)).all()


def certificate_pdf(ctx: Context, certificate: Certificate, site: str, revision: int | None = None) -> bytes:
    """A stored PDF, by default the latest. A paper certificate's is drawn when it is first asked for."""
    stored: CertificateRevision | None
    if revision is None:
        stored = _up_to_date(ctx, certificate) or draw_revision(ctx, certificate, site)
    else:
        stored = next((row for row in revisions_of(ctx, certificate) if row.revision == revision), None)
    if stored is None:
        raise NotFound(_("This certificate has no such revision."))
    if hashlib.sha256(stored.pdf).hexdigest() != stored.sha256:
        message = _(
            "The stored PDF of certificate %(number)s is damaged. Tell the administrator.",
            number=certificate.number,
        )
        raise Unavailable(message)
    return stored.pdf


def pdf_to_print(ctx: Context, certificate: Certificate, site: str, revision: int | None = None) -> bytes:
    """The PDF to hand out. While a certificate is suspended or revoked, that is a copy that says so."""
    pdf = certificate_pdf(ctx, certificate, site, revision)
    today = clock.today()
    validity = validity_of(ctx.db, certificate)
    state = validity.state(today)
    # A suspended certificate that a newer one has replaced was never reinstated, so it is stamped too.
    return stamp_certificate(pdf, state, today) if validity.barring_orders(today) else pdf


def joined_pdf(ctx: Context, certificates: Sequence[Certificate], site: str) -> bytes:
    """A whole course's certificates as one file to print."""
    return join_certificates([pdf_to_print(ctx, certificate, site) for certificate in certificates])


@change
def draw_revision(
    ctx: Context, certificate: Certificate, site: str, *, even_if_current: bool = False
) -> CertificateRevision:
    """Draws and stores the next revision, unless the latest already shows the present validity."""
    stored = _up_to_date(ctx, certificate)
    if stored and not even_if_current:
        return stored
    number = len(revisions_of(ctx, certificate)) + 1
    today = clock.today()
    pdf = seal(
        ctx, draw_certificate(_printed(ctx, certificate, number, site), made_up=ctx.installation.made_up)
    )
    facts = {"certificate_id": certificate.id, "revision": number, "sha256": hashlib.sha256(pdf).hexdigest()}
    entry = ctx.audit(Entry(Action.CERTIFICATE_DRAWN, certificate.number, certificate.person, after=facts))
    until = validity_of(ctx.db, certificate).expiry(today)
    stored = CertificateRevision(**facts, drawn_on=today, valid_until=until, entered_in=entry, pdf=pdf)
    ctx.db.add(stored)
    return stored


def _up_to_date(ctx: Context, certificate: Certificate) -> CertificateRevision | None:
    revisions = revisions_of(ctx, certificate)
    if revisions and revisions[-1].valid_until == validity_of(ctx.db, certificate).expiry(clock.today()):
        return revisions[-1]
    return None


def _printed(ctx: Context, row: Certificate, revision: int, site: str) -> PrintedCertificate:
    extensions = [
        PrintedExtension(
            extension.granted_on,
            extension.valid_until,
            request_of(extension).examined_on if extension.signatures else None,
            _printed_signatures(extension),
        )
        for extension in extensions_of(ctx.db, row)
        if extension.granted_on and extension.valid_until
    ]
    return PrintedCertificate(
        number=row.number,
        revision=revision,
        edition=edition_on(scheme_of(row), row.tested_on),
        holder_name=row.holder_name,
        crew_id=row.crew_id,
        grade=validity_of(ctx.db, row).grade or row.grade,
        lobby=row.lobby,
        tested_on=row.tested_on,
        first_expiry=row.first_expiry,
        issuer_name=row.issuer_name,
        issuer_designation=row.issuer_designation,
        issued_on=row.issued_on,
        verify_url=verify_url(ctx, row, site) if has_public_address(ctx) else "",
        short_code=short_code(row),
        pf_number=contacts_where(ctx, Person.id == row.person_id)[row.person_id].get(ContactKind.PF_NUMBER),
        institute=institute(ctx),
        extensions=sorted(extensions, key=lambda extension: extension.until),
    )


def _printed_signatures(extension: Extension) -> list[PrintedSignature]:
    """The endorsements, the countersignature and the latest correction."""
    signed = [step for step in extension.signatures if step.act in (Act.ENDORSE, Act.COUNTERSIGN)]
    corrections = [step for step in extension.signatures if step.act is Act.CORRECT]
    return [
        PrintedSignature(step.act, step.name, step.designation, step.signed_at.date(), step.remark)
        for step in signed + corrections[-1:]
    ]
