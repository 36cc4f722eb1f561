"""Who may use each route of `crewtrack/web/due_list`. See access_table.py."""

from tests.support.access import READERS, SUPERVISOR, action, page

VISITS = [
    *page("/lobbies/{lobby}/due-list", READERS),
    *page("/lobbies/{lobby}/due-list.pdf", READERS),
    *page("/lobbies/{lobby}/due-list.xlsx", READERS),
    *page("/lobbies/{lobby}/due-list.csv", READERS),
    *action(
        "/lobbies/{lobby}/due-list/freeze?month=2026-07",
        SUPERVISOR,
        form_at="/lobbies/{lobby}/due-list?month=2026-07",
    ),
    *page("/lobbies/{lobby}/issued-due-lists", READERS),
    *page("/lobbies/{lobby}/issued-due-lists/{issued}.csv", READERS),
]
