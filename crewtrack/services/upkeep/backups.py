"""The backup file: a zip of the database, as SQLite whatever it runs on, and the secret key."""

import json
import os
import platform
import re
import shutil
import sqlite3
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import DatabaseError
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack._folders import scratch_folder
from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep._backup_contents import contents_of
from crewtrack.services.upkeep.used_home import installation_id
from crewtrack.store import audit
from crewtrack.store.copying import sqlite_file, write_snapshot
from crewtrack.store.database import cause_of, unavailable
from crewtrack.store.schema import revision_of
from crewtrack.store.soundness import damage_in_file

KEY = "secret.key"
SCRATCH_PREFIX = ".crewtrack-"
_A_DAY = 24 * 60 * 60
_DATABASE = "crewtrack.sqlite3"
_ABOUT = "crewtrack-backup.json"
# What reading raises when a file is cut short, has rotted, or is some other zip.
_NOT_A_BACKUP = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)


class About(NamedTuple):
    """A backup's label. One by an earlier version has only its time and its seal."""

    made_at: datetime
    seal: str
    installation: str = ""
    computer: str = ""
    lobbies: tuple[str, ...] = ()
    staff: int | None = None

    @property
    def last_entry(self) -> audit.Seal:
        """The last audit entry in the backup. Its number is 0 if nothing had been entered."""
        number, _colon, start_of_hash = self.seal.partition(":")
        return audit.Seal(int(number), start_of_hash)


class Backup(NamedTuple):
    about: About
    database: Connection
    key: bytes | None  # none is made until pages are first served


def back_up(installation: Installation, file: Path) -> About:
    """Backs up a database of any version. An earlier backup of that name is replaced only by a whole one."""
    try:
        if file.exists() and not _may_replace(file):
            raise Conflict(_("%(file)s exists and is not a backup. Give another name.", file=file))
        clear_leftovers(file.parent)
        with scratch_folder(file.parent, SCRATCH_PREFIX) as place:
            snapshot = Path(place, _DATABASE)
            draft = Path(place, "draft")
            write_snapshot(installation.engine, snapshot)
            about = _examine(installation, snapshot)
            earlier = about_backup(file)
            if earlier and earlier.last_entry.number and not about.last_entry.number:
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


def has_entries(installation: Installation) -> bool:
    """Whether anything has ever been entered. A backup of nothing would only be mistaken for a good one."""
    try:
        with Session(installation.engine) as db:
            return revision_of(db.connection()) is not None and audit.head(db).number > 0
    except DatabaseError as error:
        raise unavailable(error) from error


@contextmanager
def opened(file: Path, scratch: Path) -> Iterator[Backup]:
    """Unpacks a backup into `scratch`. The zip's checksums show up a copy that is cut short or rotten."""
    not_whole = Invalid(_("%(file)s is not a crewtrack backup, or is damaged. Try another copy.", file=file))
    try:
        with zipfile.ZipFile(file) as archive:
            about = _read_label(archive)
            key = archive.read(KEY) if KEY in archive.namelist() else None
            snapshot = Path(archive.extract(_DATABASE, scratch))
    except _NOT_A_BACKUP as error:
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
    """The file's label, or None if the file is missing or is not a backup. The rest of it is not read."""
    try:
        with zipfile.ZipFile(file) as archive:
            return _read_label(archive)
    except (OSError, *_NOT_A_BACKUP):
        return None


def is_whole(file: Path) -> bool:
    """Whether the backup has its database, and every part of it matches its checksum."""
    try:
        facts = file.stat()
        return _reads_to_the_end(file, (facts.st_ino, facts.st_size, facts.st_mtime_ns, clock.today()))
    except OSError:
        return False


@lru_cache(maxsize=64)
def _reads_to_the_end(file: Path, _version: object) -> bool:
    """Pages ask this often, so the answer is kept until the file or the day changes."""
    try:
        with zipfile.ZipFile(file) as archive:
            return _DATABASE in archive.namelist() and archive.testzip() is None
    except _NOT_A_BACKUP:
        return False


def _read_label(archive: zipfile.ZipFile) -> About:
    noted = json.loads(archive.read(_ABOUT))
    if not re.fullmatch("[0-9]{1,9}:[0-9a-f]*", noted["seal"]):
        raise ValueError("not a seal")
    return About(
        made_at=datetime.fromisoformat(noted["made_at"]).replace(tzinfo=None),
        seal=noted["seal"],
        installation=str(noted.get("installation", "")),
        computer=str(noted.get("computer", "")),
        lobbies=tuple(map(str, noted.get("lobbies", ()))),
        staff=int(noted["staff"]) if "staff" in noted else None,
    )


def clear_leftovers(folder: Path) -> None:
    """Deletes what killed backups left behind. One that is still being made has been written to lately."""
    for place in folder.glob(f"{SCRATCH_PREFIX}*"):
        with suppress(OSError):
            if place.is_dir() and all(
                abs(time.time() - path.stat().st_mtime) > _A_DAY for path in (place, *place.iterdir())
            ):
                shutil.rmtree(place)


def put_in_place(draft: Path, file: Path) -> None:
    """Gives the draft its name, once it is private and is really on the disk."""
    with suppress(PermissionError):  # a USB drive may have no file modes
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


def _examine(installation: Installation, snapshot: Path) -> About:
    with Session(sqlite_file(snapshot)) as db:
        if damage := damage_in_file(db.connection()):
            message = _(
                "No backup was made, because the database is damaged (%(cause)s). "
                "Keep your earlier backups, and restore the latest.",
                cause=damage[0],
            )
            raise Unavailable(message)
        contents = contents_of(db.connection())
        return About(
            made_at=clock.now(),
            seal=str(audit.head(db)),
            installation=installation_id(installation),
            computer=platform.node(),
            lobbies=contents.lobbies,
            staff=contents.staff,
        )


def _pack(draft: Path, about: About, snapshot: Path, key: Path) -> None:
    with zipfile.ZipFile(
        draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        archive.writestr(_ABOUT, json.dumps(about._asdict(), default=str))
        archive.write(snapshot, _DATABASE)
        if key.exists():
            archive.write(key, KEY)
