"""Who may use each route of `crewtrack/web/register`. See access_table.py."""

from tests.support.access import DRIVERS_OWN, READERS, REASON, SUPERVISOR, form, page

VISITS = [
    *page("/lobbies/{lobby}/notices", READERS),
    *page("/lobbies/{lobby}/register", READERS),
    *page("/lobbies/{lobby}/register.pdf", READERS),
    *page("/lobbies/{lobby}/register.xlsx", READERS),
    *form("/crew/{moved}/notices/{notice}/withdraw", SUPERVISOR, REASON),
    *form("/crew/{driver}/notice?section={section}", SUPERVISOR + DRIVERS_OWN),
]
