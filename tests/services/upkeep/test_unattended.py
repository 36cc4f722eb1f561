"""A PC that nobody looks after: a lost database, its clock, and edits made behind the product's back."""

from datetime import timedelta

import pytest
from sqlalchemy import text

from crewtrack.errors import Conflict
from crewtrack.services.trusted_date import clock_warning, confirm_date
from crewtrack.store.models.desk import OtherTestRow
from tests.support.lobby import Lobby, ago, section
from tests.support.world import TODAY

A_YEAR = timedelta(days=365)


def test_an_emptied_database_is_no_new_installation_and_can_be_restored(command, tmp_path, monkeypatch):
    monkeypatch.setenv("CREWTRACK_HOME", str(tmp_path / "own"))
    monkeypatch.delenv("CREWTRACK_DATABASE_URL", raising=False)
    command("user", "add", "a", "--role", "admin", "--password-stdin", input="made-up-password\n")
    command("backup", tmp_path / "daily.zip")
    for file in (tmp_path / "own").glob("crewtrack.sqlite3*"):
        file.write_bytes(b"")
    for words in (["init"], ["status"], ["verify"], ["backup", tmp_path / "daily.zip"]):
        assert "empty or missing" in command(*words).stderr
    assert (command("restore", tmp_path / "daily.zip").exit_code, command("verify").exit_code) == (0, 0)


def test_a_revocation_made_by_a_clock_that_was_ahead_holds_once_it_is_put_right(office, clock):
    number = office.issue(tested_on="2026-01-01")
    clock.shift(A_YEAR)
    office.order(number, "revoke")
    assert "jumped" in clock_warning(office.officer(office.world.ctx))
    clock.shift(-A_YEAR)
    assert office.bars() == ["certificate_revoked"]


def test_signatures_wait_until_the_date_is_confirmed(office, clock):
    clock.shift(-A_YEAR)
    with pytest.raises(Conflict, match="jumped"):
        office.issue()
    with pytest.raises(Conflict, match="Put its clock right"):
        confirm_date(office.world.ctx, TODAY)
    confirm_date(office.world.ctx, TODAY - A_YEAR)
    assert office.issue()


@pytest.mark.parametrize(
    "statement",
    [
        "update other_tests set withdrawn_in = (select max(id) from audit_entries) where test = 'PME'",
        "update other_tests set withdrawn_in = null",
        "update runs set train = '9' where id = 2",
        "update runs set arrives = arrives + 900 where id = 4",
        "update absences set last_day = first_day",
        "update people set grade = 'LPM' where grade = 'SM'",
        "update extensions set state = 'granted', granted_on = requested_on, valid_until = '2027-01-01'",
    ],
)
def test_verify_finds_a_direct_edit(office, tmp_path, statement):
    lobby = Lobby(office.world, tmp_path)
    office.request(office.paper())
    lobby.given("trips", *(f"LAB1001,PLA,PLC,{ago(back)},,spare,1" for back in (3, 4, 5)))
    lobby.world.run("LAB1002", "PLA", "PLC", f"{ago(9)} 08:00", "spare")
    lobby.given("absences", f"LAB1001,{ago(2)},{ago(-2)},leave")
    lobby.given("tests", f"LAB1001,PME,{ago(3)}", f"LAB1001,REFT,{ago(4)}")
    lobby.withdraw(OtherTestRow, test="REFT")
    assert lobby.faults() == []
    with office.world.installation.engine.begin() as connection:
        connection.execute(text(statement))
    assert any("has been altered" in fault for fault in lobby.faults())


def test_one_lobby_cannot_reset_or_roster_anothers_staff(lobby):
    supervisor = lobby.world.acting_as("lobby_supervisor")
    lobby.given("sections", *section("MINE", "FRA", "FRB"), ctx=supervisor)
    assert (
        "lobby FAR too" in lobby.offer("changes", f"{ago(1)},realignment,FRA,FRB", ctx=supervisor).problems[0]
    )
    assert lobby.offer("sections", *section("BOTH", "NEWA", "NEWB", lobby="LAB FAR"), ctx=supervisor).problems


def test_verify_asks_for_the_date_when_only_the_clock_is_wrong(world, command, clock):
    clock.shift(-A_YEAR)
    result = command("verify")
    assert result.exit_code == 1
    assert "confirm-date" in result.stdout
    assert "restore" not in result.stdout.lower()
    assert "DAMAGED" not in result.stdout
