"""Who may use each route of `crewtrack/web/locos`. See access_table.py."""

from tests.support.access import REASON, SUPERVISOR, form

VISITS = [
    *form("/crew/{learner}/locos/new", SUPERVISOR, {"loco": "WAP-7", "first_day": "01.01.2026"}),
    *form("/crew/{learner}/locos/{loco}/correct", SUPERVISOR, REASON | {"loco": "WAG-9"}),
    *form("/crew/{learner}/locos/{loco}/withdraw", SUPERVISOR, REASON),
]
