"""The working end of a job: run it, and leave its progress and outcome in its folder."""

import json
import logging
import os
import pickle
import shutil
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from crewtrack.errors import Refusal
from crewtrack.i18n import _, speaking

PROGRESS = "progress.json"
OUTCOME = "outcome.json"
DOWNLOAD = "download"
CANCELLED = "cancelled"  # a file of this name asks the work to stop
_ALIVE = "alive"

log = logging.getLogger(__name__)


class Progress(Protocol):
    def __call__(self, done: int, total: int, step: str = "", /) -> None:
        """Call it as often as is handy; a `total` of 0 means that it is not known."""


@dataclass(frozen=True)
class Result:
    """What a job's work returns: any of a sentence, values that fit JSON, and a file."""

    message: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    filename: str = ""
    content: bytes | Path = b""
    """A path is moved into the job's folder, so a large file need not pass through memory."""


class _Cancelled(BaseException):
    """Stops the work at its next report of progress. Like an interrupt, it passes `except Exception`."""


def as_file(filename: str, write: Callable[..., bytes], progress: Progress) -> Result:
    """The work of a job that only makes a document."""
    return Result(filename=filename, content=write(progress=progress))


def main() -> None:
    place = Path(sys.argv[1])
    if sys.platform != "win32":  # there, the priority is set at launch
        os.nice(5)
    with closing(hold_alive(place)):
        run(place, sys.stdin.buffer.read())


def run(place: Path, order: bytes) -> None:
    """Does the pickled work, in the language of the user who asked for it."""
    code, work = pickle.loads(order)
    with speaking(code):
        try:
            progress = _ProgressFile(place / PROGRESS)
            progress.stop_if_cancelled()  # it may have waited for its turn
            _keep(place, work(progress))
        except _Cancelled:
            log.info("A background job was cancelled")
        except Refusal as refusal:
            write_json(place / OUTCOME, {"error": refusal.message})
        except Exception:
            log.exception("A background job failed")
            fault = _("The work failed because of a fault. Try again; if it fails again, tell your admin.")
            write_json(place / OUTCOME, {"error": fault})


def _keep(place: Path, result: Result) -> None:
    if isinstance(result.content, Path):
        shutil.move(result.content, place / DOWNLOAD)
    elif result.filename:
        (place / DOWNLOAD).write_bytes(result.content)
    write_json(place / OUTCOME, {"message": result.message, "data": result.data, "filename": result.filename})


class _ProgressFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.shown: dict[str, Any] = {}

    def stop_if_cancelled(self) -> None:
        if self.path.with_name(CANCELLED).exists():
            raise _Cancelled

    def __call__(self, done: int, total: int, step: str = "", /) -> None:
        self.stop_if_cancelled()
        now = {"percent": min(100, 100 * done // total) if total else None, "step": step}
        if now != self.shown:
            # Windows cannot replace a file that is being read; no work should fail for that.
            with suppress(OSError):
                write_json(self.path, now)
                self.shown = now


def write_json(path: Path, values: dict[str, Any]) -> None:
    """Writes the file so that a reader sees all of it or none."""
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(values), encoding="utf-8")
    draft.replace(path)


def hold_alive(place: Path) -> sqlite3.Connection:
    """Takes a lock that shows the job to be alive. The system drops it however the process ends.

    It is SQLite's lock, because that works the same on every system.
    """
    lock = sqlite3.connect(place / _ALIVE, timeout=30, isolation_level=None, check_same_thread=False)
    lock.execute("BEGIN")
    lock.execute("SELECT count(*) FROM sqlite_master").fetchall()
    return lock


def is_alive(place: Path) -> bool:
    try:
        with closing(sqlite3.connect(place / _ALIVE, timeout=0, isolation_level=None)) as probe:
            probe.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False
