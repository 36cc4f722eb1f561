"""Who may use each route of `crewtrack/web/audit`. See access_table.py."""

from tests.support.access import AUDITORS, page

VISITS = [
    *page("/audit", AUDITORS),
    *page("/audit?lobby={lobby}", AUDITORS),
    *page("/crew/{learner}/audit", AUDITORS),
    *page("/crew/{learner}/inquiry.pdf", AUDITORS),
]
