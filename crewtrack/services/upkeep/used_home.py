"""A home remembers that it had a database, so that losing one is never taken for a new installation."""

import hashlib
import re
import secrets
from contextlib import suppress
from pathlib import Path

from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation

_ID_ON_A_FULL_DISK = secrets.token_hex(4)


def installation_id(installation: Installation) -> str:
    """The random name by which this home knows its own backups. A restore does not carry it to another."""
    file = installation.home / "installation-id"
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{8}", stored := file.read_text(encoding="ascii")):
            return stored
    try:
        new_id = secrets.token_hex(4)
        file.write_text(new_id, encoding="ascii")
    except OSError:
        return _ID_ON_A_FULL_DISK
    return new_id


def note_in_use(installation: Installation) -> None:
    installation_id(installation)  # made now, while the disk has room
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
    """The file that marks the home as used. Each database has one, since a home may move to PostgreSQL."""
    address = installation.engine.url.render_as_string() if installation.database_url else ""
    return installation.home / f"in-use-{hashlib.sha256(address.encode()).hexdigest()[:8]}"
