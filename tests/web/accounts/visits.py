"""Who may use each route of `crewtrack/web/accounts`. See access_table.py."""

from tests.support.access import (
    ANYONE,
    NEW_PASSWORD,
    READERS,
    SIGNED,
    SIGNED_IN,
    SUPERVISOR,
    action,
    form,
    page,
)
from tests.support.furnished import TEXT, sign_in_name
from tests.support.world import PASSWORD

VISITS = [
    *form("/login", ANYONE, {"username": sign_in_name("auditor")} | SIGNED, saves=False),
    *action("/language/hi", ANYONE, form_at="/login", saves=False),
    *form("/account/digest", SIGNED_IN, saves=False),
    *form("/account/tokens/new", READERS, {"purpose": TEXT} | SIGNED),
    *form("/setup", ()),
    *action("/login/demo", (), {"demo": sign_in_name("admin")}),
    *page("/account", SIGNED_IN),
    *form("/account/password", SIGNED_IN, {"present": PASSWORD} | NEW_PASSWORD),
    *action("/account/tokens/{token}/revoke", SUPERVISOR, form_at="/account"),
    *action("/logout", SIGNED_IN, form_at="/account", saves=False),
]
