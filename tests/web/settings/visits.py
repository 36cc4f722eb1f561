"""Who may use each route of `crewtrack/web/settings`. See access_table.py."""

from tests.support.access import ADMIN, READERS, REASON, form, page

VISITS = [*page("/all-settings", READERS), *form("/settings", ADMIN, {"night_starts": "21:00"} | REASON)]
