"""Who may use each route of `crewtrack/web/health`. See access_table.py."""

from tests.support.access import ANYONE, page

VISITS = [
    *page("/static/site.css", ANYONE),
    *page("/fonts/fonts.css", ANYONE),
    *page("/print-styles/print.css", ANYONE),
    *page("/healthz", ANYONE),
]
