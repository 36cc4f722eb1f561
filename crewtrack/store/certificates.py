"""Certificates, read into the form that the rules take."""

from collections import defaultdict
from datetime import date

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.rules.certificates.chain import Request, Signer, Step
from crewtrack.rules.certificates.limits import chain_for
from crewtrack.rules.certificates.validity import Grant, Order, OrderKind, Validity, without_withdrawn
from crewtrack.store.models.certificates import Certificate, CertificateGrade, CertificateOrder, Extension
from crewtrack.store.models.staff import Person, ServicePeriod
from crewtrack.store.rule_books import load_schemes, scheme_of
from crewtrack.store.service import Who, rows_for

_HAS_ORDERS = exists().where(CertificateOrder.certificate_id == Certificate.id, CertificateOrder.in_force())
_GRADE_STATED = (
    select(CertificateGrade.grade)
    .where(CertificateGrade.certificate_id == Certificate.id, CertificateGrade.in_force())
    .limit(1)
    .scalar_subquery()
)
# Read from the service record each time, so that promotions and paper certificates can come in any order.
_GRADE_AT_A_PAPER_TEST = (
    select(ServicePeriod.grade)
    .where(ServicePeriod.person_id == Certificate.person_id, Certificate.issued_on.is_(None))
    .where(Certificate.tested_on.between(ServicePeriod.first_day, ServicePeriod.last_day))
    .correlate(Certificate)
    .scalar_subquery()
)
_CERTIFICATES = (
    select(
        Certificate.id,
        Certificate.person_id,
        Certificate.number,
        Certificate.scheme,
        Certificate.tested_on,
        Certificate.first_expiry,
        func.coalesce(_GRADE_STATED, _GRADE_AT_A_PAPER_TEST, Certificate.grade).label("grade"),
        Certificate.withdrawn_in,
        exists().where(Extension.certificate_id == Certificate.id).label("has_extensions"),
        _HAS_ORDERS.label("has_orders"),
    )
    .join(Person, Person.id == Certificate.person_id)
    .where(Certificate.in_force() | _HAS_ORDERS)
    .order_by(Certificate.tested_on.desc())
)


def load_validities(db: Session, who: Who) -> dict[int, list[Validity]]:
    """The certificates of the people who fit `who`, by person and newest first."""
    found: dict[int, list[Validity]] = defaultdict(list)
    rows = rows_for(db, _CERTIFICATES, who)
    if not rows:
        return found
    people = [who] if isinstance(who, int) else select(Person.id).where(who)
    theirs = Certificate.person_id.in_(people)
    grants = _grants(db, theirs & Certificate.in_force()) if any(row.has_extensions for row in rows) else {}
    orders = _orders(db, theirs) if any(row.has_orders for row in rows) else {}
    schemes = load_schemes(db)
    for key, person_id, number, scheme, tested_on, expiry, grade, withdrawn_in, *_has in rows:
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
                grade,
                withdrawn_in is not None,
            )
        )
    for person_id in {row.person_id for row in rows if row.withdrawn_in}:
        found[person_id] = without_withdrawn(found[person_id])
    return found


def validity_of(db: Session, certificate: Certificate) -> Validity:
    """One certificate as the rules take it. A withdrawn one has only the orders that it still carries."""
    for validity in load_validities(db, certificate.person_id)[certificate.person_id]:
        if validity.id == certificate.id:
            return validity
    return Validity(
        certificate.number,
        scheme_of(certificate),
        certificate.tested_on,
        certificate.first_expiry,
        id=certificate.id,
        grade=certificate.grade,
        is_withdrawn=True,
    )


def request_of(extension: Extension) -> Request:
    """A stored request as the rules take it."""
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
    """A certificate's extensions and requests, oldest first, whatever became of them."""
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
    """The orders in force, by certificate and in date order.

    An order signed here counts from when it was recorded, whatever the clock said then or says now.
    """
    today = clock.today()
    query = select(CertificateOrder).join(Certificate).where(theirs, CertificateOrder.in_force())
    found: dict[int, list[Order]] = defaultdict(list)
    no_later_than: dict[int, date] = {}
    for row in db.scalars(query.order_by(CertificateOrder.id.desc())):
        day = row.day
        if row.name:
            day = min(day, no_later_than.get(row.certificate_id, today))
            no_later_than[row.certificate_id] = day
        elif row.kind is not OrderKind.REINSTATE:
            day = min(day, today)
        found[row.certificate_id].insert(0, Order(day, row.kind, id=row.id))
    return {key: tuple(sorted(orders, key=lambda order: order.on)) for key, orders in found.items()}


def stated_grade_of(db: Session, certificate: Certificate) -> CertificateGrade | None:
    """The issuer's word on which grade the test was for, if it was given after the certificate."""
    query = select(CertificateGrade).filter_by(certificate_id=certificate.id)
    return db.scalar(query.where(CertificateGrade.in_force()))
