"""Who may use each route of `crewtrack/web/approvals`. See access_table.py."""

from tests.support.access import BRANCH, KEEPERS, READERS, REASON, SUPERVISOR, action, form, page
from tests.support.furnished import MAIN, TEXT, A, B

VISITS = [
    *form("/crew/{newcomer}/opening", KEEPERS, {f"last_trip_{MAIN.encode().hex()}": "01.06.2026"}),
    *form("/crew/{driver}/extra-trips/new", KEEPERS, {"trips": "2", "start": A, "end": B} | REASON),
    *form("/crew/{driver}/extra-trips/on-paper", SUPERVISOR, {"trips": "2", "approved_by": TEXT}),
    *page("/approvals", READERS),
    *page("/approvals?decided=1", READERS),
    *page("/approvals/{refused}", READERS),
    *action("/approvals/{proposal}", BRANCH, {"decision": "approve"}),
    *action("/approvals/{proposal}", BRANCH, {"decision": "refuse", "remark": TEXT}),
    *action("/approvals/{proposal}", SUPERVISOR, {"decision": "take_back", "remark": TEXT}),
]
