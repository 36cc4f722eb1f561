"""Who may use each route of `crewtrack/web/lobbies`. See access_table.py."""

from tests.support.access import ADMIN, BRANCH, MANAGERS, REASON, form, page

VISITS = [
    *page("/lobbies", MANAGERS + BRANCH),
    *form("/new-lobby", ADMIN, {"code": "NEW"}),
    *form("/lobbies/{lobby}/settings", ADMIN, {"name": "Renamed"}),
    *form("/lobbies/{lobby}/letterhead", MANAGERS, {"railway": "उत्तर रेलवे"}),
    *form("/lobbies/{lobby}/opening/close", MANAGERS + BRANCH),
    *form("/lobbies/{closed}/opening/reopen", BRANCH, REASON),
]
