"""Who may use each route of `crewtrack/web/home`. See access_table.py."""

from tests.support.access import READERS, SIGNED_IN, page

VISITS = [
    *page("/", SIGNED_IN),
    *page("/overview", READERS),
    *page("/overview.xlsx", READERS),
    *page("/lobbies/{lobby}/work/barred", READERS),
    *page("/lobbies/{lobby}/", READERS),
    *page("/lobbies/{lobby}/owed", READERS),
]
