"""Who may use each route of `crewtrack/web/imports`. See access_table.py."""

from tests.support.access import MANAGERS, REASON, SUPERVISOR, UPLOAD, action, form, page

VISITS = [
    *form("/imports", MANAGERS, UPLOAD, saves=False),
    *form("/imports/guide?step=crew", MANAGERS, UPLOAD, saves=False),
    *form("/imports/files/{preview}", SUPERVISOR, saves=False),
    *action("/imports/files/{preview}", SUPERVISOR, {"confirm": ""}),
    *form("/imports/{upload}/undo", SUPERVISOR, REASON, opens_for=MANAGERS),
    *page("/imports/templates/crew.xlsx", MANAGERS),
    *action("/imports/export", MANAGERS, {"format": "csv"}, form_at="/imports", saves=False),
]
