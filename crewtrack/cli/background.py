"""Starting and stopping a server that has no window. The Windows shortcuts do just this."""

import json
import sqlite3
import subprocess
import sys
import tempfile
import time
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import click

from crewtrack import __version__
from crewtrack.cli.common import say
from crewtrack.errors import Unavailable
from crewtrack.services.installation import Installation
from crewtrack.store.database import cause_of

_PATIENCE_SECONDS = 120
_PAUSE_SECONDS = 0.2


class Serving(NamedTuple):
    address: str
    version: str


class ServerFiles:
    """The files in the data folder by which a background server is found and stopped.

    Files are used because one Windows login may not signal another login's process.
    """

    def __init__(self, home: Path) -> None:
        self.home = home
        self.log = home / "logs" / "crewtrack.log"
        self.serving = home / "server.json"
        self.stop_request = home / "server.stop"
        self.notice = home / "server.notice"  # what an upgrade has to tell the next person who opens it

    @contextmanager
    def lock(self, wait_seconds: float) -> Iterator[bool]:
        """Yields whether this process got the server's lock. The system frees it however a process ends."""
        with closing(sqlite3.connect(self.home / "server.lock", wait_seconds, isolation_level=None)) as lock:
            try:
                lock.execute("PRAGMA journal_mode = OFF")
                lock.execute("BEGIN IMMEDIATE")
                is_ours = True
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                is_ours = False
            if is_ours:  # so these are from a server that has ended
                self.serving.unlink(missing_ok=True)
                self.stop_request.unlink(missing_ok=True)
            yield is_ours

    def is_running(self) -> bool:
        with self.lock(wait_seconds=0) as is_ours:
            return not is_ours

    def read_serving(self) -> Serving | None:
        try:
            return Serving(**json.loads(self.serving.read_bytes()))
        except (OSError, ValueError, TypeError):  # not there yet, or half written
            return None

    def take_notice(self) -> str:
        if not self.notice.exists():
            return ""
        notice = self.notice.read_text(encoding="utf-8")
        self.notice.unlink()
        return notice


@click.command()
@click.option(
    "--host",
    metavar="H",
    default="127.0.0.1",
    envvar="CREWTRACK_HOST",
    show_default=True,
    show_envvar=True,
    help="0.0.0.0 lets other PCs connect.",
)
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    default=8000,
    envvar="CREWTRACK_PORT",
    show_default=True,
    show_envvar=True,
)
@click.option("--no-browser", is_flag=True, help="Only start the server.")
def start(host: str, port: int, no_browser: bool) -> str:
    """Serve in the background, unless that is done already, and open the browser.

    A database of an earlier version is first backed up and upgraded. The log goes to the data folder.
    """
    with server_files() as files:
        address = _start_server(files, host, port)
        say(f"crewtrack is at {address}. Its log is {files.log}")
        if no_browser:
            return ""
        notice = files.take_notice()
    if not webbrowser.open(address):
        notice = f"Open this address in your browser: {address}\n\n{notice}".strip()
    if notice:
        say(notice)
    return notice  # for a shortcut, which has nowhere to print it


@click.command()
def stop() -> str:
    """Stop the server that start began. Saves and imports that are under way are finished first."""
    with server_files() as files:
        outcome = "crewtrack has stopped." if files.is_running() else "crewtrack is not running."
        stop_server(files)
    say(outcome)
    return outcome


@contextmanager
def server_files() -> Iterator[ServerFiles]:
    with closing(Installation.from_environment()) as installation:
        try:
            yield ServerFiles(installation.home)
        except (OSError, sqlite3.Error) as error:
            raise Unavailable(
                f"The data folder {installation.home} cannot be used ({cause_of(error)}). "
                "Check that the disk has room, and that this login may change that folder."
            ) from error


def stop_server(files: ServerFiles) -> None:
    for _attempt in _patiently():
        if not files.is_running():
            return
        files.stop_request.touch()
    raise Unavailable("crewtrack is still finishing its work, perhaps a large import. It will then stop.")


def _start_server(files: ServerFiles, host: str, port: int) -> str:
    """Gives the server's address, once it answers."""
    running = files.read_serving() if files.is_running() else None
    if running and _numbers(running.version) < _numbers(__version__):
        stop_server(files)
    if not files.is_running():
        _launch(files, host, port)
    for _attempt in _patiently():
        serving = files.read_serving()
        if serving and _answers(serving.address):
            return serving.address
        if not files.is_running():  # the one that was found was on its way out
            _launch(files, host, port)
    raise Unavailable(f"crewtrack has not answered. Try again in a few minutes. Its log is {files.log}")


def _launch(files: ServerFiles, host: str, port: int) -> None:
    """Starts the server's process, and waits until it serves or ends. An upgrade may take minutes."""
    # Unlike pythonw.exe, python.exe has a console, here a hidden one, which its own children then share.
    python = Path(sys.executable)
    if python.name.lower() == "pythonw.exe":
        python = python.with_name("python.exe")
    with tempfile.TemporaryFile() as complaints:
        server = subprocess.Popen(
            [python, "-P", "-m", "crewtrack.cli._background_server", host, str(port)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=complaints,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )
        while server.poll() is None and not files.serving.exists():
            time.sleep(_PAUSE_SECONDS)
        if server.poll():
            complaints.seek(0)
            lines = complaints.read().decode(errors="replace").strip().splitlines()
            raise Unavailable(lines[-1] if lines else f"The server ended with status {server.returncode}.")


def _answers(address: str) -> bool:
    """Whether the server gives any answer. If its database has a fault, its pages say so."""
    try:
        with closing(HTTPConnection(urlsplit(address).netloc, timeout=10)) as connection:
            connection.request("GET", "/healthz")
            connection.getresponse()
    except (OSError, HTTPException):
        return False
    return True


def _patiently() -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        yield
        time.sleep(_PAUSE_SECONDS)


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdecimal()]
