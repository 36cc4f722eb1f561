import pytest

from crewtrack.errors import Conflict, NotFound
from crewtrack.importing.importer import Order, import_file
from crewtrack.rules.grades import Grade
from crewtrack.services.files.undoing import undo_import
from crewtrack.services.staff.people import correct_person
from tests.support.files import SAMPLES, everything
from tests.support.lobby import ago


@pytest.fixture
def take(world, tmp_path):
    def take(content, **switches):
        (tmp_path / "file").write_text(content, encoding="utf-8")
        summary = import_file(world.ctx, tmp_path / "file", Order("file", **switches))
        assert summary.number, summary
        return summary.number

    return take


def test_undoing_each_kind_leaves_what_was_there_before_and_it_can_be_imported_again(world, take):
    steps = [(everything(world), take(content)) for content in SAMPLES.values()]
    whole = everything(world)
    for before, number in reversed(steps):
        undo_import(world.ctx, number, "Wrong file")
        assert everything(world) == before
    for content in SAMPLES.values():
        take(content)
    assert everything(world) == whole


def test_undoing_trips_takes_back_the_standing_that_they_gave_once_only(world, take):
    world.hire()
    number = take("crew_id,from,to,departure,duty\nLAB1001,PLA,PLC,1.6.26,WR", opening=True)
    with pytest.raises(NotFound):
        undo_import(world.acting_as("lobby_supervisor", lobbies=["FAR"]), number, "Not mine")
    undo_import(world.ctx, number, "Wrong file")
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]
    with pytest.raises(Conflict, match="already been undone"):
        undo_import(world.ctx, number, "Again")


def test_an_import_that_later_records_depend_on_stays_whole(world, take):
    number = take("crew_id,name,grade,lobby\nLAB1,A,LPG,LAB\nLAB2,B,LPG,LAB")
    world.opening("LAB1", "PLAIN", "2026-06-01")
    before = everything(world)
    with pytest.raises(Conflict):
        undo_import(world.ctx, number, "Wrong file")
    assert everything(world) == before


@pytest.mark.parametrize(
    "content",
    [
        "crew_id,name,grade,lobby,retired_on,former_id\nLAB1001,Other,LPP,LAB,30.6.26,FAR9",
        "section,station,territory\nPLAIN,PLA,ghat\nPLAIN,PLB,\nPLAIN,PLC,",
    ],
)
def test_corrections_are_taken_back(world, take, content):
    world.hire()
    before = everything(world)
    undo_import(world.ctx, take(content, update=True), "Wrong file")
    assert everything(world) == before


def test_a_correction_made_since_is_not_wiped_out(world, take):
    world.hire()
    number = take("crew_id,name,grade,lobby\nLAB1001,Other,LPG,LAB", update=True)
    correct_person(world.ctx, world.person("LAB1001"), "Third", Grade.LPG, [])
    with pytest.raises(Conflict, match="corrected again"):
        undo_import(world.ctx, number, "Wrong file")


def test_undoing_a_re_engagement_leaves_the_retirement_that_another_file_gave(lobby):
    headings = "crew_id,name,grade,lobby,retired_on,re_engaged_on"
    lobby.given("crew", f"LAB1003,Third,LPG,LAB,{ago(40)},", headings=headings)
    back = lobby.given("crew", f"LAB1003,Third,LPG,LAB,{ago(40)},{ago(9)}", headings=headings)
    assert lobby.fit("LAB1003")
    lobby.undo(back)
    assert lobby.world.person("LAB1003").retired_on == ago(40)
