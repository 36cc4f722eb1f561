"""Who may use each route of `crewtrack/web/courses`. See access_table.py."""

from tests.support.access import COURSE, ISSUERS, READERS, REASON, SIGNED, SUPERVISOR, action, form, page
from tests.support.furnished import MASTER

VISITS = [
    *page("/courses", READERS, shared=True),
    *page("/courses/demand", READERS),
    *page("/courses/demand.xlsx", READERS),
    *form("/courses/new", ISSUERS, COURSE, shared=True),
    *page("/courses/{course}", READERS),
    *page("/courses/{course}/call-letters.pdf", READERS),
    *page("/courses/{course}/attendance.pdf", READERS),
    *page("/courses/{course}/certificates.pdf", READERS),
    *form("/courses/{course}/nominate", SUPERVISOR + ISSUERS, {"crew_id": MASTER}),
    *form("/courses/{empty_course}/seats", ISSUERS, {"seats": "9"}, shared=True),
    *form("/courses/{empty_course}/cancel", ISSUERS, REASON, shared=True),
    *form("/courses/{course}/results", ISSUERS, {"places-0-result": "failed"} | SIGNED),
    *action("/courses/places/{nominee}/returned", ISSUERS + SUPERVISOR, form_at="/courses/{course}"),
]
