"""Every certificate as rows that `add_paper_certificate` takes in again to the same answers."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import zip_longest

from sqlalchemy import ColumnElement, select

from crewtrack.rules.certificates.validity import (
    JUNIOR_GRADES,
    STATION_MASTER_GRADES,
    Order,
    OrderKind,
    Validity,
)
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.certificates import Certificate, CertificateOrder
from crewtrack.store.models.staff import Person
from crewtrack.store.service import period_on

Cell = str | date | None


def certificate_rows(ctx: Context, who: ColumnElement[bool]) -> Iterator[tuple[Cell, ...]]:
    """The rows of a certificates file for these people. The caller has checked the permission."""
    validities = {
        validity.id: validity for theirs in load_validities(ctx.db, who).values() for validity in theirs
    }
    reasons = select(CertificateOrder.id, CertificateOrder.reason).join(Certificate).join(Person).where(who)
    reason_for = dict(ctx.db.execute(reasons).all())
    query = select(Person.crew_id, Certificate).join(Certificate).where(who)
    for crew_id, row in ctx.db.execute(query.order_by(Person.crew_id, Certificate.tested_on)):
        validity = validities.get(row.id)
        if validity is None or (validity.is_withdrawn and not validity.barring_orders(date.max)):
            continue
        # A withdrawn certificate is written only for the bar that it carries, so it is given no length.
        last_day = row.tested_on if validity.is_withdrawn else row.first_expiry
        issued = (crew_id, row.number, row.tested_on, last_day, str(row.scheme), row.issuer_name)
        tested_for = _grade_to_state(ctx, row, validity)
        later = list(zip_longest(validity.grants, _order_cells(validity, reason_for)))
        for grant, ordered in later or [(None, None)]:
            extended = (grant.on, grant.until) if grant else (None, None)
            yield (*issued, *extended, *(ordered or (None, None, None)), tested_for)


def _order_cells(validity: Validity, reason_for: Mapping[int, str]) -> list[tuple[Cell, ...]]:
    """Each revocation, and of one day's other orders the last that agrees with how the day ended."""
    deciding: dict[tuple[date, bool], Order] = {}
    for order in validity.orders:
        is_suspended = any(other.kind is OrderKind.SUSPEND for other in validity.barring_orders(order.on))
        is_revocation = order.kind is OrderKind.REVOKE
        if is_revocation or is_suspended == (order.kind is OrderKind.SUSPEND):
            deciding[order.on, is_revocation] = order
    return [(order.kind.value, order.on, reason_for[order.id]) for order in deciding.values()]


def _grade_to_state(ctx: Context, row: Certificate, validity: Validity) -> str | None:
    """The grade that the test was for, where the person's grade on its day would not show that (C11)."""
    if validity.grade not in STATION_MASTER_GRADES:
        return None
    was_junior = period_on(ctx.db, row.person_id, row.tested_on).grade in JUNIOR_GRADES
    return str(validity.grade) if was_junior else None
