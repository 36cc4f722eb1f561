"""The log: a line for each request and a trace for each fault, with nothing that anyone typed or was given.

A request is named by its route, as in /verify/<token>, since an address can itself be a secret.
"""

import logging
import time
import traceback

from flask import Flask, Response, g, request
from sqlalchemy.exc import DBAPIError

from crewtrack.store.database import cause_of

log = logging.getLogger(__name__)

_ROUTINE = ("static", "font", "health.check")


def init_app(app: Flask) -> None:
    app.before_request_funcs.setdefault(None, []).insert(0, _start_timing)  # before any that can refuse
    app.after_request(_note_request)


def note_fault(error: BaseException, reference: str) -> None:
    """Where it happened and its kind. Its own message is left out, as it may quote the input."""
    cause = f": {cause_of(error)}" if isinstance(error, DBAPIError | OSError) else ""
    trace = "".join(traceback.format_tb(error.__traceback__))
    log.error("Fault %s in %s\n%s%s%s", reference, _route(), trace, type(error).__name__, cause)


def _start_timing() -> None:
    g.started = time.perf_counter()


def _note_request(response: Response) -> Response:
    if request.endpoint not in _ROUTINE:
        milliseconds = 1000 * (time.perf_counter() - g.get("started", time.perf_counter()))
        user = g.ctx.actor.name if "ctx" in g and g.ctx.actor.user_id else "-"
        log.info(
            "%s %s %s %d %.0f ms", request.remote_addr, user, _route(), response.status_code, milliseconds
        )
    return response


def _route() -> str:
    return f"{request.method} {request.url_rule or '(no such address)'}"
