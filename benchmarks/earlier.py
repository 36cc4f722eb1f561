"""This version beside an earlier commit, on the same records and with requests taken in turn.

The commit is the last release, or the one in AGAINST. Both run on the libraries that are installed.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import crowd, data
from benchmarks.measuring import milliseconds, report, seconds
from benchmarks.serving import PASSWORD, Visitor, serving
from crewtrack.importing.exporting.archive import export_folder
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import find_person
from crewtrack.services.upkeep.upgrading import upgrade

_HERE = Path(__file__).parents[1]
_LOBBY, _SIZE = "BIG", data.Size(1_000, 100)
_KINDS = ("sections", "crew", "promotions", "register", "trips", "declarations", "certificates", "tests")
# In released names alone, so that any version can run it.
_REPLAY = """
import timeit
from crewtrack.rules.milestones import replay_with_milestones
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.store.histories import load_histories
ctx = Context(Installation.from_environment(), OPERATOR)
histories = load_histories(ctx.db, ctx.routes, range(1, 1001)).values()
print(min(timeit.repeat(lambda: [replay_with_milestones(one, ctx.railway) for one in histories], number=1)))
"""


def main() -> None:
    commit = os.environ.get("AGAINST", "efa58e4")
    with TemporaryDirectory() as place:
        then, now = (Path(place, "source"), Path(place, "then")), (_HERE, Path(place, "now"))
        then[0].mkdir()
        archive = subprocess.run(["git", "archive", commit], cwd=_HERE, check=True, capture_output=True)
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=then[0], check=True)
        token = _fill(*then, _export(Path(place)))
        shutil.copytree(then[1], now[1])
        _python(*now, "-m", "crewtrack", "init")
        print(f"\nBeside {commit}: {_SIZE}, each with a certificate and three tests; medians")
        _beside("replaying everyone", 9, partial(_replay, *now), partial(_replay, *then))
        with serving(now[1]) as new, serving(then[1], source=then[0]) as old:
            visitors = [Visitor(server, "bench", token) for server in (new, old)]
            _beside("a fitness check", 300, *(partial(_check, one) for one in visitors))
            _beside("the home page", 60, *(partial(_home, one, False) for one in visitors))
            _beside("  just after a save in that lobby", 25, *(partial(_home, one, True) for one in visitors))


def _export(place: Path) -> Path:
    with closing(Installation(place / "made")) as installation, Context(installation, OPERATOR) as ctx:
        upgrade(installation)
        runs = data.open_lobby(ctx, _LOBBY, _SIZE)
        add_runs(ctx, ((find_person(ctx, crew_id), own) for crew_id, own in runs.items()))
        export_folder(ctx, place / "files", "csv")
    return place / "files"


def _fill(source: Path, home: Path, files: Path) -> str:
    """Gives a supervisor's token."""
    command = partial(_python, source, home, "-m", "crewtrack")
    for kind in _KINDS:
        command("import", kind, str(files / f"{kind}.csv"))
    command("user", "add", "bench", "--role", "lobby_supervisor", "--lobby", _LOBBY, "--password-stdin")
    return command("user", "token", "bench").strip()


def _python(source: Path, home: Path, *words: str) -> str:
    settings = os.environ | {"CREWTRACK_HOME": str(home), "CREWTRACK_DATABASE_URL": ""}
    done = subprocess.run(
        [sys.executable, *words], input=PASSWORD, cwd=source, env=settings, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def _replay(source: Path, home: Path, _turn: int) -> float:
    return float(_python(source, home, "-c", _REPLAY))


def _check(visitor: Visitor, turn: int) -> float:
    return seconds(partial(visitor.get, f"/api/v1/crew/{_LOBBY}{turn:04}/check?from={_LOBBY}&to={_LOBBY}B12"))


def _home(visitor: Visitor, after_a_save: bool, turn: int) -> float:
    if after_a_save:
        crowd.record_a_run(visitor, _LOBBY, iter([turn]))
    return seconds(partial(visitor.get, f"/lobbies/{_LOBBY}/"))


def _beside(work: str, times: int, *both: Callable[[int], float]) -> None:
    now, then = map(median, zip(*([one(turn) for one in both] for turn in range(times)), strict=True))
    report(work, milliseconds(now), f"then {milliseconds(then)}; {now / then:.2f} times")
