"""Who may use each route of `crewtrack/web/runs`. See access_table.py."""

from tests.support.access import DRIVERS_OWN, REASON, RUN, SUPERVISOR, form

VISITS = [
    *form("/crew/{driver}/runs/new", SUPERVISOR, RUN),
    *form("/crew/{driver}/runs/report", DRIVERS_OWN + SUPERVISOR, RUN),
    *form("/crew/{learner}/runs/{breach}/correct", SUPERVISOR, {"duty": "learning"} | REASON),
]
