"""Who may use each route of `crewtrack/web/users`. See access_table.py."""

from tests.support.access import ADMIN, NEW_PASSWORD, action, form, page
from tests.support.furnished import TRAP

VISITS = [
    *page("/users", ADMIN),
    *form("/users/new", ADMIN, {"name": "new", "roles": "admin"} | NEW_PASSWORD),
    *page("/users/{user}", ADMIN),
    *form("/users/{user}/edit", ADMIN),
    *form("/users/{user}/password", ADMIN, NEW_PASSWORD),
    *form("/users/{user}/disable", ADMIN),
    *action("/users/{disabled}/enable", ADMIN, form_at="/users/{disabled}"),
    *form("/users/{user}/tokens/new", ADMIN, {"purpose": TRAP}),
    *action("/users/{user}/tokens/{token}/revoke", ADMIN, form_at="/users/{user}"),
]
