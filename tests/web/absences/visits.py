"""Who may use each route of `crewtrack/web/absences`. See access_table.py."""

from tests.support.access import READERS, REASON, SUPERVISOR, form, page

VISITS = [
    *page("/lobbies/{lobby}/absences", READERS),
    *form("/lobbies/{lobby}/absences/new?crew={newcomer}", SUPERVISOR),
    *form("/crew/{learner}/absences/{absence}/last-day", SUPERVISOR, {"last_day": "05.08.2026"}),
    *form("/crew/{learner}/absences/{absence}/withdraw", SUPERVISOR, REASON),
]
