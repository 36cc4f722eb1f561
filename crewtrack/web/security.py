"""The secret key, the cookie, trust in a proxy, and the headers that every answer carries."""

import os
import secrets
import tempfile
from contextlib import suppress
from datetime import timedelta
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, current_app, g, request
from werkzeug.middleware.proxy_fix import ProxyFix

from crewtrack.errors import Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation

ASSETS = ("static", "font", "print_style")  # the same for everyone, so they may be cached and need no user

_NO_FRAMES = "frame-ancestors 'none'"
_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; font-src 'self'; img-src 'self' data:; "
    f"connect-src 'self'; form-action 'self'; base-uri 'none'; {_NO_FRAMES}"
)
_SHORTEST_KEY = 32


def init_app(app: Flask, installation: Installation) -> None:
    proxies = _setting("CREWTRACK_TLS_PROXIES", default=0, least=0, most=9)
    app.config.update(
        SECRET_KEY=secret_key_of(installation),
        # Cookies ignore the port, so a demo would otherwise sign people out of the real thing.
        SESSION_COOKIE_NAME="crewtrack_demo" if installation.made_up else "crewtrack",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=proxies > 0,
        WTF_CSRF_TIME_LIMIT=None,  # it ends with the sign-in
        MAX_CONTENT_LENGTH=20_000_000,  # the import pages allow themselves more
        TLS_PROXIES=proxies,
        IDLE_LIMIT=timedelta(minutes=_setting("CREWTRACK_IDLE_MINUTES", default=30, least=1, most=720)),
    )
    if proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=proxies, x_proto=1)  # type: ignore[method-assign]
    app.after_request(_protect)


def is_at_the_server() -> bool:
    """Whether the browser runs on this very computer.

    A proxy also connects from here, and so does another site's page whose name has been pointed
    here, so any sign of either is a no. Browsers never speak HTTP/1.0, but nginx does by default.
    """
    relayed = (
        current_app.config["TLS_PROXIES"]
        or request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
        or any(name in request.headers for name in ("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via"))
    )
    host = urlsplit(f"//{request.host}").hostname
    return not relayed and _is_loopback(request.remote_addr) and (host == "localhost" or _is_loopback(host))


def _is_loopback(address: str | None) -> bool:
    try:
        return ip_address((address or "").removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False


def _setting(name: str, *, default: int, least: int, most: int) -> int:
    typed = os.environ.get(name, "").strip() or str(default)
    if not (typed.isdecimal() and least <= int(typed) <= most):
        raise Invalid(
            _("%(name)s must be a number from %(least)s to %(most)s.", name=name, least=least, most=most)
        )
    return int(typed)


def secret_key_of(installation: Installation) -> bytes:
    """The key that signs cookies. It is made when it is first needed."""
    file = installation.home / "secret.key"
    try:
        if not file.exists():
            _make_key(file)
        key = file.read_bytes().strip()
    except OSError as error:
        message = _("The key file %(file)s cannot be used (%(cause)s).", file=file, cause=error.strerror)
        raise Unavailable(message) from error
    if len(key) < _SHORTEST_KEY:
        raise Unavailable(
            _("The key file %(file)s is damaged. Delete it; everyone will then sign in again.", file=file)
        )
    return key


def _make_key(file: Path) -> None:
    """Writes a new key file.

    If processes start together, they all end up with the key that was written first.
    """
    handle, draft = tempfile.mkstemp(dir=file.parent)
    try:
        with os.fdopen(handle, "w") as new:
            new.write(secrets.token_hex(32))
            new.flush()
            os.fsync(handle)
        with suppress(FileExistsError):
            # Neither replaces a file that is there; Windows may be on a disk that has no links.
            (os.rename if os.name == "nt" else os.link)(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)


def _protect(response: Response) -> Response:
    headers = response.headers
    # Some browsers hold their own PDF viewer to the policy, and then show an empty page.
    headers["Content-Security-Policy"] = _NO_FRAMES if response.mimetype == "application/pdf" else _POLICY
    if g.get("has_own_styles"):
        headers["Content-Security-Policy"] = _POLICY.replace("style-src", "style-src 'unsafe-inline'")
    headers["X-Content-Type-Options"] = "nosniff"
    headers["X-Frame-Options"] = "DENY"
    headers["Referrer-Policy"] = "same-origin"
    if request.endpoint not in ASSETS:
        headers["Cache-Control"] = "no-store"  # on a shared PC, Back must not show the last user's pages
    if request.is_secure:
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return response
