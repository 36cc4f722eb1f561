"""Who may use each route of `crewtrack/web/courses`. See access_table.py."""

from tests.support.access import (
    COURSE,
    ISSUERS,
    PRINCIPAL,
    READERS,
    REASON,
    SIGNED,
    SUPERVISOR,
    action,
    form,
    page,
)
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
    *page("/courses/{course}/results.pdf", READERS),
    *form("/courses/{empty_course}/seats", PRINCIPAL, {"seats": "9"}, shared=True),
    *form("/courses/{empty_course}/edit", PRINCIPAL, {"seats": "9"} | REASON, shared=True),
    *form("/courses/{empty_course}/cancel", PRINCIPAL, REASON, shared=True),
    *form("/courses/{course}/results", PRINCIPAL, {"places-0-result": "absent"} | SIGNED),
    *form("/courses/places/{passed}/result/correct", PRINCIPAL, {"marks": "72.5"} | REASON | SIGNED),
    *form("/courses/places/{passed}/result/withdraw", PRINCIPAL, REASON | SIGNED),
    *form("/courses/places/{nominee}/return", PRINCIPAL + SUPERVISOR, REASON, opens_for=ISSUERS + SUPERVISOR),
    *action("/courses/places/{nominee}/waiting", PRINCIPAL, form_at="/courses/{course}"),
    *action("/courses/{course}/accept-all", PRINCIPAL, form_at="/courses/{course}"),
]
