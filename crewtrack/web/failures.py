"""What people and programs are told when a request cannot be met: what happened, and what to do."""

import logging
import secrets

from flask import (
    Flask,
    Response,
    current_app,
    flash,
    g,
    make_response,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import OperationalError, SQLAlchemyError
from sqlalchemy.exc import TimeoutError as NoFreeConnection
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.exceptions import HTTPException, MethodNotAllowed, default_exceptions

from crewtrack.documents.pdf import NoPango
from crewtrack.errors import Conflict, Forbidden, NotFound, Refusal, Unavailable
from crewtrack.i18n import N_, _
from crewtrack.services.transactions import AlreadyDone
from crewtrack.web import logs
from crewtrack.web.api.errors import failure
from crewtrack.web.current import ctx, is_api
from crewtrack.web.printing import printable_page

log = logging.getLogger(__name__)

_STATUS = {Forbidden: 403, NotFound: 404, Conflict: 409, Unavailable: 503, Refusal: 422}
_DOCUMENTS = (".pdf", ".xlsx", ".csv", ".json")
_TITLES = {
    403: N_("Not allowed"),
    404: N_("Not found"),
    500: N_("Something went wrong"),
    503: N_("Not available just now"),
}
_IN_PLAIN_WORDS = {
    403: N_("Your account may not open this. If you need it, ask your admin."),
    404: N_("There is nothing at this address. Check its spelling, or start again from the home page."),
    405: N_("This address cannot be used in that way. Go back and use the page's own links and buttons."),
    413: N_("That is too large to take in. Split it and send the parts one at a time."),
}


def init_app(app: Flask) -> None:
    logs.init_app(app)
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(CSRFError, _stale_form)
    app.register_error_handler(HTTPException, _failed)
    app.register_error_handler(Exception, _fault)


def _refused(refusal: Refusal) -> ResponseReturnValue:
    if isinstance(refusal, AlreadyDone) and not is_api():
        flash(refusal.message)
        return redirect(url_for("home.landing"))
    if isinstance(refusal, NoPango) and refusal.html and request.path.endswith(".pdf") and not is_api():
        return printable_page(refusal)
    if isinstance(refusal, Unavailable):
        log.error("%s", refusal.message)
    if refusal.field in ("on", "since") and refusal.field in request.args and _is_a_page():
        return _without_the_day(refusal.field, refusal.message)
    status = next(code for kind, code in _STATUS.items() if isinstance(refusal, kind))
    return _answer(status, refusal.message, refusal.field)


def _is_a_page() -> bool:
    return request.method == "GET" and not is_api() and not request.path.endswith(_DOCUMENTS)


def _without_the_day(key: str, message: str) -> ResponseReturnValue:
    """The page as if no date had been typed, with the message beside its field."""
    g.setdefault("bad_days", {})[key] = (request.args[key], message)
    request.args = ImmutableMultiDict([pair for pair in request.args.items(multi=True) if pair[0] != key])
    ctx().start_afresh()
    try:
        response = make_response(current_app.dispatch_request())
    except Refusal as refusal:
        return _refused(refusal)
    response.status_code = 422 if response.status_code == 200 else response.status_code
    return response


def _stale_form(_error: CSRFError) -> Response:
    return _answer(400, _("That form was out of date, so nothing was saved. Open it again and send it anew."))


def _failed(error: HTTPException) -> Response:
    status = error.code or 500
    stock = status in default_exceptions and error.description == default_exceptions[status].description
    words = _IN_PLAIN_WORDS.get(status, N_("That request could not be understood. Go back and try again."))
    response = _answer(status, _(words) if stock else str(error.description))
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def _fault(error: Exception) -> Response:
    out_of_reach = isinstance(error, OperationalError | NoFreeConnection)
    if current_app.testing and not out_of_reach:
        raise error
    reference = secrets.token_hex(3)
    logs.note_fault(error, reference)
    if out_of_reach:
        words = N_(
            "The database is not answering. Try again in a minute. "
            "If this goes on, give your admin the reference %(reference)s."
        )
    else:
        words = N_(
            "This is a fault in crewtrack, not in what you did. If you were saving something, look whether "
            "it is there before you try again. Give your admin the reference %(reference)s."
        )
    return _answer(503 if out_of_reach else 500, _(words, reference=reference))


def _answer(status: int, message: str, field: str | None = None) -> Response:
    if is_api():
        return failure(status, message, field)
    title = _(_TITLES[status]) if status in _TITLES else _("That could not be done")
    values = {"title": title, "message": message, "back": _page_before()}
    try:
        ctx().start_afresh()  # PostgreSQL answers nothing more in a transaction that has failed
        return make_response(render_template("failure.html", **values), status)
    except SQLAlchemyError:  # the menu needs the database
        return make_response(render_template("failure_alone.html", **values), status)


def _page_before() -> str | None:
    referrer = request.referrer or ""
    return referrer if referrer.startswith(request.url_root) else None
