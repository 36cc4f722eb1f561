"""No valid certificate, no train-operating duty (C1)."""

from datetime import date
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.certificates.schemes import AnyScheme, edition_on
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.standing import Member


class Bar(NamedTuple):
    """Why a person may not work, with the reason's code for scripts."""

    code: str
    text: str
    rule: str


class Holding(NamedTuple):
    """A person on one day, with their lobby's scheme and the certificate that counts that day."""

    member: Member
    scheme: AnyScheme | None
    needed: bool
    certificate: Validity | None

    def expiry(self, on: date) -> date | None:
        return self.certificate.expiry(on) if self.certificate else None

    def is_on_extension(self, on: date) -> bool:
        return self.certificate is not None and self.certificate.expiry(on) > self.certificate.first_expiry

    def is_barred(self, on: date) -> bool:
        """Whether they need a certificate, and have no valid one for their grade."""
        if not self.needed:
            return False
        if self.certificate is None or self.certificate.state(on) is not CertificateState.VALID:
            return True
        return not self.certificate.serves(self.member.grade)

    def is_for_lower_grade(self, on: date) -> bool:
        """Whether the only thing wrong is that the certificate is from before a promotion (C11)."""
        if self.certificate is None or self.certificate.serves(self.member.grade):
            return False
        return self.certificate.state(on) is CertificateState.VALID

    def is_due(self, on: date, horizon: date) -> bool:
        """Whether they are barred, or their certificate ends by `horizon`."""
        return self.is_barred(on) or (self.needed and (self.expiry(on) or on) <= horizon)

    def describe(self, on: date) -> str:
        if self.certificate is None:
            return _("No competency certificate is on record.")
        if self.certificate.grade and self.is_for_lower_grade(on):
            return _(
                "Certificate %(number)s is for the grade %(old)s. The grade %(new)s needs a new one.",
                number=self.certificate.number,
                old=self.certificate.grade.label,
                new=self.member.grade.label,
            )
        return describe(self.certificate, on)

    def bar(self, on: date) -> Bar | None:
        if not (self.scheme and self.is_barred(on)):
            return None
        code = "no_certificate"
        if self.certificate and not self.is_for_lower_grade(on):
            code = f"certificate_{self.certificate.state(on)}"
        return Bar(code, self.describe(on), edition_on(self.scheme, on).citation)


def needs_certificate(
    scheme: AnyScheme | None, grade: Grade, on: date, *, lobby_requires: bool, has_one: bool
) -> bool:
    """Whether someone of this grade must have a certificate to work (C1)."""
    if scheme is None:
        return False
    if grade.is_running:
        return has_one or (lobby_requires and grade in edition_on(scheme, on).holders)
    return grade in edition_on(scheme, on).holders


def describe(certificate: Validity, on: date) -> str:
    """A sentence that gives the certificate's state on that day."""
    values = {"number": certificate.number, "date": show_date(certificate.expiry(on))}
    match certificate.state(on):
        case CertificateState.VALID:
            return _("Certificate %(number)s is valid until %(date)s.", **values)
        case CertificateState.EXPIRED:
            return _("Certificate %(number)s has expired: its last day was %(date)s.", **values)
        case CertificateState.SUSPENDED:
            return _("Certificate %(number)s is suspended.", **values)
        case CertificateState.REVOKED:
            return _("Certificate %(number)s has been revoked.", **values)
        case CertificateState.SUPERSEDED:
            return _("Certificate %(number)s has been superseded by a newer one.", **values)
