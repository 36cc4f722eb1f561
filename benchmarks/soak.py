"""Kills the product at random moments, and looks for an acknowledged record that is gone.

`python -m benchmarks.soak [KILLS] [SEED]`. It needs fork, so that a kill lands in the work and not in
Python's start. A kill is no power cut: what the system had cached still reaches the disk.
"""

import importlib
import json
import multiprocessing
import os
import random
import shutil
import signal
import socket
import sqlite3
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from crewtrack.cli import main as crewtrack
from crewtrack.services.upkeep.backups import opened

_RELEASED = Path(__file__).parents[1] / "tests" / "releases" / "0009.sql"
_PEOPLE = [f"SOAK{number}" for number in range(20)]
_ROWS_IN_A_FILE = 400
_PRELOADED = ("crewtrack.cli.serve", "crewtrack.cli.importing", "alembic.command")


class _Soak:
    """Each kind of work gives how long it ran, or None if it was killed first."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._home = folder, folder / "home"
        self.acknowledged: set[str] = set()  # train numbers, which tell the runs apart
        self._made = 0
        self._take("sections", "section,station,lobbies", "ONE,AAA,SOAK", "ONE,BBB,SOAK")
        self._take("crew", "crew_id,name,grade,lobby", *(f"{one},Made-up,LPG,SOAK" for one in _PEOPLE))
        _run(self._home, "user", "add", "soak", "--role", "lobby_supervisor", "--lobby", "SOAK",
             "--password-stdin", stdin="made-up-password")  # fmt: skip
        self._token = _run(self._home, "user", "token", "soak").strip()
        self._backed_up: set[str] = set()

    def saves(self, kill_after: float | None) -> float | None:
        """A server that takes runs from three senders, and makes its daily backup meanwhile."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        shutil.rmtree(self._home / "backups", ignore_errors=True)
        stop, runs = threading.Event(), [self._new_runs(300) for _sender in range(3)]
        senders = [threading.Thread(target=self._send, args=[port, own, stop]) for own in runs]

        def start_sending() -> None:
            for sender in senders:
                sender.start()

        _killed(self._home, min(kill_after or 2, 2), "serve", "--port", str(port), meanwhile=start_sending)
        stop.set()
        for sender in senders:
            sender.join()
        for daily in self._home.glob("backups/daily-*.zip"):
            self._in_backup(daily)
        return None if kill_after else 2

    def imports(self, kill_after: float | None) -> float | None:
        runs, file = self._new_runs(_ROWS_IN_A_FILE), self._folder / "trips.csv"
        file.write_text("\n".join([",".join(runs[0]), *(",".join(run.values()) for run in runs)]))
        took, trains = (
            _killed(self._home, kill_after, "import", "trips", str(file)),
            {run["train"] for run in runs},
        )
        if took:
            self.acknowledged |= trains
        _expect(len(trains & self._stored()) in (0, len(trains)), "half a file was saved")
        return took

    def backups(self, kill_after: float | None) -> float | None:
        file = self._folder / "backup.zip"
        took = _killed(self._home, kill_after, "backup", str(file))
        if took:
            self._backed_up = set(self.acknowledged)
        _expect(self._backed_up <= self._in_backup(file), "a backup lost runs")
        return took

    def upgrades(self, kill_after: float | None) -> float | None:
        home = self._folder / "released"
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir()
        with closing(sqlite3.connect(home / "crewtrack.sqlite3")) as db:
            db.executescript(_RELEASED.read_text(encoding="utf-8"))
        before = _records(home)
        took = _killed(home, kill_after, "init")
        _run(home, "init")
        _run(home, "verify")
        _expect(before <= _records(home), "an upgrade lost records")
        return took

    def check(self, *, thoroughly: bool) -> None:
        _expect(self.acknowledged <= self._stored(), "an acknowledged run is gone")
        if thoroughly:
            _run(self._home, "verify")

    def _take(self, kind: str, *lines: str) -> None:
        (file := self._folder / "file.csv").write_text("\n".join(lines))
        _run(self._home, "import", kind, str(file))

    def _new_runs(self, count: int) -> list[dict[str, str]]:
        numbers, self._made = range(self._made, self._made + count), self._made + count
        return [
            {
                "crew_id": _PEOPLE[number % len(_PEOPLE)],
                "from": "AAA",
                "to": "BBB",
                "departure": f"{datetime(2019, 1, 1) + timedelta(minutes=10 * number):%Y-%m-%d %H:%M}",
                "duty": "spare",
                "train": f"T{number}",
            }
            for number in numbers
        ]

    def _send(self, port: int, runs: list[dict[str, str]], stop: threading.Event) -> None:
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        while runs and not stop.wait(0.005):
            with (
                suppress(OSError, HTTPException),
                closing(HTTPConnection("127.0.0.1", port, timeout=10)) as link,
            ):
                link.request("POST", "/api/v1/trips", json.dumps(runs[-1:]), headers)
                if link.getresponse().status < 300:
                    self.acknowledged.add(runs.pop()["train"])

    def _stored(self) -> set[str]:
        with closing(sqlite3.connect(self._home / "crewtrack.sqlite3")) as db:
            return {train for (train,) in db.execute("SELECT train FROM runs")}

    def _in_backup(self, file: Path) -> set[str]:
        with TemporaryDirectory(dir=self._folder) as scratch, opened(file, Path(scratch)) as backup:
            return set(backup.database.exec_driver_sql("SELECT train FROM runs").scalars())


def _records(home: Path) -> set[tuple[str, int]]:
    tables = ("people", "runs", "promotions", "declarations", "certificates", "users", "audit_entries")
    with closing(sqlite3.connect(home / "crewtrack.sqlite3")) as db:
        return {(table, number) for table in tables for (number,) in db.execute(f"SELECT id FROM {table}")}


def _run(home: Path, *words: str, stdin: str | None = None) -> str:
    done = CliRunner().invoke(crewtrack, words, stdin, {"CREWTRACK_HOME": str(home)}, catch_exceptions=False)
    _expect(done.exit_code == 0, f"{words[0]} failed: {done.output}")
    return done.stdout


def _killed(
    home: Path, after: float | None, *words: str, meanwhile: Callable[[], None] = lambda: None
) -> float | None:
    """Runs a command in a process of its own. Gives its time if it ended before the kill."""
    process = multiprocessing.get_context("fork").Process(target=_run, args=[home, *words])
    began = time.perf_counter()
    process.start()
    meanwhile()
    process.join(after)
    process.kill()
    process.join()
    _expect(process.exitcode in (0, -signal.SIGKILL), f"{words[0]} failed")
    return None if process.exitcode else time.perf_counter() - began


def _expect(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(f"FAULT: {fault}")


def main(wanted: int = 240, seed: int = 1) -> None:
    for name in ("CREWTRACK_DATABASE_URL", "CREWTRACK_BACKUP_COPY", "CREWTRACK_SMTP_URL"):
        os.environ.pop(name, None)
    for module in _PRELOADED:
        importlib.import_module(module)
    chance, kills = random.Random(seed), Counter[str]()
    with TemporaryDirectory() as folder:
        soak = _Soak(Path(folder))
        lengths = {work: work(None) or 0 for work in (soak.saves, soak.imports, soak.backups, soak.upgrades)}
        while kills.total() < wanted:
            work = min(lengths, key=lambda one: kills[one.__name__])
            took = work(chance.uniform(0.01, 1.2 * lengths[work]))
            lengths[work] = took or 1.02 * lengths[work]  # as the database grows
            kills[work.__name__] += took is None
            soak.check(thoroughly=took is None and kills.total() % 20 == 0)
        soak.check(thoroughly=True)
    print(f"{kills.total()} kills {dict(kills)}: all {len(soak.acknowledged):,} acknowledged runs are there.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
