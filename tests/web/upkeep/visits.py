"""Who may use each route of `crewtrack/web/upkeep`. See access_table.py."""

from tests.support.access import ADMIN, MANAGERS, form, page

VISITS = [
    *page("/backups", ADMIN, shared=True),
    *form("/confirm-date", MANAGERS, {"today": "15.06.2026"}, shared=True),
]
