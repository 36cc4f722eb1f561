"""R9: the caution orders that changes to the line bring."""

from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.editions import CAUTION_ORDER_RULE, cite, edition_on
from crewtrack.rules.network import Stretches
from crewtrack.rules.railway import LineChange, Railway


class CautionOrder(NamedTuple):
    change: LineChange
    last_day: date
    rule: str


def caution_order(change: LineChange) -> CautionOrder | None:
    """Under the edition of the change's own day, which is the order's first."""
    edition = edition_on(change.day)
    if change.kind not in edition.caution_order_for:
        return None
    rule = CAUTION_ORDER_RULE
    if change.kind in edition.exempt_changes:
        rule = f"{cite('(c)(ii)')}; {rule}"
    return CautionOrder(change, change.day + timedelta(days=edition.caution_order_days - 1), rule)


def caution_orders(railway: Railway, on: date, stretches: Stretches) -> list[CautionOrder]:
    """Those in force that day on any of these stretches, the first to end first."""
    orders = (caution_order(change) for change in railway.changes if change.path.stretches & stretches)
    in_force = (order for order in orders if order and order.change.day <= on <= order.last_day)
    return sorted(in_force, key=lambda order: order.last_day)
