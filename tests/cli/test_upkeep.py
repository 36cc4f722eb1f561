"""init, backup, restore, verify and serve, as whoever runs the product meets them."""

import json
import socket

import pytest

from tests.support.filled import fill, tamper


def test_backup_restores_into_a_new_home_with_the_same_answers(world, command, tmp_path, monkeypatch):
    fill(world)
    status = command("status", "--format", "json").stdout
    backup = command("backup", tmp_path / "b.zip")
    assert (backup.exit_code, backup.stdout) == (0, "")
    assert command("restore", tmp_path / "b.zip").exit_code == 2
    monkeypatch.setenv("CREWTRACK_HOME", str(tmp_path / "new"))
    monkeypatch.delenv("CREWTRACK_DATABASE_URL", raising=False)
    assert command("restore", tmp_path / "b.zip").exit_code == 0
    assert command("status", "--format", "json").stdout == status
    assert command("verify", "--seal", backup.stderr.split()[-1]).exit_code == 0


@pytest.mark.databases
def test_changing_one_audit_row_makes_verify_fail(world, command):
    assert command("verify").exit_code == 0
    tamper(world.installation, "UPDATE audit_entries SET actor = 'another' WHERE id = 2")
    result = command("verify")
    assert result.exit_code == 1
    assert "Audit entry 2 has been altered." in result.stdout
    assert json.loads(command("verify", "--format", "json").stdout)["sound"] is False


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize("start", [0, 4096 * 3], ids=["header", "pages"])
def test_overwritten_database_file_fails_verify_and_is_not_backed_up(world, command, tmp_path, start):
    world.close()
    world.installation.close()
    with (world.installation.home / "crewtrack.sqlite3").open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * 8192)
    result = command("verify")
    assert (result.exit_code, result.stdout.split()[:2]) == (1, ["Database", "DAMAGED"])
    assert command("backup", tmp_path / "b.zip").exit_code == 2
    assert not (tmp_path / "b.zip").exists()


def test_backup_and_verify_fail_in_a_home_that_has_no_database(command, tmp_path):
    for result in (command("backup", tmp_path / "b.zip"), command("verify")):
        assert result.exit_code == 2
        assert "no crewtrack database here" in result.stderr
    assert [command(name).exit_code for name in ("init", "init", "verify")] == [0, 0, 0]


def test_mistyped_seal_is_bad_input_and_not_damage(installation, command):
    assert command("verify", "--seal", "12:abc").exit_code == 2


def test_database_out_of_reach_is_told_without_its_password(command, monkeypatch, tmp_path):
    monkeypatch.setenv("CREWTRACK_DATABASE_URL", f"postgresql://crew:hush@/zone?host={tmp_path}")
    for name in ("init", "verify", "status"):
        result = command(name)
        assert result.exit_code == 2
        assert "the database is running" in result.stderr
        assert "hush" not in result.stderr


def test_taken_port_is_named(installation, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = command("serve", "--port", port)
    assert result.exit_code == 2
    assert f"Port {port} is in use" in result.stderr
