"""When a certificate can be extended, and how far (C3, C4, C7, C8)."""

from dataclasses import dataclass
from datetime import date, timedelta

from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.duty import describe
from crewtrack.rules.certificates.schemes import AnyScheme, Chain, edition_on
from crewtrack.rules.certificates.validity import CertificateState, Grant, Validity
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.grades import Grade

DEFAULT_WINDOW_DAYS = 90


@dataclass(frozen=True)
class Limit:
    """The latest day to which all extensions of one certificate together can reach."""

    latest: date
    why: str


def extension_limit(certificate: Validity, on: date) -> Limit:
    edition = edition_on(certificate.scheme, on)
    latest = add_months(certificate.first_expiry, edition.extension_months)
    why = _(
        "%(rule)s allows %(months)s months in all beyond the first expiry on %(expiry)s, "
        "so %(latest)s is the latest date.",
        rule=edition.citation,
        months=edition.extension_months,
        expiry=show_date(certificate.first_expiry),
        latest=show_date(latest),
    )
    return Limit(latest, why)


def chain_for(scheme: AnyScheme, grade: Grade, on: date, field: str | None = None) -> Chain:
    """The officers who sign an extension for this grade. Raises if the scheme has none (C7)."""
    edition = edition_on(scheme, on)
    if grade not in edition.chains:
        raise Invalid(
            _(
                "%(rule)s gives no extension procedure for the grade %(grade)s. "
                "Only a new certificate will do.",
                rule=edition.citation,
                grade=grade.label,
            ),
            field,
        )
    return edition.chains[grade]


def check_extendable(certificate: Validity, today: date) -> None:
    """Refuses a certificate that cannot be extended today.

    Every step asks this, because a certificate can be suspended or run out while its request waits.
    """
    if certificate.state(today) not in {CertificateState.VALID, CertificateState.EXPIRED}:
        raise Conflict(_("%(why)s It cannot be extended.", why=describe(certificate, today)))
    limit = extension_limit(certificate, today)
    if today > limit.latest or certificate.expiry(today) >= limit.latest:
        raise Conflict(_("%(why)s Only a new certificate will do.", why=limit.why))


def check_request(certificate: Validity, grade: Grade, today: date, window_days: int) -> Chain:
    """Refuses a request that cannot be made today. Otherwise gives the officers who must sign it."""
    chain = chain_for(certificate.scheme, grade, today)
    check_extendable(certificate, today)
    if not certificate.serves(grade):
        raise Conflict(_("This certificate is for a lower grade. Only a new certificate will do."))
    expiry = certificate.expiry(today)
    opens = expiry - timedelta(days=window_days)
    if today < opens:
        raise Conflict(
            _(
                "An extension can be asked for from %(opens)s, "
                "%(days)s days before the expiry on %(expiry)s.",
                opens=show_date(opens),
                days=window_days,
                expiry=show_date(expiry),
            )
        )
    return chain


def check_period(certificate: Validity, until: date, today: date, field: str = "valid_until") -> None:
    """Refuses a wrong last day for an extension that is countersigned `today`."""
    expiry = certificate.expiry(today)
    limit = extension_limit(certificate, today)
    if until <= expiry:
        message = _("The extension must end after the present expiry, %(date)s.", date=show_date(expiry))
    elif until < today:
        message = _("The extension cannot end before it is signed, on %(date)s.", date=show_date(today))
    elif until > limit.latest:
        message = _("%(date)s is too late. %(why)s", date=show_date(until), why=limit.why)
    else:
        return
    raise Invalid(message, field)


def check_correction(certificate: Validity, grant: Grant, until: date, today: date) -> None:
    """Refuses a wrong new last day for an extension that has been countersigned."""
    if until == grant.until:
        raise Invalid(_("That is already its last day."), "valid_until")
    others = tuple(other for other in certificate.grants if other != grant)
    check_period(certificate._replace(grants=others), until, grant.on)
    if until < grant.until:
        return
    if certificate.state(today) is not CertificateState.VALID:
        # Days on which it was not valid would become valid afterwards (C4).
        raise Conflict(_("%(why)s Its period cannot be made longer.", why=describe(certificate, today)))
