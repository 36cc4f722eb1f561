"""Certificates, read into the form that the rules take."""

from collections import defaultdict
from datetime import date

from sqlalchemy import ColumnElement, exists, select
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.rules.certificates.chain import Request, Signer, Step
from crewtrack.rules.certificates.limits import chain_for
from crewtrack.rules.certificates.validity import Grant, Order, OrderKind, Validity
from crewtrack.store.models.certificates import Certificate, CertificateOrder, Extension
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import load_schemes, scheme_of
from crewtrack.store.service import Who, rows_for

_CERTIFICATES = (
    select(
        Certificate.id,
        Certificate.person_id,
        Certificate.number,
        Certificate.scheme,
        Certificate.tested_on,
        Certificate.first_expiry,
        exists().where(Extension.certificate_id == Certificate.id).label("has_extensions"),
        exists().where(CertificateOrder.certificate_id == Certificate.id).label("has_orders"),
    )
    .join(Person, Person.id == Certificate.person_id)
    .where(Certificate.in_force())
    .order_by(Certificate.tested_on.desc())
)


def load_validities(db: Session, who: Who) -> dict[int, list[Validity]]:
    """The certificates of the people who fit `who`, by person and newest first."""
    found: dict[int, list[Validity]] = defaultdict(list)
    rows = rows_for(db, _CERTIFICATES, who)
    if not rows:
        return found
    people = [who] if isinstance(who, int) else select(Person.id).where(who)
    theirs = Certificate.in_force() & Certificate.person_id.in_(people)
    grants = _grants(db, theirs) if any(row.has_extensions for row in rows) else {}
    orders = _orders(db, theirs) if any(row.has_orders for row in rows) else {}
    schemes = load_schemes(db)
    for key, person_id, number, scheme, tested_on, expiry, _has_extensions, _has_orders in rows:
        newer = found[person_id]
        superseded_on = newer[-1].tested_on if newer else None
        newer.append(
            Validity(
                number,
                schemes[scheme],
                tested_on,
                expiry,
                grants.get(key, ()),
                orders.get(key, ()),
                superseded_on,
                key,
            )
        )
    return found


def validity_of(db: Session, certificate: Certificate) -> Validity:
    """For a certificate that has not been withdrawn."""
    held = load_validities(db, certificate.person_id)[certificate.person_id]
    return next(validity for validity in held if validity.id == certificate.id)


def request_of(extension: Extension) -> Request:
    certificate = extension.certificate
    steps = tuple(
        Step(
            signature.act,
            signature.role,
            Signer(signature.user_id, signature.staff_id),
            signature.examined_on,
        )
        for signature in extension.signatures
    )
    chain = chain_for(scheme_of(certificate), extension.grade, extension.requested_on)
    return Request(chain, certificate.person_id, extension.requested_on, steps)


def extensions_of(db: Session, certificate: Certificate) -> list[Extension]:
    """Oldest first, whatever became of them."""
    query = select(Extension).filter_by(certificate_id=certificate.id).where(Extension.in_force())
    return list(db.scalars(query.order_by(Extension.requested_on, Extension.id)))


def orders_of(db: Session, certificate: Certificate) -> list[CertificateOrder]:
    query = (
        select(CertificateOrder).filter_by(certificate_id=certificate.id).where(CertificateOrder.in_force())
    )
    return list(db.scalars(query.order_by(CertificateOrder.day, CertificateOrder.id)))


def _grants(db: Session, theirs: ColumnElement[bool]) -> dict[int, tuple[Grant, ...]]:
    query = select(Extension.certificate_id, Extension.granted_on, Extension.valid_until).join(Certificate)
    found: dict[int, tuple[Grant, ...]] = {}
    for key, on, until in db.execute(
        query.where(theirs, Extension.in_force()).order_by(Extension.granted_on)
    ):
        if on and until:
            found[key] = (*found.get(key, ()), Grant(on, until))
    return found


def _orders(db: Session, theirs: ColumnElement[bool]) -> dict[int, tuple[Order, ...]]:
    """An order signed here holds from when it was recorded, whatever the clock said then or says now."""
    order = CertificateOrder
    today = clock.today()
    query = select(order.certificate_id, order.day, order.kind, order.name).join(Certificate)
    found: dict[int, list[Order]] = defaultdict(list)
    no_later_than: dict[int, date] = {}
    for key, day, kind, signer in db.execute(query.where(theirs, order.in_force()).order_by(order.id.desc())):
        if signer:
            day = no_later_than[key] = min(day, no_later_than.get(key, today))
        found[key].insert(0, Order(day if signer or kind is OrderKind.REINSTATE else min(day, today), kind))
    return {key: tuple(sorted(own, key=lambda one: one.on)) for key, own in found.items()}
