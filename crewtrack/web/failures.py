"""What people and programs are told when a request cannot be met."""

from flask import Flask, flash, jsonify, redirect, render_template
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from crewtrack.errors import Conflict, Forbidden, NotFound, Refusal, Unavailable
from crewtrack.services.transactions import AlreadyDone
from crewtrack.web.current import is_api

_STATUS = {Forbidden: 403, NotFound: 404, Conflict: 409, Unavailable: 503, Refusal: 422}


def init_app(app: Flask) -> None:
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(HTTPException, _failed)


def _refused(refusal: Refusal) -> ResponseReturnValue:
    if isinstance(refusal, AlreadyDone) and not is_api():
        flash(refusal.message)
        return redirect("/")
    return _answer(next(code for kind, code in _STATUS.items() if isinstance(refusal, kind)), refusal.message)


def _failed(error: HTTPException) -> ResponseReturnValue:
    return _answer(error.code or 500, error.description or "")


def _answer(status: int, message: str) -> ResponseReturnValue:
    if is_api():
        return jsonify(message=message), status
    return render_template("failure.html", status=status, message=message), status
