"""A home remembers that it had a database, so that losing one is never taken for a new installation."""

import hashlib
from contextlib import suppress
from pathlib import Path

from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation


def note_in_use(installation: Installation) -> None:
    with suppress(OSError):  # a full disk must not stop reading
        if not _marker(installation).exists():
            _marker(installation).touch()


def require_never_used(installation: Installation) -> None:
    if _marker(installation).exists():
        message = _(
            "This folder had a database, and it is now empty or missing. Run 'crewtrack restore' with "
            "the latest backup in %(backups)s. To start afresh instead, delete %(marker)s.",
            backups=installation.home / "backups",
            marker=_marker(installation),
        )
        raise Unavailable(message)


def _marker(installation: Installation) -> Path:
    """One for each database, since a home may move to PostgreSQL."""
    address = installation.engine.url.render_as_string() if installation.database_url else ""
    return installation.home / f"in-use-{hashlib.sha256(address.encode()).hexdigest()[:8]}"
