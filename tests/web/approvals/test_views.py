import re

from tests.support.previews import confirm

OPENING = "/crew/LAB1001/opening"


def last_trip_on(client, section):
    return re.search(rf'for="(last_trip_\w+)">{section}', client.get(OPENING).text)[1]


def test_extra_trips_go_from_the_supervisor_to_the_branch_officer(world, client_for):
    world.hire()
    world.opening("LAB1001", "HILL", "2026-06-01")
    supervisor, officer = client_for("lobby_supervisor"), client_for("branch_officer")
    typed = {"section": "HILL", "start": "HLB", "end": "HLC", "trips": "2", "reason": "Stalled <twice>"}
    supervisor.submit("/crew/LAB1001/extra-trips/new", typed)
    assert "Stalled &lt;twice&gt;" in officer.get("/approvals").text
    assert supervisor.submit("/approvals/1", {"decision": "approve"}).status_code == 403
    assert "Stalled" not in officer.submit("/approvals/1", {"decision": "approve"}).text
    assert "Approved" in supervisor.get("/approvals?decided=1").text
    assert world.states("LAB1001", "HILL") == ["current", "extra_due", "current"]


def test_an_officers_own_order_and_one_on_paper_count_at_once_and_add_up(world, client_for):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    typed = {
        "section": "PLAIN",
        "trips": "2",
        "reason": "Inquiry",
        "approved_by": "Sr.DEE",
        "date": "10.06.2026",
    }
    client_for("branch_officer").submit("/crew/LAB1001/extra-trips/new", typed)
    client_for("lobby_supervisor").submit("/crew/LAB1001/extra-trips/on-paper", typed)
    assert [portion.verdict.debt.up for portion in world.portions("LAB1001")] == [4]


def test_opening_entries_count_at_once_until_the_opening_is_closed(world, client_for):
    world.hire()
    client = client_for("lobby_supervisor")
    assert "at least one section" in client.submit(OPENING).text
    typed = {last_trip_on(client, "PLAIN"): "01.06.2026"}
    confirm(client, OPENING, typed, client.submit(OPENING, typed))
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert "Setting up is finished." in client.submit("/lobbies/LAB/opening/close").text
    client.submit(OPENING, {last_trip_on(client, "HILL"): "01.06.2026", "reason": "Transferred in"})
    assert "current" not in world.states("LAB1001", "HILL")
    client_for("branch_officer").submit("/approvals/1", {"decision": "approve"})
    assert world.states("LAB1001", "HILL") == ["current"]
