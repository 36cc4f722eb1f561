"""People's papers are kept in memory while only runs are saved, and no longer."""

from tests.support.lobby import ago
from tests.support.world import TODAY


def test_a_saved_run_keeps_the_papers_and_any_other_change_drops_them(lobby):
    times_worked_out = []

    def ask():
        lobby.ctx.remember_papers(lobby.world.lobby(), "papers", lambda: times_worked_out.append(1))
        return len(times_worked_out)

    assert ask() == 1
    lobby.world.run("LAB1001", "PLA", "PLC", f"{ago(2)}T08:00", "learning")
    assert ask() == 1
    medical = lobby.given("tests", f"LAB1001,PME,{ago(1)}")
    lobby.world.run("LAB1001", "PLC", "PLA", f"{ago(1)}T08:00", "learning")
    assert ask() == 2
    lobby.undo(medical)
    assert ask() == 3


def test_home_follows_a_run_and_a_test_at_once(lobby, client_for):
    client = client_for("lobby_supervisor")
    lobby.world.opening("LAB1002", "PLAIN", str(ago(120)))

    def row():
        return client.get("/lobbies/LAB/").text.partition("LAB1002 · ALP")[2].partition("</tr>")[0]

    assert "1 trip" in row()
    lobby.world.run("LAB1002", "PLA", "PLC", f"{TODAY}T01:00", "learning")
    assert "1 run" in row()
    lobby.given("tests", f"LAB1002,PME,{ago(1)}")
    assert "PME overdue" in row()
