"""R15: a record stands while any source holds it, and a correction outlasts the file."""

import pytest

from crewtrack.errors import Conflict
from crewtrack.importing.listed import import_trip_rows
from crewtrack.rules.doubts import Ruling
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import AbsenceKind, Territory
from crewtrack.services.desk.absences import add_absence, change_last_day
from crewtrack.services.network.section_records import add_station, correct_section
from crewtrack.services.network.sections import row_named, stops_of
from crewtrack.services.network.stops import Stop
from crewtrack.services.staff.lobby_settings import close_opening
from crewtrack.services.staff.staff_records import amend_person
from crewtrack.store.models.desk import OtherTestRow
from crewtrack.store.models.road import OpeningEntryRow, RunRow
from tests.support.files import everything
from tests.support.lobby import ago, section

RUN = f"LAB1001,PLA,PLC,{ago(30)} 08:00,{ago(30)} 11:00,working"
ENTRY = f"LAB1001,PLAIN,{ago(20)}"
HALT = section("PLAIN", "PLA", "PLX", "PLB", "PLC")
LONGER = section("PLAIN", "PLA", "PLB", "PLC", "PLD")


def test_a_withdrawn_run_is_held_back_in_another_shape_by_the_api_too_and_the_rest_goes_in(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(110)}")
    lobby.given("trips", RUN)
    lobby.withdraw(RunRow)
    row = {"crew_id": "LAB1001", "from": "PLA", "to": "PLB", "departure": str(ago(30)), "duty": "working"}
    counts = import_trip_rows(lobby.ctx, [row, row | {"crew_id": "LAB1002"}])
    assert (counts["new"], counts["held_back"], counts["held_back_rows"][0][:14]) == (1, 1, "Row 1: LAB1001")
    assert not lobby.fit("LAB1001", "PLA", "PLB")
    lobby.settle(Ruling.KEEP_OUT)
    assert (lobby.given("trips", RUN).held_back, lobby.doubts()) == (1, [])


def test_a_withdrawn_medical_stays_withdrawn_with_or_without_its_day(lobby):
    lobby.given(
        "tests", f"LAB1002,PME,{ago(-700)}", f"LAB1002,PME,{ago(-700)},{ago(9)}", f"LAB1002,PME,{ago(30)}"
    )
    lobby.withdraw(OtherTestRow)
    assert (
        lobby.given("tests", f"LAB1002,PME,{ago(-700)}", f"LAB1002,PME,{ago(-700)},{ago(8)}").held_back == 2
    )
    assert not lobby.fit("LAB1002")


def test_undoing_the_file_that_ended_an_absence_leaves_the_open_one_of_another(lobby):
    lobby.given("absences", f"LAB1001,{ago(9)},,suspension")
    ended = lobby.given("absences", f"LAB1001,{ago(9)},{ago(2)},suspension")
    assert lobby.fit("LAB1001")
    lobby.undo(ended)
    assert not lobby.fit("LAB1001")


def test_what_was_typed_in_as_well_outlasts_its_import(lobby):
    taken = lobby.given("absences", f"LAB1001,{ago(9)},,suspension")
    assert add_absence(lobby.ctx, lobby.world.person("LAB1001"), AbsenceKind.SUSPENSION, ago(9)) is None
    lobby.undo(taken)
    assert not lobby.fit("LAB1001")


def test_a_corrected_last_day_stands_and_the_old_one_cannot_be_restored_beside_it(lobby):
    row = f"LAB1001,{ago(9)},{ago(2)},sick"
    lobby.given("absences", row)
    change_last_day(lobby.ctx, lobby.world.person("LAB1001"), 1, ago(-5))
    assert (lobby.given("absences", row).held_back, lobby.fit("LAB1001")) == (1, False)
    with pytest.raises(Conflict, match="corrected record stands"):
        lobby.settle(Ruling.RESTORE)


def test_restoring_an_opening_entry_is_no_way_round_closed_books(lobby):
    lobby.given("register", ENTRY)
    lobby.withdraw(OpeningEntryRow)
    close_opening(lobby.ctx, lobby.world.lobby())
    lobby.given("register", ENTRY)
    with pytest.raises(Conflict, match="branch officer"):
        lobby.settle(Ruling.RESTORE)


@pytest.mark.parametrize("update", [False, True])
@pytest.mark.parametrize(
    "right", [("LAB1009", "Third", Grade.TM), ("LAB1003", "Other", Grade.TM), ("LAB1003", "Third", Grade.SM)]
)
@pytest.mark.databases("sqlite")
def test_an_old_staff_list_does_not_take_back_a_correction(lobby, right, update):
    lobby.given("crew", "LAB1003,Third,TM,LAB")
    amend_person(lobby.ctx, lobby.world.person("LAB1003"), *right, [], "Mistyped")
    corrected = everything(lobby.world)
    assert lobby.given("crew", "LAB1003,Third,TM,LAB", update=update).held_back == 1
    assert everything(lobby.world) == corrected


@pytest.mark.parametrize(("kind", "rows"), [("crew", ["LAB1001,Other,LPP,LAB"]), ("sections", LONGER)])
def test_a_correction_stands_while_a_later_file_agrees_with_it(lobby, kind, rows):
    before = everything(lobby.world)
    first, second = lobby.given(kind, *rows, update=True), lobby.given(kind, *rows)
    after = everything(lobby.world)
    lobby.undo(first)
    assert everything(lobby.world) == after
    lobby.undo(second)
    assert everything(lobby.world) == before


def correct_plain(lobby, name="PLAIN", territory=Territory.PLAIN):
    first, *others = stops_of(lobby.ctx, lobby.world.section("PLAIN"))
    stops = [first._replace(territory=territory), *others]
    correct_section(lobby.ctx, row_named(lobby.ctx, "PLAIN"), name, stops, ["LAB"], "As surveyed")


def test_an_old_sections_file_takes_back_neither_a_ghat_nor_a_halt_that_was_put_in_by_hand(lobby):
    correct_plain(lobby, territory=Territory.GHAT)
    add_station(lobby.ctx, row_named(lobby.ctx, "PLAIN"), "PLB", Stop("PLX"))
    for stations in (("PLA", "PLB", "PLC"), ("PLA,ghat", "PLB", "PLC")):
        assert lobby.given("sections", *section("PLAIN", *stations), update=True).held_back == 1
    assert (lobby.owed_up(), len(lobby.world.section("PLAIN").path.steps)) == ([6, 3], 3)


def test_the_old_files_are_recognised_after_a_section_was_renamed(lobby):
    lobby.given("register", ENTRY)
    correct_plain(lobby, name="MAIN")
    again = lobby.given("sections", *section("PLAIN", "PLA", "PLB", "PLC"))
    assert (again.known, again.notes) == (3, ["Section PLAIN is now called MAIN."])
    assert lobby.given("register", ENTRY).known == 1
    assert lobby.given("sections", *section("PLAIN", "NWA", "NWB")).new == 2
    assert lobby.rows("LAB1001", "section", "state") == [("MAIN", "current")]


def test_the_old_register_and_declarations_do_not_reach_what_a_section_has_gained(lobby):
    for kind in ("register", "declarations"):
        lobby.given(kind, ENTRY)
    lobby.given("sections", *LONGER, update=True)
    assert [lobby.given(kind, ENTRY).known for kind in ("register", "declarations")] == [1, 1]
    assert not lobby.fit("LAB1001", "PLC", "PLD")


def test_undoing_a_new_halt_keeps_knowledge_and_debts_and_it_can_be_put_in_again(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(20)}")
    lobby.given("extra-trips", f"LAB1002,{ago(15)},PLA,PLB,5,Sr DEE")
    before = lobby.rows("LAB1002", "from", "state", "owed_up")
    for _again in range(2):
        halt = lobby.given("sections", *HALT, update=True)
        assert lobby.rows("LAB1002", "from", "state", "owed_up") == before
        to_the_halt = lobby.given("trips", f"LAB1001,PLA,PLX,{ago(3)},,learning")
        with pytest.raises(Conflict, match="start or end at PLX"):
            lobby.undo(halt)
        lobby.undo(to_the_halt)
        lobby.undo(halt)
        assert lobby.rows("LAB1002", "from", "state", "owed_up") == before
    add_station(lobby.ctx, row_named(lobby.ctx, "PLAIN"), "PLA", Stop("PLX"))
    assert lobby.rows("LAB1002", "from", "state", "owed_up") == before


def test_undoing_a_section_takes_back_the_line_that_it_added_to_a_shared_stretch(lobby):
    taken = lobby.given("sections", *section("BRANCH", "PLA,,3RD", "PLB", "BRD"))
    assert lobby.rows("LAB1001", "lines_owed") == [(["3RD"],), ([],)]
    lobby.undo(taken)
    assert lobby.rows("LAB1001", "lines_owed") == [([],)]
