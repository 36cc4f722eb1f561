"""R6: a working run made while something other than the road barred the person is reported too."""

import json

import pytest

from crewtrack.services.registers.barred_runs import barred_runs
from crewtrack.services.registers.breaches import fetch_breaches, select_reported
from crewtrack.services.registers.inquiry import gather_inquiry
from crewtrack.services.staff import transfers
from crewtrack.store.models.desk import OtherTestRow
from tests.support.lobby import ago, section
from tests.support.world import TODAY


@pytest.fixture(autouse=True)
def runs(lobby):
    """LAB1001 knows PLAIN, and worked it 12, 11, 10 and 9 days ago."""
    lobby.given("register", f"LAB1001,PLAIN,{ago(20)}")
    lobby.given("trips", *(f"LAB1001,PLA,PLC,{ago(days)} 08:00,,working" for days in (12, 11, 10, 9)))


def reported(lobby, code="LAB", on=TODAY):
    """The reason codes of each reported run, by how many days ago it left."""
    home = lobby.world.lobby(code)
    bars = barred_runs(lobby.ctx, lobby.world.person("LAB1001").id)
    found = fetch_breaches(lobby.ctx, home, select_reported(lobby.ctx, home, on))
    return {
        (TODAY - run.day).days: [bar.code for bar in bars.get(run.id, ())] for _who, (run, _faults) in found
    }


def test_runs_between_a_medicals_last_day_and_its_renewal_are_reported(lobby):
    lobby.given("tests", f"LAB1001,PME,{ago(12)},{ago(700)}")
    assert reported(lobby).keys() == {11, 10, 9}
    assert reported(lobby, on=ago(10)).keys() == {11, 10}
    lobby.given("tests", f"LAB1001,PME,{ago(-700)},{ago(10)}")
    assert reported(lobby) == {11: ["test_overdue"]}
    assert lobby.breaches() == []


def test_withdrawing_a_wrong_due_date_clears_them(lobby):
    lobby.given("tests", f"LAB1001,PME,{ago(12)}")
    lobby.withdraw(OtherTestRow)
    assert reported(lobby) == {}


def test_a_suspension_is_reported_and_leave_is_not(lobby):
    lobby.given("absences", f"LAB1001,{ago(12)},{ago(12)},leave", f"LAB1001,{ago(11)},{ago(10)},suspension")
    assert reported(lobby) == {11: ["absent"], 10: ["absent"]}


def test_runs_after_a_certificates_last_day_are_reported(lobby):
    lobby.given("certificates", "LAB1001,OLD/1,2023-06-05")
    assert reported(lobby) == {10: ["certificate_expired"], 9: ["certificate_expired"]}


def test_a_run_worked_in_a_station_grade_is_reported(lobby):
    lobby.given("promotions", f"LAB1001,{ago(9)},LPG,MTS")
    assert reported(lobby)[9][0] == "not_running_staff"


def test_an_overdue_signalling_test_bars_only_working_runs_over_automatic_stretches(lobby):
    lobby.given("sections", *section("AUTO", "AUA,automatic", "AUB"))
    lobby.given("register", f"LAB1001,AUTO,{ago(20)}")
    lobby.given("tests", f"LAB1001,ASIG,{ago(15)}")
    lobby.given("trips", f"LAB1001,AUA,AUB,{ago(5)},,working", f"LAB1001,AUB,AUA,{ago(4)},,spare")
    assert reported(lobby) == {5: ["test_overdue"]}


def test_each_belongs_to_the_lobby_of_its_day(lobby):
    lobby.given("tests", f"LAB1001,PME,{ago(12)}")
    transfers.transfer(lobby.ctx, lobby.world.person("LAB1001"), "FAR", "FAR1001", ago(9))
    assert (reported(lobby).keys(), reported(lobby, "FAR").keys()) == ({11, 10}, {9})


def test_the_command_adds_them_only_when_asked_and_lists_a_run_once(lobby, command):
    lobby.given("tests", f"LAB1001,PME,{ago(10)}")
    lobby.given("trips", f"LAB1001,HLA,HLB,{ago(3)},,working")
    plain, everything = (
        json.loads(command("breaches", *flags, "--format", "json").stdout) for flags in ((), ("--all",))
    )
    assert [row["from"] for row in plain] == ["HLA"]
    assert [row["reasons"] for row in everything] == [["test_overdue"], ["not_learnt", "test_overdue"]]
    assert "overdue" in command("breaches", "--all").stdout


def test_the_inquiry_file_says_what_barred_the_run(lobby):
    lobby.given("tests", f"LAB1001,PME,{ago(10)}")
    inquiry = gather_inquiry(lobby.ctx, lobby.world.person("LAB1001"), TODAY)
    barred = [evidence.day for evidence in inquiry.evidence if "(PME) is overdue" in evidence.title]
    assert barred == [ago(9)]


def test_the_page_shows_why_and_takes_a_note(lobby, client_for):
    lobby.given("tests", f"LAB1001,PME,{ago(10)}")
    (run_id,) = barred_runs(lobby.ctx, lobby.world.person("LAB1001").id)
    client = client_for("lobby_supervisor")
    page = "/lobbies/LAB/breaches"
    assert "(PME) is overdue" in client.get(page).text
    assert "(PME) is overdue" not in client.get(f"{page}?reason=road").text
    client.submit(f"{page}/{run_id}/notes", {"text": "Taken off duty"}, form_at=f"{page}/{run_id}")
    assert "Taken off duty" in client.get(f"{page}?notes=with").text
