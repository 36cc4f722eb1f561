"""Someone can be on no section on purpose."""

import pytest

from crewtrack.errors import Invalid
from crewtrack.rules.grades import Grade
from crewtrack.rules.service import NO_SECTIONS
from crewtrack.services.staff.people import correct_person
from crewtrack.services.staff.rosters import on_no_section
from tests.support.files import everything
from tests.support.lobby import ago
from tests.support.world import TODAY

WITH_SECTIONS = "crew_id,name,grade,lobby,sections"


@pytest.mark.parametrize("word", ["none", "NIL", NO_SECTIONS])
def test_a_shunter_on_no_section_owes_nothing_is_no_question_and_is_fit_for_no_road(lobby, word):
    lobby.given("crew", f"LAB1003,Shunter,LPS,LAB,{word}", headings=WITH_SECTIONS)
    lobby.given("crew", "LAB1003,Shunter,LPS,LAB", update=True)
    assert (lobby.rows("LAB1003", "state"), lobby.doubts()) == ([], [])
    assert (lobby.fit("LAB1003"), lobby.fit("LAB1003", "PLA", "PLC")) == (True, False)
    assert [row[4] for row in everything(lobby.world)["crew"] if row[0] == "LAB1003"] == [NO_SECTIONS]


def test_being_put_on_no_section_counts_from_its_day_and_is_undone_with_its_file(lobby):
    taken = lobby.given("crew", "LAB1001,Pilot,LPG,LAB,none", headings=WITH_SECTIONS, update=True)
    home = lobby.world.lobby()
    found = [len(on_no_section(lobby.ctx, home, on)) for on in (ago(1), TODAY)]
    assert found == [0, 1]
    lobby.undo(taken)
    assert lobby.rows("LAB1001", "section") == [("PLAIN",)]


def test_no_section_cannot_be_chosen_with_a_section(lobby):
    with pytest.raises(Invalid, match="not both"):
        correct_person(lobby.ctx, lobby.world.person("LAB1001"), "Pilot", Grade.LPG, ["PLAIN", NO_SECTIONS])
