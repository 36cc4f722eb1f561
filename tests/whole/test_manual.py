"""What files.md and road-rules.md promise, where no test of a single part already holds it."""

import os
import re
import time
from pathlib import Path

import openpyxl
import pytest

from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.uploads import scratch_file
from crewtrack.rules.terms import Duty
from crewtrack.services.files.file_codes import duty_codes
from crewtrack.services.registers import breach_notes
from tests.support.lobby import HEADINGS, ago, section
from tests.support.world import TODAY

FILES = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")


@pytest.fixture
def imported(lobby, command, tmp_path):
    def run(kind, text, *options):
        (tmp_path / "given.csv").write_text(text, encoding="utf-8")
        return command("import", kind, tmp_path / "given.csv", *options)

    return run


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"timetable"}))
def test_the_table_of_kinds_names_the_columns_that_are_read(kind):
    (row,) = re.findall(rf"^\| `{kind}` \| (.*) \|$", FILES, re.MULTILINE)
    named = set(re.findall(r"`(\w+)`", row.partition("; or")[0]))
    assert set(KINDS[kind].headings) <= named <= {column.name for column in KINDS[kind].columns}


def test_every_option_in_the_table_is_one_that_import_has(command):
    options = set(re.findall(r"`(--[a-z-]+)", FILES))
    assert len(options) > 10
    assert options - set(re.findall(r"--[a-z-]+", command("import", "--help").stdout)) == set()


def test_a_column_can_be_pointed_out_or_left_unread_and_wrong_rows_are_written(lobby, imported, tmp_path):
    rows = f"who,test,due_date,tested_on\nLAB1001,PME,{ago(3)},never\nNOBODY,PME,{ago(3)},\n"
    options = ("--column", "crew_id=who", "--column", "tested_on=", "--wrong-rows", tmp_path / "wrong.csv")
    assert imported("tests", rows, *options, "--skip-bad").exit_code == 0
    assert (lobby.fit("LAB1001"), "NOBODY" in (tmp_path / "wrong.csv").read_text()) == (False, True)


def test_nil_means_not_known_and_another_word_is_asked_about_once(lobby, imported):
    register = f"crew_id,PLAIN\nLAB1001,{ago(9)}\nLAB1002,%s\n"
    assert [imported("register", register % word).exit_code for word in ("NIL", "NA", "LR due")] == [0, 0, 2]
    assert imported("register", register % "LR due", "--word", "LR due=not-known").exit_code == 0
    assert (imported("register", register % "LR due").exit_code, lobby.owed_up()) == (0, [3])


@pytest.mark.parametrize(("titles", "status"), [(59, 0), (60, 2)])
def test_headings_are_found_within_the_first_sixty_rows(imported, titles, status):
    rows = "A title\n" * titles + f"crew_id,test,due_date\nLAB1001,PME,{ago(-9)}\n"
    assert imported("tests", rows).exit_code == status


def test_a_hidden_row_is_read(lobby, command, tmp_path):
    book = openpyxl.Workbook()
    for row in (("crew_id", "test", "due_date"), ("LAB1001", "PME", ago(3))):
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "tests.xlsx")
    command("import", "tests", tmp_path / "tests.xlsx")
    assert not lobby.fit("LAB1001")


def test_an_alias_may_hold_a_space_and_a_line_named_by_either_section_exists(lobby):
    rows = ("AGAIN,PLB,3RD,OLD TOWN;", "AGAIN,PLC,,")
    lobby.given("sections", *rows, headings="section,station,extra_lines,aliases")
    assert lobby.ctx.railway.network.aliases["OLD TOWN"] == "PLB"
    assert lobby.rows("LAB1001", "from", "lines_owed") == [("PLA", []), ("PLB", ["3RD"])]


def test_an_admin_imports_staff_and_the_line_but_no_persons_records(lobby):
    admin = lobby.world.acting_as("admin")
    rows = {
        "crew": "LAB1003,New,LPP,LAB",
        "promotions": f"LAB1003,{ago(30)},LPG,LPP,",
        "changes": f"{ago(1)},signal,PLA,PLB",
        "trips": f"LAB1001,PLA,PLC,{ago(2)},,spare",
        "register": f"LAB1001,PLAIN,{ago(2)}",
        "declarations": f"LAB1001,PLAIN,{ago(2)}",
        "extra-trips": f"LAB1001,{ago(2)},PLA,PLC,1,An officer",
        "absences": f"LAB1001,{ago(2)},,leave",
        "certificates": f"LAB1001,P/1,{ago(2)}",
        "tests": f"LAB1001,PME,{ago(2)},",
    }
    assert [kind for kind, row in rows.items() if lobby.offer(kind, row, ctx=admin).number] == list(rows)[:3]


def test_mapping_a_duty_code_anew_changes_no_stored_run(lobby, command):
    command("imports", "map-duty", "YR", "working")
    lobby.ctx.start_afresh()
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(2)},,YR")
    command("imports", "map-duty", "YR", "spare")
    assert (len(lobby.breaches()), duty_codes(lobby.ctx)["YR"]) == (1, Duty.SPARE)


def test_biodatas_promotion_date_resets_a_goods_loco_pilots_road(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(9)}")
    lobby.offer("crew", f"LAB1001,Pilot,LPG,{ago(2)}", headings="CREW ID,CREW NAME,CREW DESG,PROMOTION DATE")
    assert not lobby.fit("LAB1001", "PLA", "PLC")


def test_the_lobbies_and_stations_of_an_undone_file_remain(lobby):
    lobby.undo(lobby.given("sections", *section("NEW", "NWA", "NWB", lobby="NEW")))
    network = lobby.ctx.railway.network
    assert ("NEW" in network.sections, "NWA" in network.names, lobby.world.lobby("NEW").code) == (
        False,
        True,
        "NEW",
    )


def test_an_upload_is_removed_by_the_first_after_it_is_a_day_old(installation):
    old, recent = scratch_file(installation), scratch_file(installation)
    for file, hours in ((old, 25), (recent, 23)):
        file.touch()
        os.utime(file, (time.time() - hours * 3600,) * 2)
    scratch_file(installation)
    assert (old.exists(), recent.exists()) == (False, True)


@pytest.mark.parametrize(("arrival", "is_taken"), [("08:00", True), ("08:01", False)])
def test_a_run_lasts_three_days_at_most(lobby, arrival, is_taken):
    row = f"LAB1001,PLA,PLC,{ago(9)} 08:00,{ago(6)} {arrival},spare"
    assert bool(lobby.offer("trips", row).number) is is_taken


def test_a_working_run_outside_service_is_a_breach_that_moves_the_date_and_no_note_clears_it(lobby):
    rows = f"LAB1003,Gone,LPG,LAB,PLAIN,{ago(20)}"
    lobby.given("crew", rows, headings=HEADINGS["crew"] + ",sections,retired_on")
    lobby.given("register", f"LAB1003,PLAIN,{ago(30)}")
    lobby.given("trips", f"LAB1003,PLA,PLC,{ago(10)},,working")
    breach_notes.annotate(lobby.ctx, lobby.world.lobby(), lobby.breaches()[0].breach.run.id, "Called back")
    assert (len(lobby.breaches()), lobby.rows("LAB1003", "last_run", on=TODAY)) == (1, [(str(ago(10)),)])


def test_working_and_learning_runs_in_the_direction_asked_number_the_slow_trips(lobby):
    lobby.given("changes", f"{ago(9)},automatic,PLA,PLC")
    ways = ("PLA,PLC,{},,working", "PLA,PLC,{},,learning", "PLA,PLC,{},,spare", "PLC,PLA,{},,working")
    lobby.given("trips", *(f"LAB1001,{way.format(ago(8 - place))}" for place, way in enumerate(ways)))
    told = [
        " ".join(one.text for one in lobby.check("LAB1001", *road).advice)
        for road in (("PLA", "PLC"), ("PLC", "PLA"))
    ]
    assert ("trip 3 of 3" in told[0], "trip 2 of 3" in told[1]) == (True, True)
