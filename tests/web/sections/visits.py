"""Who may use each route of `crewtrack/web/sections`. See access_table.py."""

from tests.support.access import MANAGERS, READERS, REASON, form, page
from tests.support.furnished import HOME, D

VISITS = [
    *page("/sections", READERS),
    *page("/sections/{spur}", READERS, shared=True),
    *form(
        "/sections/new",
        MANAGERS,
        {"section": "NEW", "lobbies": HOME, "stops-0-station": D, "stops-1-station": "E"},
    ),
    *form("/sections/{spur}/edit", MANAGERS, {"stops-0-territory": "ghat"} | REASON),
    *form("/sections/{spur}/stations/new", MANAGERS, {"station": "E"} | REASON),
    *form("/sections/{spur}/withdraw", MANAGERS, REASON),
    *form("/sections/survey", MANAGERS),
]
