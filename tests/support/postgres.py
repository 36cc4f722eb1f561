"""A throwaway PostgreSQL cluster, for the tests and the benchmarks. It listens on no network."""

import itertools
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg

_OWNER = "crewtrack"
_PORT = 5432  # only names the socket file
_SHARED_MEMORY = "/dev/shm"
_UNPRIVILEGED = "nobody"
_NOT_DURABLE = (
    "fsync = off",
    "synchronous_commit = off",
    "full_page_writes = off",
    "autovacuum = off",
    "jit = off",
)


def postgres_programs() -> Path | None:
    """The folder of initdb and pg_ctl, which Debian keeps off the PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    return max((initdb.parent for initdb in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)


class Cluster:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._numbers = itertools.count(1)

    def url(self, database: str) -> str:
        """For CREWTRACK_DATABASE_URL."""
        return f"postgresql://{_OWNER}@/{database}?host={self._folder}&port={_PORT}"

    def create_database(self, template: str = "template0") -> str:
        name = f"crewtrack_{next(self._numbers)}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name

    def drop_database(self, name: str) -> None:
        self._execute(f"DROP DATABASE {name} WITH (FORCE)")

    def _execute(self, statement: str) -> None:
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)


@contextmanager
def throwaway_cluster(*, durable: bool = False) -> Iterator[Cluster]:
    """`durable` keeps PostgreSQL's own settings, as a benchmark must; tests need not wait for the disk."""
    programs = postgres_programs()
    if programs is None:
        raise RuntimeError("PostgreSQL is not installed.")
    # Only its owner can enter this folder, and so reach the socket.
    with tempfile.TemporaryDirectory(prefix="crewtrack-pg-", dir=None if durable else in_memory()) as place:
        folder = Path(place)
        data, log = folder / "data", folder / "log"
        as_user = _hand_over(folder)

        def run(program: str, *arguments: str | Path) -> None:
            command = [programs / program, "--pgdata", data, *arguments]
            done = subprocess.run(command, cwd=folder, env={}, capture_output=True, text=True, **as_user)
            if done.returncode:
                raise RuntimeError(
                    f"{program} failed: {done.stderr}{log.read_text() if log.exists() else ''}"
                )

        run("initdb", "--username", _OWNER, "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        private = ("listen_addresses = ''", f"unix_socket_directories = '{folder}'", f"port = {_PORT}")
        with (data / "postgresql.conf").open("a") as settings:
            settings.writelines(f"{line}\n" for line in (*private, *(() if durable else _NOT_DURABLE)))
        run("pg_ctl", "start", "--wait", "--log", log)
        try:
            yield Cluster(folder)
        finally:
            run("pg_ctl", "stop", "--wait", "--mode=immediate")


def in_memory() -> str | None:
    """A folder that is not on a disk, if there is one with room."""
    return (
        _SHARED_MEMORY
        if Path(_SHARED_MEMORY).is_dir() and shutil.disk_usage(_SHARED_MEMORY).free > 2e9
        else None
    )


def _hand_over(folder: Path) -> dict[str, Any]:
    """PostgreSQL will not run as root. Gives the arguments that start a process as another user."""
    if not hasattr(os, "geteuid") or os.geteuid() != 0:
        return {}
    import pwd

    account = pwd.getpwnam(_UNPRIVILEGED)
    os.chown(folder, account.pw_uid, account.pw_gid)
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}
