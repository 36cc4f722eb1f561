"""Nobody gets in by default: every view says who may call it, and any other is refused."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, abort, current_app, request
from flask.typing import ResponseReturnValue
from flask_login import current_user

from crewtrack.errors import Forbidden
from crewtrack.i18n import _
from crewtrack.services import accounts
from crewtrack.services.access import Actor, Permission
from crewtrack.web.accounts import signing_in
from crewtrack.web.current import ctx, is_api

View = TypeVar("View", bound=Callable[..., Any])

_OPEN_ENDPOINTS = ("static", "api-docs.openapi_json")


def public(view: View) -> View:
    return _marked(view, None)


def signed_in(view: View) -> View:
    return _marked(view, lambda actor: None)


def needs(*any_of: Permission, or_own_record: bool = False) -> Callable[[View], View]:
    """The first gate, on roles alone. The service then checks the lobby, or whose record it is."""

    def admit(actor: Actor) -> None:
        if not (any(map(actor.may, any_of)) or (or_own_record and actor.person_id)):
            raise Forbidden(actor.why_not(any_of[0], None))

    return lambda view: _marked(view, admit)


def init_app(app: Flask) -> None:
    signing_in.init_app(app)
    app.before_request(_admit)


def _marked(view: View, admit: Callable[[Actor], None] | None) -> View:
    view.admit = admit  # type: ignore[attr-defined]
    return view


def _admit() -> ResponseReturnValue | None:
    if request.endpoint in _OPEN_ENDPOINTS:
        return None
    actor = _bearer() if is_api() else current_user.actor if current_user.is_authenticated else None
    ctx().actor = actor or ctx().actor
    if request.endpoint is None:
        return None  # no such address: Flask answers
    view = current_app.view_functions[request.endpoint]
    if not hasattr(view, "admit"):
        abort(403)
    if view.admit is None:
        return None
    if actor is None and is_api():
        abort(401, _("Send an API token in the header 'Authorization: Bearer TOKEN'."))
    if actor is None:
        return signing_in.ask_to_sign_in()
    view.admit(actor)
    return None


def _bearer() -> Actor | None:
    sent = request.authorization
    user = (
        accounts.user_with_token(ctx(), sent.token) if sent and sent.type == "bearer" and sent.token else None
    )
    return accounts.actor_for(user) if user else None
