"""Dates typed on a page, and the "as on" date that goes with the user from page to page."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

from flask import Flask, has_request_context, request

from crewtrack import clock
from crewtrack.importing.dates import read_day
from crewtrack.rules.dates import show_date

_AS_ON_PAGES = {
    *(
        "home.lobby",
        "home.needing",
        "home.work",
        "home.overview",
        "staff.index",
        "staff.person",
        "staff.search",
    ),
    *("fitness.check", "due_list.show", "register.matrix", "outlook.chart"),
    *("other_tests.index", "changes.order_book", "breaches.index", "certificates.desk"),
}


def init_app(app: Flask) -> None:
    app.url_defaults(_carry_day)
    app.add_template_global(other_day)


def read_typed_day(typed: str) -> date:
    """Without a year, as in "21.12", it is the nearest such day."""
    if parts := re.fullmatch(r"(\d\d?)[-./ ](\d\d?)\.?", typed.strip()):
        today = clock.today()
        days = []
        for year in range(today.year - 1, today.year + 2):
            with suppress(ValueError):
                days.append(date(year, int(parts[2]), int(parts[1])))
        if days:
            return min(days, key=lambda day: abs(day - today))
    return read_day(typed)


def other_day() -> date | None:
    """The day that this page answers for, unless that is today."""
    if request.endpoint in _AS_ON_PAGES and (typed := request.args.get("on")):
        with suppress(ValueError):
            return day if (day := read_typed_day(typed)) != clock.today() else None
    return None


def _carry_day(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint in _AS_ON_PAGES and "on" not in values and has_request_context() and (day := other_day()):
        values["on"] = show_date(day)
