"""Folders for records, which must be private and yet open to every login of a lobby's Windows PC.

Elsewhere a private folder has mode 0o700. On Windows, from Python 3.11.10 and 3.12.4, that mode admits only
the login that made the folder, and so does every folder made by `tempfile`. A file keeps that limit when it
is moved out. So on Windows these folders take the permissions of the folder that they are in.
"""

import os
import platform
import secrets
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# The group Users, by its number because its name is translated, may modify the folder and all inside it.
_EVERY_LOGIN_MAY_MODIFY = "*S-1-5-32-545:(OI)(CI)M"


def make_private_folder(folder: Path) -> None:
    """Makes the folder and its parents, unless it exists."""
    folder.mkdir(mode=_private_mode(), parents=True, exist_ok=True)


@contextmanager
def scratch_folder(parent: Path, prefix: str) -> Iterator[Path]:
    """A private folder in `parent`, for files that are then moved into place. It is deleted afterwards."""
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir(mode=_private_mode())
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)  # a virus scanner may still have a file open


def share_with_every_login(folder: Path) -> None:
    """Lets every login of this Windows PC change the folder. Only its owner or an administrator can."""
    icacls = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "icacls.exe")
    with suppress(OSError):  # this login can still work; another is told that the folder cannot be used
        subprocess.run(
            [icacls, folder, "/grant", _EVERY_LOGIN_MAY_MODIFY, "/T", "/C", "/Q"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )


def _private_mode() -> int:
    return 0o777 if platform.system() == "Windows" else 0o700
