"""Who may do what: every route, with a request that works. A route that is not here fails the tests.

The first user named must be able to carry the request through. The others named must be let in, and
everyone else refused. All of them work for the home lobby; see tests/support/furnished.py.
"""

import re

from crewtrack.rules.books.shipped import shipped_text
from tests.support.furnished import (
    CLOSED,
    DRIVER,
    HOME,
    MAIN,
    MASTER,
    QR_CODE,
    TEXT,
    TRAP,
    A,
    B,
    C,
    D,
    sign_in_name,
)
from tests.support.visiting import Visit
from tests.support.world import PASSWORD

ADMIN = ("admin",)
SUPERVISOR = ("lobby_supervisor",)
BRANCH = ("branch_officer",)
DRIVERS_OWN, HOLDERS_OWN = ("staff",), ("holder",)
MANAGERS = SUPERVISOR + ADMIN
KEEPERS = SUPERVISOR + BRANCH
PRINCIPAL = ("principal",)
ISSUERS = (*PRINCIPAL, "operating_officer")  # the second only under the ecor scheme
EXAMINERS = ("traffic_inspector", "signal_supervisor")
SAFETY, AREA = ("safety_officer",), ("area_officer",)
SIGNERS = SAFETY + AREA + EXAMINERS + ("operating_officer",)
AUDITORS = MANAGERS + BRANCH + SAFETY + ("auditor",)
READERS = AUDITORS + ISSUERS + EXAMINERS + AREA
SIGNED_IN = READERS + DRIVERS_OWN + HOLDERS_OWN
ANYONE = ("stranger", *SIGNED_IN)

REASON = {"reason": TEXT}
TO_CHECK = "/lobbies/{lobby}/to-check"
SIGNED = {"password": PASSWORD}
NEW_PASSWORD = {"password": "three new words", "again": "three new words"}
RUN = {"start": A, "end": C, "day": "12.06.2026", "departs": "08:00", "arrives": "11:00", "duty": "learning"}
TRIP = {"crew_id": DRIVER, "from": A, "to": C, "departure": "2026-06-12T08:00", "duty": "working"}
COURSE = {"name": TEXT, "first_day": "2026-08-03", "last_day": "2026-08-14", "seats": 20}
UPLOAD = {"file": 'crew_id,test,due_date\n"{}",PME,01.01.2027\n'.format(DRIVER.replace('"', '""')).encode()}


def page(address, who, **more):
    return [Visit("GET", address, who, **more)]


def action(address, who, values=None, **more):
    return [Visit("POST", address, who, values or {}, **more)]


def form(address, who, values=None, *, opens_for=None, **more):
    """Some forms open for more people than the rules then allow to send them for this record."""
    return page(address, opens_for or who) + action(address, who, values, **more)


TABLE = [
    # Open to all
    *page("/static/site.css", ANYONE),
    *page("/fonts/fonts.css", ANYONE),
    *page("/print-styles/print.css", ANYONE),
    *page("/healthz", ANYONE),
    *page("/api/v1/openapi.json", ANYONE),
    *page("/verify/{qr}", ANYONE, shared=True),
    *form("/login", ANYONE, {"username": sign_in_name("auditor")} | SIGNED, saves=False),
    *action("/language/hi", ANYONE, form_at="/login", saves=False),
    *page("/check-certificate", ANYONE),
    *action(
        "/check-certificate",
        ANYONE,
        {"number": "DFCCIL/2026/0001", "code": QR_CODE},
        saves=False,
        shared=True,
    ),
    *form("/account/digest", SIGNED_IN, saves=False),
    *form("/account/tokens/new", READERS, {"purpose": TEXT} | SIGNED),
    *page("/backups", ADMIN, shared=True),
    *form("/confirm-date", MANAGERS, {"today": "15.06.2026"}, shared=True),
    *page("/rules", SIGNED_IN, shared=True),
    *form("/rule-books", ADMIN, {"file": shipped_text("scr").encode()}, shared=True, saves=False),
    *page("/rule-books/scr.toml", SIGNED_IN, shared=True),
    *page("/rule-books/in-use/wcr.toml", SIGNED_IN, shared=True),
    *page("/rule-books/scr/compare", ADMIN, shared=True),
    *action("/rule-books/take-up", ADMIN, REASON, form_at="/rule-books/scr/compare", shared=True),
    # Open only on a new installation, and on the demo
    *form("/setup", ()),
    *form("/setup/restore", ()),
    *action("/login/demo", (), {"demo": sign_in_name("admin")}),
    # One's own
    *page("/", SIGNED_IN),
    *page("/account", SIGNED_IN),
    *form("/account/password", SIGNED_IN, {"present": PASSWORD} | NEW_PASSWORD),
    *action("/account/tokens/{token}/revoke", SUPERVISOR, form_at="/account"),
    *action("/logout", SIGNED_IN, form_at="/account", saves=False),
    *page("/jobs/{job}", SUPERVISOR),
    *page("/jobs/{job}/progress", SUPERVISOR),
    *page("/jobs/{job}/file", SUPERVISOR),
    # Users and settings
    *page("/users", ADMIN),
    *form("/users/new", ADMIN, {"name": "new", "roles": "admin"} | NEW_PASSWORD),
    *page("/users/{user}", ADMIN),
    *form("/users/{user}/edit", ADMIN),
    *form("/users/{user}/password", ADMIN, NEW_PASSWORD),
    *form("/users/{user}/disable", ADMIN),
    *action("/users/{disabled}/enable", ADMIN, form_at="/users/{disabled}"),
    *form("/users/{user}/tokens/new", ADMIN, {"purpose": TRAP}),
    *action("/users/{user}/tokens/{token}/revoke", ADMIN, form_at="/users/{user}"),
    *form("/settings", ADMIN, {"night_starts": "21:00"} | REASON),
    *form("/certificates/institute", ADMIN, {"window_days": "60"}),
    # Lobbies, sections and stations
    *page("/lobbies", MANAGERS + BRANCH),
    *form("/new-lobby", ADMIN, {"code": "NEW"}),
    *form("/lobbies/{lobby}/settings", ADMIN, {"name": "Renamed"}),
    *form("/lobbies/{lobby}/opening/close", MANAGERS + BRANCH),
    *form("/lobbies/{closed}/opening/reopen", BRANCH, REASON),
    *page("/sections", READERS),
    *page("/sections/{spur}", READERS, shared=True),
    *form(
        "/sections/new",
        MANAGERS,
        {"section": "NEW", "lobbies": HOME, "stops-0-station": D, "stops-1-station": "E"},
    ),
    *form("/sections/{spur}/edit", MANAGERS, {"stops-0-territory": "ghat"} | REASON),
    *form("/sections/{spur}/stations/new", MANAGERS, {"station": "E"} | REASON),
    *form("/sections/{spur}/withdraw", MANAGERS, REASON),
    *form("/sections/survey", MANAGERS),
    *page("/stations", READERS),
    *form("/stations/{b}/edit", MANAGERS, {"name": "Renamed"} | REASON),
    *page("/lobbies/{lobby}/changes", READERS),
    *form(
        "/lobbies/{lobby}/changes/new",
        MANAGERS,
        {"kind": "signal", "date": "12.06.2026", "start": B, "end": C, "details": TRAP},
    ),
    *form("/lobbies/{lobby}/changes/{change}/withdraw", MANAGERS, REASON),
    *page("/lobbies/{lobby}/order-book", READERS),
    *page("/lobbies/{lobby}/order-book.pdf", READERS),
    # A lobby's lists
    *page("/overview", READERS),
    *page("/overview.xlsx", READERS),
    *page("/lobbies/{lobby}/work/barred", READERS),
    *page("/search?q=home", READERS),
    *page("/lobbies/{lobby}/", READERS),
    *page("/lobbies/{lobby}/owed", READERS),
    *page("/lobbies/{lobby}/staff", READERS),
    *page("/lobbies/{lobby}/outlook", READERS),
    *page("/lobbies/{lobby}/notices", READERS),
    *page("/lobbies/{lobby}/check?crew={learner}&start={a}&end={c}", READERS),
    *page("/lobbies/{lobby}/check?start={a}&end={c}&show=unfit", READERS),
    *page("/lobbies/{lobby}/register", READERS),
    *page("/lobbies/{lobby}/register.pdf", READERS),
    *page("/lobbies/{lobby}/register.xlsx", READERS),
    *page("/lobbies/{lobby}/due-list", READERS),
    *page("/lobbies/{lobby}/due-list.pdf", READERS),
    *page("/lobbies/{lobby}/due-list.xlsx", READERS),
    *page("/lobbies/{lobby}/due-list.csv", READERS),
    *action(
        "/lobbies/{lobby}/due-list/freeze?month=2026-07",
        SUPERVISOR,
        form_at="/lobbies/{lobby}/due-list?month=2026-07",
    ),
    *page("/lobbies/{lobby}/issued-due-lists", READERS),
    *page("/lobbies/{lobby}/issued-due-lists/{issued}.csv", READERS),
    *page("/lobbies/{lobby}/breaches", READERS),
    *page("/lobbies/{lobby}/breaches/{breach}", READERS),
    *action(
        "/lobbies/{lobby}/breaches/{breach}/notes",
        SUPERVISOR,
        {"text": "Counselled"},
        form_at="/lobbies/{lobby}/breaches/{breach}",
    ),
    *page("/lobbies/{lobby}/to-check", READERS),
    *action(
        "/lobbies/{lobby}/to-check/same_journey/{same_journey}",
        SUPERVISOR,
        {"ruling": "two_runs"},
        form_at=TO_CHECK,
    ),
    *action(
        "/lobbies/{lobby}/to-check/held_back/{held_back}",
        SUPERVISOR,
        {"ruling": "restore"} | REASON,
        form_at=TO_CHECK,
    ),
    *action("/lobbies/{lobby}/to-check/one-run-each", SUPERVISOR, {"up_to": "999"}, form_at=TO_CHECK),
    # A person
    *form("/crew/{driver}/contacts", MANAGERS, {"mobile": "9000000000"}),
    *form("/crew/{moved}/transfer/take-back", MANAGERS, REASON),
    *form("/crew/{back}/re-engage", MANAGERS, {"date": "01.02.2027"} | REASON),
    *form("/crew/{back}/re-engage/take-back", MANAGERS, REASON),
    *form("/lobbies/{lobby}/staff/new", MANAGERS, {"crew_id": "NEW1", "name": TRAP, "grade": "LPG"}),
    *page("/crew/{driver}", READERS + DRIVERS_OWN),
    *page("/crew/{learner}", READERS),
    *page("/crew/{master}", READERS + HOLDERS_OWN),
    *form("/crew/{driver}/edit", MANAGERS, {"name": "Renamed"} | REASON),
    *form("/crew/{newcomer}/transfer", MANAGERS, {"lobby": CLOSED, "crew_id": "NEW1"} | REASON),
    *form("/crew/{newcomer}/retire", MANAGERS, {"retired_on": "30.06.2026"} | REASON),
    *form("/crew/{newcomer}/withdraw", MANAGERS, REASON),
    *form("/crew/{driver}/promotions/new", MANAGERS, {"to_grade": "LPP", "date": "12.06.2026"}),
    *form("/crew/{driver}/runs/new", SUPERVISOR, RUN),
    *form("/crew/{driver}/runs/report", DRIVERS_OWN + SUPERVISOR, RUN),
    *action(
        f"{TO_CHECK}/reported_run/{{reported_run}}", SUPERVISOR, {"ruling": "was_made"}, form_at=TO_CHECK
    ),
    *form("/crew/{moved}/notices/{notice}/withdraw", SUPERVISOR, REASON),
    *form("/crew/{learner}/runs/{breach}/correct", SUPERVISOR, {"duty": "learning"} | REASON),
    *form("/crew/{learner}/records/runs/{breach}/withdraw", SUPERVISOR, REASON, opens_for=KEEPERS),
    *form("/crew/{driver}/records/opening_entries/{opening}/withdraw", SUPERVISOR, REASON, opens_for=KEEPERS),
    *action("/crew/{learner}/records/extra_orders/{order}/withdraw", BRANCH, REASON),
    *form(
        "/crew/{driver}/records/opening_entries/{opening}/correct",
        SUPERVISOR,
        {"date": "06.04.2026"} | REASON,
        opens_for=KEEPERS,
    ),
    *form("/crew/{driver}/declarations/new", SUPERVISOR + DRIVERS_OWN, {"affirmed": "y"}),
    *page("/crew/{driver}/declarations/form.pdf?section={section}", READERS + DRIVERS_OWN),
    *page("/crew/{driver}/declarations/{declaration}.pdf", READERS + DRIVERS_OWN),
    *form("/crew/{driver}/notice?section={section}", SUPERVISOR + DRIVERS_OWN),
    *form("/crew/{newcomer}/opening", KEEPERS, {f"last_trip_{MAIN.encode().hex()}": "01.06.2026"}),
    *form("/crew/{driver}/extra-trips/new", KEEPERS, {"trips": "2", "start": A, "end": B} | REASON),
    *form("/crew/{driver}/extra-trips/on-paper", SUPERVISOR, {"trips": "2", "approved_by": TEXT}),
    *page("/approvals", READERS),
    *page("/approvals?decided=1", READERS),
    *page("/approvals/{refused}", READERS),
    *action("/approvals/{proposal}", BRANCH, {"decision": "approve"}),
    *action("/approvals/{proposal}", BRANCH, {"decision": "refuse", "remark": TEXT}),
    *action("/approvals/{proposal}", SUPERVISOR, {"decision": "take_back", "remark": TEXT}),
    # Bookings, absences and other tests
    *page("/lobbies/{lobby}/bookings?state=&crew={driver}", READERS),
    *page("/lobbies/{lobby}/bookings/calendar", READERS),
    *page("/lobbies/{lobby}/bookings/choose", SUPERVISOR),
    *form("/lobbies/{lobby}/bookings/new?pick={newcomer}+{section}", SUPERVISOR),
    *form("/crew/{newcomer}/bookings/new", SUPERVISOR),
    *page("/lobbies/{lobby}/bookings/slips.pdf?crew={driver}", READERS),
    *page("/crew/{driver}/bookings/slip.pdf", READERS + DRIVERS_OWN),
    *form("/crew/{driver}/bookings/{booking}/made", SUPERVISOR, {"departs": "08:00", "arrives": "11:00"}),
    *action("/crew/{driver}/bookings/{booking}/as-booked", SUPERVISOR, form_at="/crew/{driver}"),
    *page("/lobbies/{lobby}/bookings", READERS),
    *form("/lobbies/{lobby}/plan", SUPERVISOR, saves=False),
    *form("/plans/{plan}", SUPERVISOR),
    *form("/lobbies/{lobby}/plan/settings", SUPERVISOR, {"station": A}),
    *action("/lobbies/{lobby}/plan/draft-timetable", SUPERVISOR, form_at="/lobbies/{lobby}/plan"),
    *page("/lobbies/{lobby}/keep-alive", READERS),
    *page("/lobbies/{lobby}/keep-alive.xlsx", READERS),
    *form("/lobbies/{lobby}/cover", SUPERVISOR, opens_for=READERS),
    *form("/crew/{driver}/bookings/slip", SUPERVISOR, {"runs-0-outcome": "made"}),
    *form("/crew/{driver}/bookings/move", SUPERVISOR, {"day": "16.06.2026"}),
    *action("/crew/{learner}/bookings/{made}/undo", SUPERVISOR, form_at="/lobbies/{lobby}/bookings?state="),
    *form("/crew/{driver}/bookings/{booking}/give-up", SUPERVISOR, {"state": "cancelled"} | REASON),
    *page("/lobbies/{lobby}/absences", READERS),
    *form("/lobbies/{lobby}/absences/new?crew={newcomer}", SUPERVISOR),
    *form("/crew/{learner}/absences/{absence}/last-day", SUPERVISOR, {"last_day": "05.08.2026"}),
    *form("/crew/{learner}/absences/{absence}/withdraw", SUPERVISOR, REASON),
    *page("/lobbies/{lobby}/tests", READERS),
    *form("/crew/{learner}/tests/{test}/withdraw", SUPERVISOR, REASON),
    *form(
        "/lobbies/{lobby}/tests/new?crew={newcomer}", SUPERVISOR, {"test": "PME", "due_date": "01.01.2027"}
    ),
    # Certificates and extensions
    *page("/certificates", READERS),
    *page("/certificates/due.xlsx", READERS),
    *form("/certificates/seal", ADMIN),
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
    *form("/crew/{driver}/paper-certificate", SUPERVISOR, {"number": "7", "tested_on": "01.01.2025"}),
    *form("/certificates/{paper}/extend", SUPERVISOR, REASON | SIGNED),
    *page("/extensions", READERS),
    *page("/extensions/{extension}", READERS + HOLDERS_OWN),
    *page("/extensions/{recommended}", READERS),
    *action(
        "/extensions/{extension}/endorse",
        EXAMINERS,
        {"finding": "satisfactory"} | SIGNED,
        form_at="/extensions/{extension}",
    ),
    *action(
        "/extensions/{recommended}/countersign",
        SAFETY,
        {"valid_until": "31.12.2026"} | SIGNED,
        form_at="/extensions/{recommended}",
    ),
    *form("/extensions/{recommended}/refuse", SAFETY, REASON | SIGNED, opens_for=SIGNERS),
    *form("/extensions/{extension}/withdraw", SUPERVISOR, REASON),
    # Files and the audit trail
    *form("/imports", MANAGERS, UPLOAD, saves=False),
    *form("/imports/guide?step=crew", MANAGERS, UPLOAD, saves=False),
    *form("/imports/files/{preview}", SUPERVISOR, saves=False),
    *action("/imports/files/{preview}", SUPERVISOR, {"confirm": ""}),
    *form("/imports/{upload}/undo", SUPERVISOR, REASON, opens_for=MANAGERS),
    *page("/imports/templates/crew.xlsx", MANAGERS),
    *action("/imports/export", MANAGERS, {"format": "csv"}, form_at="/imports", saves=False),
    *page("/audit", AUDITORS),
    *page("/audit?lobby={lobby}", AUDITORS),
    *page("/crew/{learner}/audit", AUDITORS),
    *page("/crew/{learner}/inquiry.pdf", AUDITORS),
    # The API
    *page("/api/v1/crew/{driver}/status", READERS + DRIVERS_OWN),
    *page("/api/v1/crew/{driver}/check", READERS + DRIVERS_OWN),
    *action("/api/v1/courses", ISSUERS, COURSE, shared=True),
    *action("/api/v1/courses/{course}/places", ISSUERS + SUPERVISOR, {"crew_id": MASTER}),
    *action("/api/v1/places/{place}/result", ISSUERS, {"result": "failed", "tested_on": "2026-06-10"}),
    *action("/api/v1/trips", SUPERVISOR, [TRIP]),
    *page("/api/v1/certificates?crew_id={master}", READERS + HOLDERS_OWN),
    *action("/api/v1/certificates", PRINCIPAL, {"crew_id": MASTER, "tested_on": "2026-06-12"}),
    *page("/api/v1/certificates/{certificate}/pdf", READERS + HOLDERS_OWN),
    *action("/api/v1/certificates/{paper}/extensions", SUPERVISOR, REASON),
    *page("/api/v1/extensions/{extension}", READERS + HOLDERS_OWN),
    *action("/api/v1/extensions/{extension}/endorsements", EXAMINERS, {"satisfactory": True}),
    *action("/api/v1/extensions/{recommended}/countersignature", SAFETY, {"valid_until": "2026-12-31"}),
    *action("/api/v1/extensions/{for_mts}/countersignature", AREA, {"valid_until": "2026-12-31"}),
]

_NOT_A_PAGE = re.compile(r"^/(api|static|fonts|print-styles|healthz)|[./](pdf|xlsx|csv|toml|progress|file)\b")
PAGES = [one for one in TABLE if one.method == "GET" and one.who and not _NOT_A_PAGE.search(one.address)]
FORMS = [one for one in TABLE if one.method == "POST" and one.who and not one.is_api]
