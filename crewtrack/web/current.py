"""What belongs to the request being served."""

from contextlib import suppress
from datetime import date

from flask import Flask, current_app, g, request
from sqlalchemy.exc import DBAPIError

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.importing.dates import read_day
from crewtrack.services.access import STRANGER
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.web.days import read_typed_day


def init_app(app: Flask, opened: Installation) -> None:
    app.extensions["crewtrack"] = opened
    app.teardown_request(_close)


def installation() -> Installation:
    opened: Installation = current_app.extensions["crewtrack"]
    return opened


def ctx() -> Context:
    """The services' context. Its actor is a stranger until the guard has recognised someone."""
    if "ctx" not in g:
        g.ctx = Context(installation(), STRANGER)
    context: Context = g.ctx
    return context


def asked_day() -> date:
    """The `on` of the query string; today without one."""
    return day_in_query("on") or clock.today()


def day_in_query(key: str) -> date | None:
    typed = request.args.get(key, "").strip()
    try:
        return (read_day if is_api() else read_typed_day)(typed) if typed else None
    except ValueError as error:
        raise Invalid(str(error), key) from None


def notice_days() -> int:
    """The days of notice before a road lapses, for the labels that name that number."""
    return ctx().book.edition_on(clock.today()).notice_days


def is_api() -> bool:
    return request.path.startswith("/api/")


def _close(_error: BaseException | None) -> None:
    if context := g.pop("ctx", None):
        with suppress(DBAPIError):  # the answer is complete, whatever has become of the connection
            context.db.close()
