"""Long work in a process of its own, so that pages stay quick.

A job's state is a folder of small files: the database may be locked by the job itself, and every
app process must see it.
"""

import json
import os
import pickle
import re
import secrets
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from crewtrack._folders import make_private_folder
from crewtrack.errors import Conflict, NotFound, Unavailable
from crewtrack.i18n import _, language
from crewtrack.services.job_runner import (
    CANCELLED,
    DOWNLOAD,
    OUTCOME,
    PROGRESS,
    Progress,
    Result,
    hold_alive,
    is_alive,
    write_json,
)

KEPT_SECONDS = 24 * 60 * 60
_ABOUT = "about.json"

# Further jobs wait their turn, so that a rush of them cannot use up an old PC's memory.
_PLACES = threading.BoundedSemaphore(3)


@dataclass(frozen=True)
class Job:
    id: str
    owner: int
    title: str
    back: str
    """The address of the page to return to."""
    result_page: str
    """The endpoint that shows the result, given `job_id`; empty if the message or file is all."""
    finished: bool = False
    percent: int | None = None
    step: str = ""
    error: str = ""
    message: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    filename: str = ""
    may_cancel: bool = False


@dataclass(frozen=True)
class Jobs:
    folder: Path

    def start(
        self,
        owner: int,
        title: str,
        work: Callable[[Progress], Result],
        back: str = "",
        result_page: str = "",
        *,
        may_cancel: bool = False,
    ) -> str:
        """Starts the work, and gives the job's id.

        `work` must pickle: it is a module's function, or a `partial` of one.
        `may_cancel` is for work that saves nothing, and so can be stopped wherever it reports progress.
        """
        order = pickle.dumps((language.get(), work))
        self._clear_old()
        place = self.folder / secrets.token_hex(16)
        try:
            make_private_folder(place)
            about = {"owner": owner, "title": title, "back": back, "result_page": result_page}
            write_json(place / _ABOUT, about | {"may_cancel": may_cancel})
            alive = hold_alive(place)
        except (OSError, sqlite3.Error) as error:
            shutil.rmtree(place, ignore_errors=True)
            raise Unavailable(
                _("Cannot write in %(folder)s. Check that the disk has room.", folder=self.folder)
            ) from error
        launch(place, order, alive)
        return place.name

    def get(self, job_id: str, owner: int) -> Job:
        """The job as it stands now. Someone else's job looks like no job at all."""
        place = self.folder / job_id
        about = _read(place / _ABOUT) if re.fullmatch("[0-9a-f]{32}", job_id) else {}
        if not about or about["owner"] != owner:
            raise NotFound(_("This task is no longer kept. Start it again."))
        if (place / CANCELLED).exists():
            return Job(job_id, **about, finished=True, error=_("You cancelled this task. Nothing was saved."))
        # Asked in this order, because a job writes its outcome before it lets go.
        running = is_alive(place)
        if outcome := _read(place / OUTCOME):
            return Job(job_id, **about, finished=True, **outcome)
        if running:
            return Job(job_id, **about, **_read(place / PROGRESS))
        stopped = _("The work stopped before it was finished, perhaps because of a restart. Start it again.")
        return Job(job_id, **about, finished=True, error=stopped)

    def cancel(self, job: Job) -> None:
        """Asks the work to stop at its next report of progress. A job that has ended is left as it is."""
        if not job.may_cancel:
            raise Conflict(_("This task cannot be stopped once it has begun."))
        if not job.finished:
            (self.folder / job.id / CANCELLED).touch()

    def file(self, job: Job) -> Path:
        if not job.filename:
            raise NotFound(_("This task has no file to download."))
        return self.folder / job.id / DOWNLOAD

    def _clear_old(self) -> None:
        for about in self.folder.glob(f"*/{_ABOUT}"):
            with suppress(OSError):  # another process is clearing it too
                if time.time() - about.stat().st_mtime > KEPT_SECONDS and not is_alive(about.parent):
                    shutil.rmtree(about.parent)


def launch(place: Path, order: bytes, alive: sqlite3.Connection) -> None:
    def watch() -> None:
        with closing(alive), _PLACES:
            subprocess.run(
                [sys.executable, "-P", "-c", _RUNNER, str(place)],
                input=order,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
                check=False,
            )

    threading.Thread(target=watch, name=f"job-{place.name[:8]}", daemon=True).start()


_RUNNER = "from crewtrack.services.job_runner import main; main()"


def _read(path: Path) -> dict[str, Any]:
    try:
        values: dict[str, Any] = json.loads(path.read_bytes())
    except OSError:
        return {}
    return values
