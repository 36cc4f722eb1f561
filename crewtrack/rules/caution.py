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
    """Under the edition of the change's own day, which is the order's first."""
    edition = book.edition_on(change.day)
    terms = edition.changes
    if change.kind not in terms.caution_order:
        return None
    rules = [
        *[book.cite(edition.clauses.exemptions)] * (change.kind in terms.exempt),
        terms.caution_order_rule,
    ]
    last_day = change.day + timedelta(days=terms.caution_order_days - 1)
    return CautionOrder(change, last_day, "; ".join(dict.fromkeys(rules)))


def caution_orders(railway: Railway, on: date, stretches: Stretches) -> list[CautionOrder]:
    """Those in force that day on any of these stretches, the first to end first."""
    changes = (change for change in railway.changes if change.path.stretches & stretches)
    orders = (caution_order(change, railway.settings.book) for change in changes)
    in_force = (order for order in orders if order and order.change.day <= on <= order.last_day)
    return sorted(in_force, key=lambda order: order.last_day)
