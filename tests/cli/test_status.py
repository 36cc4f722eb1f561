import json
import subprocess
import sys

import pytest


@pytest.fixture
def records(world):
    world.hire("LAB1001", sections=["PLAIN"], name="[bold]गीता")
    world.hire("FAR1001", lobby="FAR")
    world.opening("LAB1001", "PLAIN", "2026-01-31")
    world.run("LAB1001", "PLC", "PLA", "2026-05-02 23:30")


def test_status_gives_portion_rows(records, command):
    (row,) = json.loads(
        command("status", "--crew", "LAB1001", "--on", "01.05.2026", "--format", "json").stdout
    )
    assert row.pop("reason").startswith("Last ran 31.01.2026")
    assert row == {
        "crew_id": "LAB1001",
        "section": "PLAIN",
        "from": "PLA",
        "to": "PLC",
        "state": "lapsed",
        "last_run": "2026-01-31",
        "valid_until": "2026-04-30",
        "owed_up": 1,
        "owed_down": 1,
        "night_up": 0,
        "night_down": 0,
        "lines_owed": [],
        "rule": "SR 3.78.3(c)(i)",
    }


def test_status_is_a_table_for_people_by_default_and_names_stay_text(records, command):
    table = command("status", "--lobby", "lab").stdout
    assert "[bold]गीता" in table
    assert "1 round trip" in table
    assert "FAR1001" not in table


@pytest.mark.parametrize(("on", "found"), [("2026-05-01", 0), ("2026-05-02", 1)])
def test_breaches_lists_each_run_up_to_the_day(records, command, on, found):
    breach = {"crew_id": "LAB1001", "departure": "2026-05-02T23:30", "from": "PLC", "to": "PLA"}
    assert json.loads(command("breaches", "--on", on, "--format", "json").stdout) == [breach] * found


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--on", "2018-11-01"], "no rule text is held"),
        (["--on", "soon"], "soon"),
        (["--lobby", "LABB"], "Did you mean LAB?"),
        (["--crew", "NOBODY"], "No one has the crew ID"),
        (["--crew", "FAR1001", "--lobby", "LAB"], "belongs to lobby FAR"),
    ],
)
def test_bad_input_exits_2_with_its_cause_on_standard_error(records, command, arguments, words):
    done = command("status", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_help_loads_no_heavy_library():
    script = "import sys, crewtrack.cli as c; c.main(['--help'], standalone_mode=False); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "due-list" in loaded
    assert not {"weasyprint", "sqlalchemy", "flask"} & set(loaded)
