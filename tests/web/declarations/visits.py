"""Who may use each route of `crewtrack/web/declarations`. See access_table.py."""

from tests.support.access import DRIVERS_OWN, READERS, SUPERVISOR, form, page

VISITS = [
    *form("/crew/{driver}/declarations/new", SUPERVISOR + DRIVERS_OWN, {"affirmed": "y"}),
    *page("/crew/{driver}/declarations/form.pdf?section={section}", READERS + DRIVERS_OWN),
    *page("/crew/{driver}/declarations/{declaration}.pdf", READERS + DRIVERS_OWN),
]
