"""The backup file: a zip of the database, as SQLite whatever it runs on, and the secret key."""

import json
import os
import shutil
import sqlite3
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import DatabaseError
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation
from crewtrack.store import audit
from crewtrack.store.copying import sqlite_file, write_snapshot
from crewtrack.store.database import cause_of
from crewtrack.store.schema import revision_of
from crewtrack.store.soundness import damage_in_file

KEY = "secret.key"
_A_DAY = 24 * 60 * 60
_DATABASE = "crewtrack.sqlite3"
_ABOUT = "crewtrack-backup.json"


class About(NamedTuple):
    made_at: datetime
    seal: str


class Backup(NamedTuple):
    about: About
    database: Connection
    key: bytes | None  # none is made until pages are first served


def back_up(installation: Installation, file: Path) -> About:
    """Of a database of any version. An earlier backup of that name is replaced only by a whole new one."""
    try:
        if file.exists() and not _may_replace(file):
            raise Conflict(_("%(file)s exists and is not a backup. Give another name.", file=file))
        clear_leftovers(file.parent)
        with TemporaryDirectory(prefix=".crewtrack-", dir=file.parent) as place:
            snapshot = Path(place, _DATABASE)
            draft = Path(place, "draft")
            write_snapshot(installation.engine, snapshot)
            about = _examine(snapshot)
            if about.seal.startswith("0:") and not (about_backup(file) or about).seal.startswith("0:"):
                raise Conflict(
                    _("The database is empty, and %(file)s holds records. It was not replaced.", file=file)
                )
            _pack(draft, about, snapshot, installation.home / KEY)
            put_in_place(draft, file)
    except (OSError, sqlite3.Error, DatabaseError) as error:
        message = _(
            "No backup was made at %(file)s (%(cause)s). "
            "Check that its folder exists and has room, and that the database is running.",
            file=file,
            cause=cause_of(error),
        )
        raise Unavailable(message) from error
    return about


@contextmanager
def opened(file: Path, scratch: Path) -> Iterator[Backup]:
    """Unpacks into `scratch`. The zip's checksums show up a copy that has been cut short or has rotted."""
    not_whole = Invalid(_("%(file)s is not a crewtrack backup, or is damaged. Try another copy.", file=file))
    try:
        with zipfile.ZipFile(file) as archive:
            noted = json.loads(archive.read(_ABOUT))
            about = About(datetime.fromisoformat(noted["made_at"]), str(noted["seal"]))
            key = archive.read(KEY) if KEY in archive.namelist() else None
            snapshot = Path(archive.extract(_DATABASE, scratch))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise not_whole from error
    with sqlite_file(snapshot).connect() as database:
        try:
            revision = revision_of(database)
        except DatabaseError as error:
            raise not_whole from error
        if revision is None:
            raise not_whole
        yield Backup(about, database, key)


def about_backup(file: Path) -> About | None:
    """None if it is missing, or no backup."""
    try:
        with zipfile.ZipFile(file) as archive:
            noted = json.loads(archive.read(_ABOUT))
        return About(datetime.fromisoformat(noted["made_at"]), str(noted["seal"]))
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError):
        return None


def clear_leftovers(folder: Path) -> None:
    """Of backups that were killed. One that is still being made has been written to lately."""
    for place in folder.glob(".crewtrack-*"):
        with suppress(OSError):
            if place.is_dir() and all(
                abs(time.time() - one.stat().st_mtime) > _A_DAY for one in (place, *place.iterdir())
            ):
                shutil.rmtree(place)


def put_in_place(draft: Path, file: Path) -> None:
    """For its owner's eyes only, and on the disk before it takes the name."""
    draft.chmod(0o600)
    with draft.open("r+b") as written:
        os.fsync(written.fileno())
    draft.replace(file)
    with suppress(OSError):  # Windows cannot open a folder, and need not
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _may_replace(file: Path) -> bool:
    if not file.is_file():
        return False
    try:
        with zipfile.ZipFile(file) as archive:
            return _ABOUT in archive.namelist()
    except zipfile.BadZipFile:
        return file.stat().st_size == 0


def _examine(snapshot: Path) -> About:
    with Session(sqlite_file(snapshot)) as db:
        if damage := damage_in_file(db.connection()):
            message = _(
                "No backup was made, because the database is damaged (%(cause)s). "
                "Keep your earlier backups, and restore the latest.",
                cause=damage[0],
            )
            raise Unavailable(message)
        return About(clock.now(), str(audit.head(db)))


def _pack(draft: Path, about: About, snapshot: Path, key: Path) -> None:
    with zipfile.ZipFile(
        draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        archive.writestr(_ABOUT, json.dumps(about._asdict(), default=str))
        archive.write(snapshot, _DATABASE)
        if key.exists():
            archive.write(key, KEY)
