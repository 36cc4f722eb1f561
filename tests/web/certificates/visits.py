"""Who may use each route of `crewtrack/web/certificates`. See access_table.py."""

from tests.support.access import (
    ADMIN,
    ANYONE,
    HOLDERS_OWN,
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
from tests.support.furnished import QR_CODE

VISITS = [
    *page("/verify/{qr}", ANYONE, shared=True),
    *page("/check-certificate", ANYONE),
    *action(
        "/check-certificate",
        ANYONE,
        {"number": "DFCCIL/2026/0001", "code": QR_CODE},
        saves=False,
        shared=True,
    ),
    *form("/certificates/institute", ADMIN, {"window_days": "60"}),
    *page("/certificates", READERS),
    *page("/certificates/due.xlsx", READERS),
    *form("/certificates/seal", ADMIN, {"is_sure": "y"}),
    *page("/certificates/register?paper=yes", READERS),
    *page("/certificates/register.xlsx", READERS),
    *form("/certificates/next-number", ISSUERS, {"serial": "50"} | REASON, shared=True),
    *page("/certificates/issue", ISSUERS),
    *page("/certificates?lobby={lobby}", READERS),
    *form("/certificates/issue?crew_id={ecor}", ISSUERS, {"tested_on": "12.06.2026"} | SIGNED),
    *page("/certificates/course?first={certificate}&last={certificate}", READERS),
    *page("/certificates/course.pdf?first={certificate}&last={certificate}", READERS),
    *page("/certificates/{certificate}", READERS + HOLDERS_OWN),
    *page("/certificates/{suspended}", READERS),
    *page("/certificates/{certificate}/pdf", READERS + HOLDERS_OWN),
    *page("/certificates/{extended}/pdf", READERS),
    *form("/certificates/{certificate}/suspend", PRINCIPAL, REASON | SIGNED, opens_for=ISSUERS),
    *form("/certificates/{suspended}/reinstate", PRINCIPAL, REASON | SIGNED, opens_for=ISSUERS),
    *form("/certificates/{paper}/withdraw", SUPERVISOR + PRINCIPAL, REASON, opens_for=SUPERVISOR + ISSUERS),
    *form(
        "/crew/{driver}/paper-certificate",
        SUPERVISOR + PRINCIPAL,
        {"number": "7", "tested_on": "01.01.2025"},
        opens_for=SUPERVISOR + ISSUERS,
    ),
    *form("/certificates/orders/{revocation}/withdraw", PRINCIPAL, REASON | SIGNED, opens_for=ISSUERS),
    *form(
        "/certificates/{helpers}/grade", PRINCIPAL, {"tested_for": "SM"} | REASON | SIGNED, opens_for=ISSUERS
    ),
    *form("/certificates/offers/{offer}", PRINCIPAL, SIGNED, opens_for=ISSUERS),
    *form(
        "/certificates/offers/{offer}/refuse", SUPERVISOR + PRINCIPAL, REASON, opens_for=SUPERVISOR + ISSUERS
    ),
]
