"""A transfer to a lobby that this installation does not keep, and the ways back."""

import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.services.staff import transfers
from crewtrack.services.standing import lobby_standings
from tests.support.files import everything
from tests.support.lobby import ago

RETIRING = {"headings": "crew_id,name,grade,lobby,retired_on", "update": True}


@pytest.fixture
def pilot(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(20)}")
    return lobby.world.person("LAB1001")


def is_listed(lobby, days_ago):
    standings = lobby_standings(lobby.ctx, lobby.world.lobby(), ago(days_ago))
    return "LAB1001" in [standing.member.crew_id for standing in standings]


def test_they_leave_every_list_on_the_day_and_check_says_where_they_went(lobby, pilot):
    transfers.transfer_out(lobby.ctx, pilot, "Itarsi", ago(5))
    assert (is_listed(lobby, 6), is_listed(lobby, 5)) == (True, False)
    (reason,) = lobby.check("LAB1001", "PLA", "PLC").reasons
    assert reason[:2] == ("retired", "Transferred to Itarsi: the last day here was 09.06.2026.")


def test_they_come_back_with_the_roads_that_have_not_lapsed(lobby, pilot):
    transfers.transfer_out(lobby.ctx, pilot, "Itarsi", ago(10))
    transfers.re_engage(lobby.ctx, pilot, ago(2))
    assert [lobby.fit("LAB1001", "PLA", "PLC", on=ago(days)) for days in (11, 3, 2)] == [True, False, True]
    assert pilot.left_for is None
    transfers.take_back_re_engagement(lobby.ctx, transfers.leavings_of(lobby.ctx, pilot)[0], "Not yet")
    assert pilot.left_for == "Itarsi"


@pytest.mark.parametrize("retires_on", [None, ago(-900)])
def test_taking_it_back_leaves_the_record_as_it_was(lobby, pilot, retires_on):
    transfers.retire(lobby.ctx, pilot, retires_on)
    before = everything(lobby.world)
    transfers.transfer_out(lobby.ctx, pilot, "Itarsi", ago(5))
    transfers.take_back_transfer_out(lobby.ctx, pilot, "The wrong person")
    assert everything(lobby.world) == before


def test_an_old_staff_list_does_not_bring_them_back(lobby, pilot):
    lobby.given("crew", f"LAB1001,Pilot,LPG,LAB,{ago(-900)}", **RETIRING)
    transfers.transfer_out(lobby.ctx, pilot, "Itarsi", ago(5))
    lobby.given("crew", f"LAB1001,PILOT,LPG,LAB,{ago(-901)}", **RETIRING)
    assert not is_listed(lobby, 0)


def test_it_goes_out_in_an_export_and_comes_in_from_a_file(lobby):
    headings = "crew_id,name,grade,lobby,retired_on,transferred_to"
    lobby.given("crew", f"LAB1003,Third,TM,LAB,{ago(5)},Itarsi", headings=headings)
    assert ["Itarsi" in row for row in everything(lobby.world)["crew"]] == [False, False, True]


def test_it_is_refused_for_a_lobby_that_is_kept_and_for_someone_who_has_gone(lobby, pilot):
    with pytest.raises(Invalid, match="FAR is kept here"):
        transfers.transfer_out(lobby.ctx, pilot, "far", ago(5))
    transfers.transfer_out(lobby.ctx, pilot, "Itarsi", ago(-5))
    with pytest.raises(Conflict, match="to Itarsi first"):
        transfers.transfer_out(lobby.ctx, pilot, "Bina", ago(-2))
