"""The users and sample values from which each subject's `visits.py` lists its routes."""

from tests.support.furnished import DRIVER, TEXT, A, C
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
