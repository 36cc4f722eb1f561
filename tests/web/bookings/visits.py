"""Who may use each route of `crewtrack/web/bookings`. See access_table.py."""

from tests.support.access import DRIVERS_OWN, READERS, REASON, SUPERVISOR, action, form, page

VISITS = [
    *page("/lobbies/{lobby}/bookings?state=&crew={driver}", READERS),
    *page("/lobbies/{lobby}/bookings/calendar", READERS),
    *page("/lobbies/{lobby}/bookings/choose", SUPERVISOR),
    *form("/lobbies/{lobby}/bookings/new?pick={newcomer}+{section}", SUPERVISOR),
    *form("/crew/{newcomer}/bookings/new", SUPERVISOR),
    *page("/lobbies/{lobby}/bookings/slips.pdf?crew={driver}", READERS),
    *page("/crew/{driver}/bookings/slip.pdf", READERS + DRIVERS_OWN),
    *form("/crew/{driver}/bookings/{booking}/made", SUPERVISOR, {"departs": "08:00", "arrives": "11:00"}),
    *action("/crew/{driver}/bookings/{booking}/as-booked", SUPERVISOR, form_at="/crew/{driver}"),
    *page("/lobbies/{lobby}/bookings", READERS),
    *form("/crew/{driver}/bookings/slip", SUPERVISOR, {"runs-0-outcome": "made"}),
    *action("/crew/{driver}/bookings/slip/as-booked", SUPERVISOR, form_at="/crew/{driver}/bookings/slip"),
    *form("/crew/{driver}/bookings/move", SUPERVISOR, {"day": "16.06.2026"}),
    *action("/crew/{learner}/bookings/{made}/undo", SUPERVISOR, form_at="/lobbies/{lobby}/bookings?state="),
    *form("/crew/{driver}/bookings/{booking}/give-up", SUPERVISOR, {"state": "cancelled"} | REASON),
]
