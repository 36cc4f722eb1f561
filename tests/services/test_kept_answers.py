"""What a process keeps of a lobby's answers lasts through other lobbies' saves, and no longer."""

import pytest

from crewtrack.services.registers.division import division_report
from crewtrack.services.registers.summary import lobby_summary
from crewtrack.services.staff.transfers import transfer
from crewtrack.store.models.road import RunRow
from tests.support.lobby import ago
from tests.support.world import TODAY


@pytest.fixture
def both(lobby):
    lobby.world.hire("FAR1001", lobby="FAR")
    return lobby


def kept(lobby, code, on=TODAY):
    return lobby_summary(lobby.ctx, lobby.world.lobby(code), on)


def overview(lobby):
    lobby.ctx.start_afresh()
    return {one.counts.lobby: one for one in division_report(lobby.ctx, TODAY)}


def test_one_lobbys_file_leaves_anothers_answers_kept_and_renews_its_own(both):
    far, before = kept(both, "FAR"), overview(both)
    assert kept(both, "LAB").recent_breaches == 0
    both.given("trips", f"LAB1001,PLA,PLC,{ago(2)},,working")
    after = overview(both)
    assert (kept(both, "FAR") is far, after["FAR"].counts is before["FAR"].counts) == (True, True)
    assert (kept(both, "LAB").recent_breaches, after["LAB"].counts.recent_breaches) == (1, 1)
    assert (after["LAB"].last_import, after["LAB"].breaches[-1], after["FAR"].last_import) == (TODAY, 1, None)


def test_a_transfer_and_a_later_record_of_the_old_lobbys_days_renew_both(both):
    assert [kept(both, code).staff for code in ("LAB", "FAR")] == [2, 1]
    transfer(both.ctx, both.world.person("LAB1001"), "FAR", "FAR1002", ago(3))
    assert [kept(both, code).staff for code in ("LAB", "FAR")] == [1, 2]
    both.world.run("FAR1002", "PLA", "PLC", f"{ago(5)} 08:00")
    assert kept(both, "LAB").recent_breaches == 1


def test_a_change_to_the_line_and_an_undoing_renew_every_lobby(both):
    both.given("register", f"FAR1001,FARSIDE,{ago(9)}")
    assert kept(both, "FAR").owed.people == 0
    realigned = both.given("changes", f"{ago(1)},realignment,FRA,FRB")
    assert kept(both, "FAR").owed.people == 1
    both.undo(realigned)
    assert kept(both, "FAR").owed.people == 0


def test_a_row_that_is_only_held_back_reaches_the_lobbys_doubts(lobby):
    row = f"LAB1001,PLA,PLC,{ago(2)},,learning"
    lobby.given("trips", row)
    lobby.withdraw(RunRow)
    assert lobby.doubts() == []
    lobby.given("trips", row)
    assert [doubt.kind for doubt in lobby.doubts()] == ["held_back"]
