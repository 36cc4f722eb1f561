"""Finding the backups in a folder, so that a new PC can offer them for restoring."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import psutil
from sqlalchemy.exc import DatabaseError

from crewtrack._folders import scratch_folder
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep._backup_contents import Contents, contents_of
from crewtrack.services.upkeep.backups import About, about_backup, is_whole, opened

_MOST_FILES_READ = 2000
_MOST_OF_ONE_INSTALLATION = 10


class FoundBackup(NamedTuple):
    file: Path
    about: About
    contents: Contents | None  # None if the file is damaged


def existing_folder(typed: str) -> Path:
    """The folder that a person typed. Windows' "Copy as path" puts quotes around it."""
    name = typed.strip().strip('"')
    folder = Path(f"{name}/" if name.endswith(":") else name)  # "E:" is meant as the top of that drive
    with suppress(OSError, ValueError):
        if folder.is_absolute() and folder.is_dir():
            return folder
    message = _("This computer has no such folder. Plug the drive in, and type the folder's full name.")
    raise Invalid(message, "folder")


def other_drives(installation: Installation) -> list[Path]:
    """The drives that a person may mean: any but the home's on Windows, and those plugged in elsewhere."""
    drives = [Path(partition.mountpoint) for partition in psutil.disk_partitions() if partition.fstype]
    return [
        drive
        for drive in drives
        if (drive.drive or {"media", "mnt", "Volumes"} & set(drive.parts))
        and not installation.home.is_relative_to(drive)
    ]


def find_backups(installation: Installation, folders: Iterable[Path]) -> list[FoundBackup]:
    """The newest few backups of each installation, in these folders or one level below. Newest first.

    An empty one is left out: restoring it would look like success, and would block the right one.
    """
    files = {file for folder in folders for file in _zip_files(folder)}
    labelled = [(about, file) for file in files if (about := about_backup(file))]
    by_installation: dict[str, list[FoundBackup]] = {}
    for about, file in sorted(labelled, key=lambda pair: (pair[0].made_at, pair[1]), reverse=True):
        listed = by_installation.setdefault(about.installation, [])
        if len(listed) < _MOST_OF_ONE_INSTALLATION:
            contents = _contents(installation, file, about)
            if contents is None or not contents.is_empty:
                listed.append(FoundBackup(file, about, contents))
    found = chain.from_iterable(by_installation.values())
    return sorted(found, key=lambda backup: backup.about.made_at, reverse=True)


def _zip_files(folder: Path) -> list[Path]:
    try:
        return list(islice(chain(folder.glob("*.zip"), folder.glob("*/*.zip")), _MOST_FILES_READ))
    except OSError:  # the drive has been pulled out
        return []


def _contents(installation: Installation, file: Path, about: About) -> Contents | None:
    if about.staff is not None:
        return Contents(about.lobbies, about.staff) if is_whole(file) else None
    # An earlier version did not note them, so its database is asked.
    try:
        with scratch_folder(installation.home, ".reading-") as place, opened(file, place) as backup:
            return contents_of(backup.database)
    except (Invalid, OSError, DatabaseError):
        return None
