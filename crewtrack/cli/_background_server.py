"""The process that `crewtrack start` leaves running. If it cannot start, its last line of errors says why."""

import io
import json
import logging
import os
import signal
import sys
import threading
import time
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler

from crewtrack import __version__, clock
from crewtrack._folders import make_private_folder
from crewtrack.cli.background import ServerFiles, Serving, server_files
from crewtrack.cli.serve import listen, log_to, serve_installation
from crewtrack.errors import Refusal, Unavailable
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import is_alive
from crewtrack.services.upkeep.upgrading import upgrade

log = logging.getLogger("crewtrack.server")

_LOG_FILE_BYTES = 1_000_000
_OLDER_LOG_FILES = 4
_PAUSE_SECONDS = 0.5
_ON_THIS_PC = {"//0.0.0.0:": "//127.0.0.1:", "//[::]:": "//[::1]:"}


def main(host: str, port: int) -> None:
    # The wait is for `start`, which takes the lock for a moment to see whether it is free.
    with server_files() as files, files.lock(wait_seconds=3) as is_ours:
        if not is_ours:
            return  # the shortcut was clicked twice
        log_to(log_file(files))
        try:
            _serve(files, host, port)
        except Refusal as refusal:
            log.error("Could not start. %s", refusal.message)
            raise
        except Exception:
            log.exception("Could not go on")
            raise
        log.info("Stopped")


def log_file(files: ServerFiles) -> logging.Handler:
    make_private_folder(files.log.parent)
    return RotatingFileHandler(
        files.log, maxBytes=_LOG_FILE_BYTES, backupCount=_OLDER_LOG_FILES, encoding="utf-8"
    )


def upgrade_and_leave_notice(installation: Installation, files: ServerFiles) -> None:
    """Upgrades the database. Nobody is watching, so what the upgrade changes is kept to be shown."""

    def keep(changes: list[str]) -> None:
        if changes:
            listing = installation.home / f"upgrade-{clock.now():%Y-%m-%d-%H%M%S}.txt"
            listing.write_text("\n".join(changes) + "\n", encoding="utf-8")
            notice = (
                "crewtrack was upgraded, and this changes some answers about staff. "
                f"Give this list to the lobby supervisor:\n{listing}"
            )
            files.notice.write_text(notice, encoding="utf-8")

    if backup := upgrade(installation, keep):
        log.info("Upgraded. The database as it was is in the backup %s", backup)


def is_port_free(host: str, port: int) -> bool:
    try:
        listen(host, port).close()
    except Unavailable:
        return False
    return True


def _serve(files: ServerFiles, host: str, port: int) -> None:
    def announce(address: str) -> None:
        for everywhere, here in _ON_THIS_PC.items():
            address = address.replace(everywhere, here)
        log.info("crewtrack %s is serving %s at %s", __version__, files.home, address)
        files.serving.write_text(json.dumps(Serving(address, __version__)._asdict()), encoding="utf-8")
        _send_errors_to_the_log()
        threading.Thread(target=_stop_when_asked, args=[files], name="stop", daemon=True).start()

    if not is_port_free(host, port):  # asked before upgrading, as an earlier version may be serving there
        raise Unavailable(
            f"Port {port} is in use or not allowed. Close the program that uses it, perhaps an earlier "
            "crewtrack, or set CREWTRACK_PORT to another number."
        )
    with closing(Installation.from_environment()) as installation:
        upgrade_and_leave_notice(installation, files)
        serve_installation(installation, host, port, announce)
    while any(is_alive(job) for job in files.home.glob("jobs/*")):
        time.sleep(_PAUSE_SECONDS)


def _send_errors_to_the_log() -> None:
    """Jobs and libraries write their faults to standard error, which nobody would see."""
    reading, writing = os.pipe()
    os.dup2(writing, sys.stderr.fileno())

    def pass_on() -> None:
        with os.fdopen(reading, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                log.warning("%s", line.rstrip())

    logging.raiseExceptions = False  # or a failure to log would be logged, and so on for ever
    threading.Thread(target=pass_on, name="errors", daemon=True).start()


def _stop_when_asked(files: ServerFiles) -> None:
    while not files.stop_request.exists():
        time.sleep(_PAUSE_SECONDS)
    with suppress(OSError):  # Windows refuses while it is being read
        files.serving.unlink()
    signal.raise_signal(signal.SIGTERM)


if __name__ == "__main__":
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="replace")
    try:
        main(sys.argv[1], int(sys.argv[2]))
    except Refusal as refusal:
        sys.exit(refusal.message)
