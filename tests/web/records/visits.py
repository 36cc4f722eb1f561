"""Who may use each route of `crewtrack/web/records`. See access_table.py."""

from tests.support.access import BRANCH, KEEPERS, REASON, SUPERVISOR, action, form

VISITS = [
    *form("/crew/{learner}/records/runs/{breach}/withdraw", SUPERVISOR, REASON, opens_for=KEEPERS),
    *form("/crew/{driver}/records/opening_entries/{opening}/withdraw", SUPERVISOR, REASON, opens_for=KEEPERS),
    *action("/crew/{learner}/records/extra_orders/{order}/withdraw", BRANCH, REASON),
    *form(
        "/crew/{driver}/records/opening_entries/{opening}/correct",
        SUPERVISOR,
        {"date": "06.04.2026"} | REASON,
        opens_for=KEEPERS,
    ),
]
