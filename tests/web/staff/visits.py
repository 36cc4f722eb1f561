"""Who may use each route of `crewtrack/web/staff`. See access_table.py."""

from tests.support.access import DRIVERS_OWN, HOLDERS_OWN, READERS, page

VISITS = [
    *page("/search?q=home", READERS),
    *page("/lobbies/{lobby}/staff", READERS),
    *page("/crew/{driver}", READERS + DRIVERS_OWN),
    *page("/crew/{learner}", READERS),
    *page("/crew/{master}", READERS + HOLDERS_OWN),
]
