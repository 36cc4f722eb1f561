"""Up to which date a lobby's runs are in (R17)."""

from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.staff.transfers import transfer
from tests.support.lobby import ago
from tests.support.world import TODAY


def in_up_to(lobby, code="LAB"):
    return runs_until(lobby.ctx, lobby.world.lobby(code), TODAY)


def test_a_run_entered_by_hand_moves_the_date_only_once_a_file_has_it_too(lobby):
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(10)},,spare")
    lobby.world.run("LAB1002", "PLA", "PLC", f"{ago(1)}T08:00", "learning")
    assert in_up_to(lobby) == ago(10)
    again = lobby.given(
        "trips", f"LAB1002,PLA,PLC,{ago(1)} 08:00,{ago(1)} 11:00,learning", f"LAB1001,PLC,PLA,{ago(9)},,spare"
    )
    assert in_up_to(lobby) == ago(1)
    lobby.undo(again)
    assert in_up_to(lobby) == ago(10)


def test_runs_entered_by_hand_count_in_a_lobby_that_loaded_only_its_opening_history(lobby):
    assert in_up_to(lobby) is None
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(10)},,working", opening=True)
    lobby.world.run("LAB1002", "PLA", "PLC", f"{ago(1)}T08:00", "learning")
    assert in_up_to(lobby) == ago(1)


def test_a_newcomers_earlier_runs_do_not_move_the_new_lobbys_date(lobby):
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(3)},,spare")
    transfer(lobby.ctx, lobby.world.person("LAB1001"), "FAR", "FAR1001", ago(1))
    assert (in_up_to(lobby), in_up_to(lobby, "FAR")) == (ago(3), None)
