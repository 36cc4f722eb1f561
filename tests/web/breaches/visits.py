"""Who may use each route of `crewtrack/web/breaches`. See access_table.py."""

from tests.support.access import READERS, SUPERVISOR, action, page

VISITS = [
    *page("/lobbies/{lobby}/breaches", READERS),
    *page("/lobbies/{lobby}/breaches/{breach}", READERS),
    *action(
        "/lobbies/{lobby}/breaches/{breach}/notes",
        SUPERVISOR,
        {"text": "Counselled"},
        form_at="/lobbies/{lobby}/breaches/{breach}",
    ),
]
