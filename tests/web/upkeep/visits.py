"""Who may use each route of `crewtrack/web/upkeep`. See access_table.py."""

from tests.support.access import ADMIN, MANAGERS, action, form

VISITS = [
    *form("/backups", ADMIN, {"folder": ""}, shared=True),
    *action("/backups/now", ADMIN, saves=False, shared=True),
    *action("/backups/download", ADMIN, shared=True),
    *form("/setup/restore", ()),
    *form("/confirm-date", MANAGERS, {"today": "15.06.2026"}, shared=True),
]
