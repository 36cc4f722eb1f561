"""One big lobby on SQLite: importing, the due list, single answers, and pages under load."""

import importlib
import io
import os
import shutil
from contextlib import closing, redirect_stderr, redirect_stdout
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import baselines, crowd, data
from benchmarks.measuring import Cost, apart, cost, median_of, milliseconds, report, seconds
from crewtrack import clock
from crewtrack.cli import main as command
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.registers.due_lists import draw_due_list
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.upkeep.upgrading import upgrade

LOBBY = "BIG"
SIZES = (data.Size(1_000, 1_000), data.Size(1_000, 100), data.Size(100, 1_000))
_A_DAYS_RUNS = 1_000


def main() -> None:
    for size in SIZES:
        with TemporaryDirectory() as place:
            folder = Path(place)
            runs = apart(prepare, folder, size)
            print(f"\nA lobby of {size.staff:,} staff and {runs:,} runs, on SQLite")
            _importing(folder)
            _due_lists(folder)
            crowd.measure(folder / "home", LOBBY, size.staff)


def prepare(folder: Path, size: data.Size) -> int:
    with closing(Installation(folder / "home")) as installation, Context(installation, OPERATOR) as ctx:
        upgrade(installation)
        runs = data.open_lobby(ctx, LOBBY, size)
        crowd.add_users(ctx, LOBBY)
    rows = data.by_date(runs)
    data.write_trips(folder / "trips.csv", rows)
    data.write_trips(folder / "day.csv", data.one_more_day(runs, _A_DAYS_RUNS))
    return len(rows)


def _importing(folder: Path) -> None:
    trips, home, rounds = folder / "trips.csv", folder / "home", []
    home.rename(folder / "empty")
    for _time in range(3):  # in turn, so that both meet the same machine
        (folder / "bare.sqlite3").unlink(missing_ok=True)
        shutil.rmtree(home, ignore_errors=True)
        shutil.copytree(folder / "empty", home)
        os.sync()
        rounds.append(
            (apart(baselines.executemany, trips, folder / "bare.sqlite3"), apart(_import, home, trips))
        )
    _best, (bare, ours), _worst = sorted(rounds, key=lambda both: both[1].seconds / both[0].seconds)
    ratios = ", ".join(f"{mine.seconds / plain.seconds:.2f}" for plain, mine in rounds)
    report("import of all the runs", ours, f"bare executemany {bare}; {ratios} times")
    again = apart(_import, home, trips)
    report("the same file again", again, f"{again.seconds / ours.seconds:.2f} of the first time")

    def a_day() -> float:
        shutil.rmtree(folder / "copy", ignore_errors=True)
        shutil.copytree(folder / "home", folder / "copy")
        os.sync()  # or the import's own commit would wait for the copy to reach the disk
        return apart(_import, folder / "copy", folder / "day.csv").seconds

    report(f"one more day's {_A_DAYS_RUNS:,} runs, after start-up", milliseconds(median_of(3, a_day)))


def _import(home: Path, file: Path) -> Cost:
    os.environ.pop("CREWTRACK_DATABASE_URL", None)
    os.environ["CREWTRACK_HOME"] = str(home)
    importlib.import_module("crewtrack.cli.importing")
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return cost(lambda: command(["import", "trips", str(file)], standalone_mode=False))


def _due_lists(folder: Path) -> None:
    query = median_of(3, partial(baselines.latest_runs, folder / "bare.sqlite3"))
    for when, days in (("today", 0), ("100 days ahead", 100), ("a year back", -365)):
        on = clock.today() + timedelta(days=days)
        taken = median_of(3, partial(apart, _due_list, folder / "home", on))
        report(
            f"due list as data, {when}, nothing cached",
            milliseconds(taken),
            f"latest-run query {milliseconds(query)}",
        )


def _due_list(home: Path, on: date) -> float:
    with closing(Installation(home)) as installation, Context(installation, OPERATOR) as ctx:
        lobby = find_lobby(ctx, LOBBY)
        return seconds(lambda: draw_due_list(ctx, lobby, on.replace(day=1), on))
