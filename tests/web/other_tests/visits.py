"""Who may use each route of `crewtrack/web/other_tests`. See access_table.py."""

from tests.support.access import READERS, REASON, SUPERVISOR, form, page

VISITS = [
    *page("/lobbies/{lobby}/tests", READERS),
    *form("/crew/{learner}/tests/{test}/withdraw", SUPERVISOR, REASON),
    *form(
        "/lobbies/{lobby}/tests/new?crew={newcomer}", SUPERVISOR, {"test": "PME", "due_date": "01.01.2027"}
    ),
]
