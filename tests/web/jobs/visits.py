"""Who may use each route of `crewtrack/web/jobs`. See access_table.py."""

from tests.support.access import SUPERVISOR, action, page

VISITS = [
    *page("/jobs/{job}", SUPERVISOR),
    *page("/jobs/{job}/progress", SUPERVISOR),
    *page("/jobs/{job}/file", SUPERVISOR),
    *action("/jobs/{plan}/cancel", SUPERVISOR, form_at="/plans/{plan}", saves=False),
]
