"""Who may use each route of `crewtrack/web/promotions`. See access_table.py."""

from tests.support.access import MANAGERS, form

VISITS = [*form("/crew/{driver}/promotions/new", MANAGERS, {"to_grade": "LPP", "date": "12.06.2026"})]
