"""Who may use each route of `crewtrack/web/api`. See access_table.py."""

from tests.support.access import (
    ANYONE,
    AREA,
    COURSE,
    DRIVERS_OWN,
    EXAMINERS,
    HOLDERS_OWN,
    ISSUERS,
    PRINCIPAL,
    READERS,
    REASON,
    SAFETY,
    SUPERVISOR,
    TRIP,
    action,
    page,
)
from tests.support.furnished import MASTER

FAILED = {"result": "failed", "tested_on": "2026-06-10"}

VISITS = [
    *page("/api/v1/openapi.json", ANYONE),
    *page("/api/v1/crew/{driver}/status", READERS + DRIVERS_OWN),
    *page("/api/v1/crew/{driver}/check", READERS + DRIVERS_OWN),
    *action("/api/v1/courses", ISSUERS, COURSE, shared=True),
    *action("/api/v1/courses/{course}/places", ISSUERS + SUPERVISOR, {"crew_id": MASTER}),
    *action("/api/v1/places/{place}/result", PRINCIPAL, FAILED),
    *action("/api/v1/places/{passed}/result/withdrawal", PRINCIPAL, REASON),
    *action("/api/v1/places/{passed}/result/correction", PRINCIPAL, FAILED | REASON),
    *action("/api/v1/trips", SUPERVISOR, [TRIP]),
    *page("/api/v1/certificates?crew_id={master}", READERS + HOLDERS_OWN),
    *action("/api/v1/certificates", PRINCIPAL, {"crew_id": MASTER, "tested_on": "2026-06-12"}),
    *page("/api/v1/certificates/{certificate}/pdf", READERS + HOLDERS_OWN),
    *action("/api/v1/certificates/{paper}/extensions", SUPERVISOR, REASON),
    *page("/api/v1/extensions/{extension}", READERS + HOLDERS_OWN),
    *action("/api/v1/extensions/{extension}/endorsements", EXAMINERS, {"satisfactory": True}),
    *action("/api/v1/extensions/{recommended}/countersignature", SAFETY, {"valid_until": "2026-12-31"}),
    *action("/api/v1/extensions/{granted}/correction", SAFETY, {"valid_until": "2026-07-31"} | REASON),
    *action("/api/v1/extensions/{for_mts}/countersignature", AREA, {"valid_until": "2026-12-31"}),
]
