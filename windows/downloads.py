"""Downloads, all through pip and whatever index it is set to use, and all checked against `pins/`."""

import hashlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "windows" / "pins"
WORK = ROOT / "build" / "windows-work"
DOWNLOADS = WORK / "downloads"

PYTHON_VERSION = (3, 11)
FOR_WINDOWS = (
    *("--platform", "win_amd64"),
    *("--python-version", ".".join(map(str, PYTHON_VERSION))),
    *("--only-binary", ":all:"),
)


def pip(command: str, *arguments: str | Path) -> None:
    """Runs pip on exactly the packages named. Left to itself, it would add what Linux needs."""
    subprocess.run([sys.executable, "-m", "pip", command, "--quiet", "--no-deps", *arguments], check=True)


def install_wheels(pins: Path, target: Path) -> None:
    """Fetches the Windows wheels that `pins` lists into DOWNLOADS, and unpacks them into `target`."""
    pinned = ("--require-hashes", "--requirement", pins, *FOR_WINDOWS)
    pip("download", *pinned, "--dest", DOWNLOADS)
    pip("install", *pinned, "--no-index", "--find-links", DOWNLOADS, "--no-compile", "--target", target)


def download_sources(pins: Path) -> None:
    """Fetches source packages into DOWNLOADS. pip checks the hash before it runs a package's setup.py."""
    pip("download", "--require-hashes", "--requirement", pins, "--no-build-isolation", "--dest", DOWNLOADS)


def sha256_of(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
