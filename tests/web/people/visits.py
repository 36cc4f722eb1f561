"""Who may use each route of `crewtrack/web/people`. See access_table.py."""

from tests.support.access import MANAGERS, REASON, form
from tests.support.furnished import CLOSED, TRAP

VISITS = [
    *form("/crew/{driver}/contacts", MANAGERS, {"mobile": "9000000000"}),
    *form("/crew/{moved}/transfer/take-back", MANAGERS, REASON),
    *form("/crew/{back}/re-engage", MANAGERS, {"date": "01.02.2027"} | REASON),
    *form("/crew/{back}/re-engage/take-back", MANAGERS, REASON),
    *form("/lobbies/{lobby}/staff/new", MANAGERS, {"crew_id": "NEW1", "name": TRAP, "grade": "LPG"}),
    *form("/crew/{driver}/edit", MANAGERS, {"name": "Renamed"} | REASON),
    *form("/crew/{newcomer}/transfer", MANAGERS, {"lobby": CLOSED, "crew_id": "NEW1"} | REASON),
    *form("/crew/{newcomer}/transfer/out", MANAGERS, {"lobby": TRAP} | REASON),
    *form("/crew/{newcomer}/retire", MANAGERS, {"retired_on": "30.06.2026"} | REASON),
    *form("/crew/{newcomer}/withdraw", MANAGERS, REASON),
]
