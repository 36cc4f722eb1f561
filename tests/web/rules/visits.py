"""Who may use each route of `crewtrack/web/rules`. See access_table.py."""

from tests.support.access import SIGNED_IN, page

VISITS = [*page("/rules", SIGNED_IN, shared=True)]
