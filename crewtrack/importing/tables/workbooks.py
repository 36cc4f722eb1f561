"""xlsx, xls and ods, read by a process of their own."""

import pickle
import subprocess
import sys
import threading
import time
import zipfile
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables import workbook_process
from crewtrack.importing.tables.limits import check_unpacked_size
from crewtrack.importing.tables.sheet import Row, Sheet

_SHARE_OF_MEMORY = 0.5
_WATCH_EVERY_SECONDS = 0.05


def workbook_sheets(path: Path, zipped: bool) -> Iterator[Sheet]:
    if zipped:
        _check_archive(path)
    command = [sys.executable, "-P", "-m", workbook_process.__name__, str(path.absolute())]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        threading.Thread(target=_stop_if_greedy, args=[process], daemon=True).start()
        try:
            yield from _Receiver(process).sheets()
        finally:
            process.kill()


def _stop_if_greedy(process: subprocess.Popen[bytes]) -> None:
    """Windows has no rlimits, and an old PC has less memory than the reader's own limit allows."""
    import psutil

    most = _SHARE_OF_MEMORY * psutil.virtual_memory().total
    with suppress(psutil.Error):
        reader = psutil.Process(process.pid)
        while process.poll() is None:
            family = [reader, *reader.children()]  # on Windows, python.exe may only start the real one
            if sum(member.memory_info().rss for member in family) > most:
                for member in reversed(family):
                    member.kill()
            time.sleep(_WATCH_EVERY_SECONDS)


def _check_archive(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise _unreadable() from error
    if not any(member.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for member in members):
        raise Invalid(_("This is an archive or a document, not a table. Give a CSV or Excel file."))
    check_unpacked_size(sum(member.file_size for member in members))


def _unreadable() -> Invalid:
    return Invalid(
        _(
            "The workbook is damaged, or has cells very far from its table. "
            "Open it, copy the table into a new workbook and save that."
        )
    )


class _Receiver:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process = process
        self._share = 0.0
        self._message = self._receive()

    def sheets(self) -> Iterator[Sheet]:
        while isinstance(about := self._message, dict):
            fonts: dict[str, list[int]] = {}
            rows = self._rows(fonts)
            yield Sheet(about["name"], rows, lambda: self._share, about["hidden"], about["from_1904"], fonts)
            deque(rows, maxlen=0)

    def _rows(self, fonts: dict[str, list[int]]) -> Iterator[Row]:
        self._message = self._receive()
        while isinstance(self._message, tuple):
            rows, self._share = self._message
            yield from rows
            self._message = self._receive()
        fonts.update(self._message)
        self._message = self._receive()

    def _receive(self) -> Any:
        assert self._process.stdout
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            status = self._process.wait()
        if status == workbook_process.LOCKED:
            raise Invalid(_("The workbook has a password. Save a copy without one."))
        if status:
            raise _unreadable()
        return None
