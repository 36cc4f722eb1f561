"""Who may use each route of `crewtrack/web/outlook`. See access_table.py."""

from tests.support.access import READERS, page

VISITS = [*page("/lobbies/{lobby}/outlook", READERS), *page("/lobbies/{lobby}/keep-alive.pdf", READERS)]
