"""Nobody gets in by default: every view says who may call it, and any other is refused."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from flask import Flask, Response, abort, current_app, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf import CSRFProtect

from crewtrack.errors import Forbidden
from crewtrack.i18n import _
from crewtrack.services.access import Actor, Permission
from crewtrack.services.accounts import credentials
from crewtrack.store.models.accounts import ApiToken
from crewtrack.web.accounts import signing_in
from crewtrack.web.api.errors import failure
from crewtrack.web.current import ctx, is_api
from crewtrack.web.security import ASSETS

View = TypeVar("View", bound=Callable[..., Any])

_OPEN_ENDPOINTS = (*ASSETS, "api-docs.openapi_json")
_WITH_TEMPORARY_PASSWORD = ("accounts.change_password", "accounts.logout")


def public(view: View) -> View:
    return _marked(view, None)


def signed_in(view: View) -> View:
    return _marked(view, lambda actor: None)


def needs(*any_of: Permission, or_own_record: bool = False) -> Callable[[View], View]:
    """A decorator that lets in users whose roles have any of these permissions.

    The service then checks the lobby, or whose record it is.
    """

    def admit(actor: Actor) -> None:
        if not (any(map(actor.may, any_of)) or (or_own_record and actor.person_id)):
            raise Forbidden(actor.why_not(any_of[0], None))

    return lambda view: _marked(view, admit)


def init_app(app: Flask) -> None:
    signing_in.init_app(app)
    app.before_request(_admit)
    CSRFProtect(app)  # second, so that a form left open too long leads to the sign-in page


def _marked(view: View, admit: Callable[[Actor], None] | None) -> View:
    view.admit = admit  # type: ignore[attr-defined]
    return view


def _admit() -> ResponseReturnValue | None:
    if request.endpoint in _OPEN_ENDPOINTS:
        return None
    # The API never looks at the cookie, which is why it needs no CSRF token.
    token = _bearer() if is_api() else None
    user = (token.user if token else None) if is_api() else signing_in.recognise()
    if user:
        ctx().actor = credentials.actor_for(user)
    if token:
        ctx().actor = replace(ctx().actor, token_id=token.id, may_sign=token.may_sign)
    if request.endpoint is None:
        return None  # no such address: Flask answers
    view = current_app.view_functions[request.endpoint]
    if not hasattr(view, "admit"):
        abort(403)
    if view.admit is None:
        return None
    if user is None:
        return _ask_for_token() if is_api() else signing_in.ask_to_sign_in()
    if user.password_is_temporary and not is_api() and request.endpoint not in _WITH_TEMPORARY_PASSWORD:
        return redirect(url_for("accounts.change_password"))
    view.admit(ctx().actor)
    return None


def _bearer() -> ApiToken | None:
    sent = request.authorization
    return (
        credentials.live_token(ctx(), sent.token) if sent and sent.type == "bearer" and sent.token else None
    )


def _ask_for_token() -> Response:
    if request.headers.get("Authorization", "").lower().startswith("bearer "):
        return failure(401, _("That API token is unknown or revoked. Ask an administrator for a new one."))
    return failure(401, _("Send an API token in the header 'Authorization: Bearer TOKEN'."))
