"""Who may use each route of `crewtrack/web/changes`. See access_table.py."""

from tests.support.access import MANAGERS, READERS, REASON, form, page
from tests.support.furnished import TRAP, B, C

VISITS = [
    *page("/lobbies/{lobby}/changes", READERS),
    *form(
        "/lobbies/{lobby}/changes/new",
        MANAGERS,
        {"kind": "signal", "date": "12.06.2026", "start": B, "end": C, "details": TRAP},
    ),
    *form("/lobbies/{lobby}/changes/{change}/withdraw", MANAGERS, REASON),
    *page("/lobbies/{lobby}/order-book", READERS),
    *page("/lobbies/{lobby}/order-book.pdf", READERS),
]
