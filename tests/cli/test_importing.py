import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from sqlalchemy import func, select

from crewtrack.importing.rows.kinds import KINDS
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.derived import BreachRow, MemoryRow
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.road import RunRow

TRIPS = "crew_id,from,to,departure,duty\nLAB1001,PLA,PLC,1/6/26,WR\n"


@pytest.fixture
def importing(world, command, tmp_path):
    world.hire()

    def run(content, *options):
        (tmp_path / "trips.csv").write_text(content)
        return command("import", "trips", tmp_path / "trips.csv", *options)

    return run


def test_a_wrong_row_is_bad_input_unless_it_may_be_skipped(importing):
    content = TRIPS + "LAB1001,PLA,,2/6/26,WR"
    refused = importing(content)
    assert (refused.exit_code, importing(content, "--dry-run").exit_code) == (2, 2)
    assert "Row 3, to:" in refused.stderr
    skipped = importing(content, "--skip-bad")
    assert (skipped.exit_code, skipped.stdout.startswith("Rows new: 1,")) == (0, True)


def test_a_month_first_file_names_the_option_that_reads_it(importing):
    content = TRIPS + "LAB1001,PLA,PLC,1/23/26,WR"
    assert "--month-first" in importing(content, "--skip-bad").stderr
    assert "new: 2" in importing(content, "--month-first").stdout


def test_an_import_is_listed_and_undone(importing, command, world):
    assert "Current until 01.09.2026" in importing(TRIPS, "--opening", "--dry-run").stdout
    importing(TRIPS, "--opening")
    assert command("imports", "undo", 1, "--reason", "Wrong month").exit_code == 0
    assert "undone" in command("imports", "list").stdout
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]


def test_codes_are_mapped_from_the_command_line(importing, command):
    command("imports", "map-station", "Palash Jn.", "pla")
    command("imports", "map-duty", "wk-1", "working")
    assert importing(TRIPS.replace("PLA", "Palash Jn.").replace("WR", "WK 1")).exit_code == 0


@pytest.mark.parametrize("kind", KINDS)
def test_each_blank_template_is_read_as_its_kind(installation, command, tmp_path, kind):
    command("imports", "template", kind, tmp_path / "blank.xlsx")
    done = command("import", kind, tmp_path / "blank.xlsx")
    assert (done.exit_code, done.stderr) == (0, "")


# Dies without any clearing up, at the statement with a given number or text, or else just before exit.
DYING = """
import os, sys
from sqlalchemy import Engine, event
from crewtrack.cli import main

steps, last = 0, sys.argv[1]

def step(statement):
    global steps
    steps += 1
    if last in (str(steps), statement):
        os._exit(9)

@event.listens_for(Engine, "connect")
def watch(connection, record):
    connection.execute("PRAGMA cache_size = 5")  # so that unfinished work reaches the disk
    connection.set_trace_callback(step)

main(sys.argv[2:], standalone_mode=False)
print(steps, flush=True)
os._exit(9)
"""


def test_an_import_killed_at_any_point_leaves_all_of_it_or_none(world, tmp_path):
    people = [world.hire(f"LAB{number}").crew_id for number in range(60)]  # more than one batch

    def die_at(step, year):
        times = [datetime(year, 1, 1) + timedelta(days) for days in range(20)]
        rows = "".join(f"{who},PLA,PLC,{when},WR\n" for when in times for who in people)
        (tmp_path / "trips.csv").write_text(TRIPS.splitlines(keepends=True)[0] + rows)
        arguments = [str(step), "import", "trips", str(tmp_path / "trips.csv")]
        died = subprocess.run([sys.executable, "-c", DYING, *arguments], capture_output=True, text=True)
        assert died.returncode == 9, died.stderr
        return died.stdout

    def stored():
        world.ctx.start_afresh()
        counted = (RunRow, BreachRow, ImportRow, AuditEntry)
        counts = [world.ctx.db.scalar(select(func.count()).select_from(model)) for model in counted]
        return counts, world.ctx.db.scalars(select(MemoryRow.content)).all()

    steps = int(die_at(0, 2020).split()[-1])
    before = stored()
    assert before[0][:3] == [1200, 1200, 1]
    for step in (steps // 4, steps // 2, steps * 9 // 10, "COMMIT"):
        assert die_at(step, 2021) == ""
        assert stored() == before
    die_at(0, 2021)
    assert stored()[0][:3] == [2400, 2400, 2]
