"""Who may use each route of `crewtrack/web/plans`. See access_table.py."""

from tests.support.access import READERS, REASON, SUPERVISOR, action, form, page
from tests.support.furnished import A

VISITS = [
    *form("/lobbies/{lobby}/plan", SUPERVISOR, saves=False),
    *form("/plans/{plan}", SUPERVISOR),
    *action("/plans/{plan}/again", SUPERVISOR, {"most_pilots_away": "2"}, form_at="/plans/{plan}"),
    *form("/lobbies/{lobby}/plans/{booked_plan}/cancel", SUPERVISOR, REASON),
    *form("/lobbies/{lobby}/plan/settings", SUPERVISOR, {"station": A}),
    *action("/lobbies/{lobby}/plan/draft-timetable", SUPERVISOR, form_at="/lobbies/{lobby}/plan"),
    *page("/lobbies/{lobby}/keep-alive", READERS),
    *page("/lobbies/{lobby}/keep-alive.xlsx", READERS),
    *form("/lobbies/{lobby}/cover", SUPERVISOR, opens_for=READERS),
]
