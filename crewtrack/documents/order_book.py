"""The order book: the caution orders in force on a lobby's sections."""

from collections.abc import Mapping, Sequence
from datetime import date

from crewtrack.documents.pdf import render_pdf
from crewtrack.documents.wording import show_span
from crewtrack.rules.caution import CautionOrder


def order_book_pdf(
    lobby: str, on: date, orders: Sequence[CautionOrder], names: Mapping[str, str], *, made_up: bool = False
) -> bytes:
    rows = [(order, show_span(order.change.path.start, order.change.path.end, names)) for order in orders]
    return render_pdf("order_book.html", made_up=made_up, lobby=lobby, on=on, rows=rows)
