"""Who may use each route of `crewtrack/web/institute`. See access_table.py."""

from tests.support.access import ADMIN, NEW_PASSWORD, form, page
from tests.support.furnished import TEXT, TRAP

OFFICER = {"role": "principal", "full_name": TEXT, "name": f"{TRAP}9"} | NEW_PASSWORD

VISITS = [
    *form("/setup/institute", ()),  # for nobody, once there is a user
    *form("/institute/start?step=name", ADMIN, {"name": TEXT}),
    *page("/institute/start?step=crew", ADMIN),
    *page("/institute/start?step=certificates", ADMIN),
    *form("/institute/start?step=officers", ADMIN, OFFICER),
]
