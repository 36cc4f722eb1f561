"""A certificate's validity and state on any date (C1, C2, C8)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.certificates.schemes import AnyScheme
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Term

JUNIOR_GRADES = (Grade.MTS, Grade.CM)
STATION_MASTER_GRADES = (Grade.ASM, Grade.SM, Grade.SS, Grade.SMR)


class CertificateState(Term):
    """A certificate's state on one day. Where several fit, the first in this list counts."""

    REVOKED = "revoked", N_("Revoked")
    SUPERSEDED = "superseded", N_("Superseded")
    SUSPENDED = "suspended", N_("Suspended")
    EXPIRED = "expired", N_("Expired")
    VALID = "valid", N_("Valid")


class OrderKind(Term):
    """What an issuer can order."""

    SUSPEND = "suspend", N_("Suspended")
    REINSTATE = "reinstate", N_("Reinstated")
    REVOKE = "revoke", N_("Revoked")


@dataclass(frozen=True)
class Order:
    """A suspension, reinstatement or revocation of a certificate."""

    on: date
    kind: OrderKind
    passed_on_from: int | None = None
    """The ID of the withdrawn certificate that it was made on. The order outlasts that certificate (C8)."""
    id: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Grant:
    """A countersigned extension. It works from `on`, never backward (C4)."""

    on: date
    until: date


class Validity(NamedTuple):
    """The dates, extensions and orders of one certificate. The orders are listed oldest first."""

    number: str
    scheme: AnyScheme
    tested_on: date
    first_expiry: date
    grants: tuple[Grant, ...] = ()
    orders: tuple[Order, ...] = ()
    superseded_on: date | None = None
    id: int = 0
    grade: Grade | None = None
    """The grade that the test was for."""
    is_withdrawn: bool = False
    """It was entered by mistake. It is listed only because no other certificate can carry its orders."""

    def expiry(self, on: date) -> date:
        return max([self.first_expiry, *(grant.until for grant in self.grants if grant.on <= on)])

    def state(self, on: date) -> CertificateState:
        barring = [order.kind for order in self.barring_orders(on)] if self.orders else ()
        if OrderKind.REVOKE in barring:
            return CertificateState.REVOKED
        if self.superseded_on and self.superseded_on <= on:
            return CertificateState.SUPERSEDED
        if barring:
            return CertificateState.SUSPENDED
        return CertificateState.VALID if on <= self.expiry(on) else CertificateState.EXPIRED

    def barring_orders(self, on: date) -> list[Order]:
        """The suspensions and revocations in force on that day.

        A reinstatement ends only a suspension that was made on the same certificate as itself.
        """
        revocations: list[Order] = []
        suspensions: dict[int | None, list[Order]] = {}
        for order in self.orders:
            if order.on > on:
                continue
            if order.kind is OrderKind.REVOKE:
                revocations.append(order)
            elif order.kind is OrderKind.SUSPEND:
                suspensions.setdefault(order.passed_on_from, []).append(order)
            else:
                suspensions.pop(order.passed_on_from, None)
        return [*revocations, *chain.from_iterable(suspensions.values())]

    def serves(self, grade: Grade) -> bool:
        """Whether it is good for that grade's duties. A helper's does not serve a station master (C11)."""
        return not (self.grade in JUNIOR_GRADES and grade in STATION_MASTER_GRADES)


def governing(certificates: Iterable[Validity], on: date) -> Validity | None:
    """The certificate that counts on that day: of a person's certificates, the latest tested by then."""
    counting = [
        certificate
        for certificate in certificates
        if certificate.tested_on <= on and (not certificate.is_withdrawn or certificate.barring_orders(on))
    ]
    return max(counting, key=lambda certificate: certificate.tested_on, default=None)


def without_withdrawn(certificates: Sequence[Validity]) -> list[Validity]:
    """One person's certificates as they count, newest first, given all of them newest first.

    Withdrawing a certificate does not end a suspension or revocation (C8). Each order made on a withdrawn
    certificate passes to the certificate that counted on the order's day. If there is none, the withdrawn
    one stays in the list, and counts only on the days when its orders bar the person.
    """
    kept = [certificate for certificate in certificates if not certificate.is_withdrawn]
    orders = {certificate.id: list(certificate.orders) for certificate in kept}
    for withdrawn in (certificate for certificate in certificates if certificate.is_withdrawn):
        for order in withdrawn.orders:
            heir = governing(kept, order.on) or withdrawn
            orders.setdefault(heir.id, []).append(replace(order, passed_on_from=withdrawn.id))
    counted = []
    next_test = None
    for certificate in certificates:
        if certificate.id in orders:
            in_order = tuple(sorted(orders[certificate.id], key=lambda order: (order.on, order.id)))
            counted.append(certificate._replace(orders=in_order, superseded_on=next_test))
        if not certificate.is_withdrawn:
            next_test = certificate.tested_on
    return counted
