"""No valid certificate, no train-operating duty (C1)."""

from dataclasses import dataclass
from datetime import date

from crewtrack.i18n import _
from crewtrack.rules.certificates.schemes import Scheme, edition_on
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade


@dataclass(frozen=True)
class Bar:
    """Why a person may not work, with the reason's code for scripts."""

    code: str
    text: str
    rule: str


def needs_certificate(
    scheme: Scheme | None, grade: Grade, on: date, *, lobby_requires: bool, has_one: bool
) -> bool:
    if scheme is None:
        return False
    if grade.is_running:
        return lobby_requires or has_one
    return grade in edition_on(scheme, on).holders


def bar_to_duty(scheme: Scheme, certificate: Validity | None, on: date) -> Bar | None:
    """For someone who needs a certificate; `certificate` is the one that governs that day."""
    if certificate is None:
        text = _("No competency certificate is on record.")
        return Bar("no_certificate", text, edition_on(scheme, on).citation)
    state = certificate.state(on)
    if state is CertificateState.VALID:
        return None
    rule = edition_on(certificate.scheme, on).citation
    return Bar(f"certificate_{state}", describe(certificate, on), rule)


def describe(certificate: Validity, on: date) -> str:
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
