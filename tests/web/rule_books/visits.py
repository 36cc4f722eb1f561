"""Who may use each route of `crewtrack/web/rule_books`. See access_table.py."""

from crewtrack.rules.books.shipped import shipped_text
from tests.support.access import ADMIN, REASON, SIGNED_IN, action, form, page

VISITS = [
    *form("/rule-books", ADMIN, {"file": shipped_text("scr").encode()}, shared=True, saves=False),
    *page("/rule-books/scr.toml", SIGNED_IN, shared=True),
    *page("/rule-books/in-use/wcr.toml", SIGNED_IN, shared=True),
    *page("/rule-books/scr/compare", ADMIN, shared=True),
    *action("/rule-books/take-up", ADMIN, REASON, form_at="/rule-books/scr/compare", shared=True),
]
