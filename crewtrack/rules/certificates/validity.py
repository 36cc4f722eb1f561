"""A certificate's validity and state on any date (C1, C2, C8)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.certificates.schemes import AnyScheme
from crewtrack.rules.terms import Term


class CertificateState(Term):
    """In the order of precedence: a certificate is in the first that fits."""

    REVOKED = "revoked", N_("Revoked")
    SUPERSEDED = "superseded", N_("Superseded")
    SUSPENDED = "suspended", N_("Suspended")
    EXPIRED = "expired", N_("Expired")
    VALID = "valid", N_("Valid")


class OrderKind(Term):
    SUSPEND = "suspend", N_("Suspended")
    REINSTATE = "reinstate", N_("Reinstated")
    REVOKE = "revoke", N_("Revoked")


@dataclass(frozen=True)
class Order:
    """What the issuer did to a certificate after issuing it."""

    on: date
    kind: OrderKind


@dataclass(frozen=True)
class Grant:
    """A countersigned extension. It works from `on`, never backward (C4)."""

    on: date
    until: date


class Validity(NamedTuple):
    """Everything dated about one certificate. Orders are in the order in which they were made."""

    number: str
    scheme: AnyScheme
    tested_on: date
    first_expiry: date
    grants: tuple[Grant, ...] = ()
    orders: tuple[Order, ...] = ()
    superseded_on: date | None = None
    id: int = 0

    def expiry(self, on: date) -> date:
        return max([self.first_expiry, *(grant.until for grant in self.grants if grant.on <= on)])

    def state(self, on: date) -> CertificateState:
        orders = [order.kind for order in self.orders if order.on <= on]
        if OrderKind.REVOKE in orders:
            return CertificateState.REVOKED
        if self.superseded_on and self.superseded_on <= on:
            return CertificateState.SUPERSEDED
        if orders and orders[-1] is OrderKind.SUSPEND:
            return CertificateState.SUSPENDED
        return CertificateState.VALID if on <= self.expiry(on) else CertificateState.EXPIRED


def governing(certificates: Iterable[Validity], on: date) -> Validity | None:
    """The one of a person's certificates that counts that day: the latest tested by then (C8)."""
    held = [certificate for certificate in certificates if certificate.tested_on <= on]
    return max(held, key=lambda certificate: certificate.tested_on, default=None)
