"""Flask-Login's view of a user."""

from flask import Flask, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin

from crewtrack.services.accounts import actor_for
from crewtrack.store.models.accounts import User
from crewtrack.web.current import ctx


class SignedIn(UserMixin):  # type: ignore[misc]
    def __init__(self, user: User) -> None:
        self.id = user.id
        self.actor = actor_for(user)


def init_app(app: Flask) -> None:
    LoginManager(app, add_context_processor=False).user_loader(_load)


def ask_to_sign_in() -> ResponseReturnValue:
    return redirect(url_for("accounts.login", next=request.full_path.rstrip("?")))


def _load(user_id: str) -> SignedIn | None:
    user = ctx().db.get(User, int(user_id))
    return SignedIn(user) if user and not user.disabled else None
