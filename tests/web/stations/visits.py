"""Who may use each route of `crewtrack/web/stations`. See access_table.py."""

from tests.support.access import MANAGERS, READERS, REASON, form, page

VISITS = [*page("/stations", READERS), *form("/stations/{b}/edit", MANAGERS, {"name": "Renamed"} | REASON)]
