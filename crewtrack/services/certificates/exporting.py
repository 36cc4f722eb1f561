"""Every certificate as rows that `add_paper_certificate` takes in again to the same answers."""

from collections.abc import Iterator
from datetime import date
from itertools import zip_longest

from sqlalchemy import ColumnElement, select

from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.certificates import Certificate, CertificateOrder
from crewtrack.store.models.staff import Person

Cell = str | date | None


def certificate_rows(ctx: Context, who: ColumnElement[bool]) -> Iterator[tuple[Cell, ...]]:
    """In the columns of a certificates file. The caller has checked the permission."""
    grants = {one.id: one.grants for held in load_validities(ctx.db, who).values() for one in held}
    orders = _deciding_orders(ctx, who)
    query = select(Person.crew_id, Certificate).join(Certificate).where(who, Certificate.in_force())
    for crew_id, row in ctx.db.execute(query.order_by(Person.crew_id, Certificate.tested_on)):
        issued = (crew_id, row.number, row.tested_on, row.first_expiry, str(row.scheme), row.issuer_name)
        later = list(zip_longest(grants[row.id], orders.get(row.id, {}).values()))
        for grant, order in later or [(None, None)]:
            extended = (grant.on, grant.until) if grant else (None, None)
            ordered = (order.kind.value, order.day, order.reason) if order else (None, None, None)
            yield (*issued, *extended, *ordered)


def _deciding_orders(ctx: Context, who: ColumnElement[bool]) -> dict[int, dict[object, CertificateOrder]]:
    """Of a day's suspensions and reinstatements only the last decides, so only that one is written."""
    query = select(CertificateOrder).join(Certificate).join(Person).where(who, CertificateOrder.in_force())
    found: dict[int, dict[object, CertificateOrder]] = {}
    for order in ctx.db.scalars(query.order_by(CertificateOrder.day, CertificateOrder.id)):
        found.setdefault(order.certificate_id, {})[order.day, order.kind is OrderKind.REVOKE] = order
    return found
