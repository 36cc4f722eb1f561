"""R9: the caution orders that changes to the line bring."""

from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.network import Stretches
from crewtrack.rules.railway import LineChange, Railway


class CautionOrder(NamedTuple):
    change: LineChange
    last_day: date
    rule: str


def caution_order(change: LineChange, book: RuleBook = DEFAULT_BOOK) -> CautionOrder | None:
    """The caution order that a change to the line brings, if it brings one.

    The edition in force on the day of the change decides. That day is the order's first.
    """
    edition = book.edition_on(change.day)
    terms = edition.changes
    if change.kind not in terms.caution_order:
        return None
    rules = [terms.caution_order_rule]
    if change.kind in terms.exempt:
        rules.insert(0, book.cite(edition.clauses.exemptions))
    last_day = change.day + timedelta(days=terms.caution_order_days - 1)
    return CautionOrder(change, last_day, "; ".join(dict.fromkeys(rules)))


def caution_orders(railway: Railway, on: date, stretches: Stretches) -> list[CautionOrder]:
    """The caution orders in force that day on any of these stretches, sorted by their last day."""
    changes = (change for change in railway.changes if change.path.stretches & stretches)
    orders = (caution_order(change, railway.settings.book) for change in changes)
    in_force = (order for order in orders if order and order.change.day <= on <= order.last_day)
    return sorted(in_force, key=lambda order: order.last_day)
