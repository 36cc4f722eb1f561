"""Who may use each route of `crewtrack/web/inbox`. See access_table.py."""

from tests.support.access import PRINCIPAL, SIGNERS, page

VISITS = [*page("/inbox", PRINCIPAL + SIGNERS)]
