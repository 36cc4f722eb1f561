"""The browser's side of a sign-in: its cookie, and the idle limit.

The time of the last request is in the signed cookie rather than the database, so that looking at a
page writes nothing. Replaying an older cookie can only make it seem idle for longer.
"""

import time
from contextlib import suppress

from flask import Flask, current_app, flash, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user

from crewtrack import i18n
from crewtrack.errors import Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.services.accounts import sign_ins, throttle
from crewtrack.store.models.accounts import User
from crewtrack.web.accounts.returning import here
from crewtrack.web.current import ctx

# Not on every request: a slow page's cookie would overwrite the message that a quicker one had left.
_NOTE_ACTIVITY_SECONDS = 20


class _SignedIn(UserMixin):  # type: ignore[misc]
    def __init__(self, secret: str, user: User) -> None:
        self.id = secret
        self.user = user


def init_app(app: Flask) -> None:
    manager = LoginManager(app, add_context_processor=False)
    manager.session_protection = None  # it only marks a sign-in as not fresh, which nothing here asks
    manager.user_loader(_load)
    app.add_template_global(here)


def recognise() -> User | None:
    if not current_user.is_authenticated:
        return None
    user: User = current_user.user
    if time.time() - session["seen"] >= _NOTE_ACTIVITY_SECONDS:
        session["seen"] = time.time()
    picked = session.get("not_on_account", {}).get("language")
    if "not_on_account" in session and sign_ins.note_on_account(ctx(), current_user.id, picked):
        del session["not_on_account"]
    if (language := picked or user.language) in i18n.LANGUAGES:
        i18n.language.set(language)
    return user


def sign_in(name: str, password: str) -> None:
    """Signs the browser in, with a new CSRF token and with nothing of the last user's left in the cookie."""
    picked = session.get("language") if session.get("language_just_picked") else None
    secret = sign_ins.sign_in(ctx(), name, password, _address(), picked)
    _forget()
    session.update(seen=time.time(), not_on_account={"language": picked})
    login_user(_load(secret))
    recognise()


def sign_out() -> None:
    with suppress(Unavailable):  # even then this browser forgets the secret, and the idle limit ends it
        sign_ins.sign_out(ctx(), current_user.id)
    _forget()


def confirm_password(password: str | None, field: str = "password") -> None:
    """Checks the user's password again, before a signature or a new password.

    Call it outside any change, because a wrong guess has to be saved.
    """
    wrong = Invalid(_("That is not your password."), field)
    throttle.prove(ctx(), ctx().actor.name, password or "", _address(), wrong=wrong)


def ask_to_sign_in() -> ResponseReturnValue:
    if "seen" in session:
        _forget()
        flash(_("Your sign-in has ended. Sign in again to carry on."), "warning")
    if request.method == "POST":
        flash(_("Nothing was saved."), "warning")
    back = here()
    return redirect(url_for("accounts.login", next=None if back == url_for("home.landing") else back))


def _load(secret: str) -> _SignedIn | None:
    if time.time() - session.get("seen", 0) > current_app.config["IDLE_LIMIT"].total_seconds():
        return None
    user = sign_ins.signed_in_user(ctx(), secret)
    return _SignedIn(secret, user) if user else None


def _forget() -> None:
    session.clear()
    session["language"] = i18n.language.get()


def _address() -> str:
    return request.remote_addr or ""
