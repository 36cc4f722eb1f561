"""`start` and `stop`, and what the Windows shortcuts say."""

import json
import logging
import socket
import webbrowser
from urllib.request import ProxyHandler, build_opener

import pytest

from crewtrack.cli import _background_server, _windows_shortcuts, background
from crewtrack.cli.background import ServerFiles
from crewtrack.services.upkeep.backups import about_backup


@pytest.fixture
def files(installation):
    made = ServerFiles(installation.home)
    yield made
    background.stop_server(made)


@pytest.fixture
def opened(monkeypatch):
    """The addresses that the browser has been asked to open."""
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    return addresses


def test_start_serves_once_however_often_it_is_run_until_stop(files, command, opened):
    files.serving.write_text('{"address": "left by a power cut", "version": "9"}')
    files.stop_request.touch()
    for _click in range(2):
        assert command("start", "--port", "0").exit_code == 0
    first, second = opened
    assert first == second
    assert build_opener(ProxyHandler({})).open(f"{first}/setup").status == 200
    assert "has stopped" in command("stop").stderr
    assert "GET /setup 200" in files.log.read_text()
    assert "not running" in command("stop").stderr


def test_a_shortcut_names_the_cause_when_it_cannot_start(files, opened, monkeypatch, capfd):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setenv("CREWTRACK_PORT", str(port))
        assert _windows_shortcuts.main("open", is_silent=True) == 2
    assert f"could not start.\n\nPort {port} is in use" in capfd.readouterr().err
    assert opened == []


def test_a_shortcut_names_a_wrong_setting(files, monkeypatch, capfd):
    monkeypatch.setenv("CREWTRACK_PORT", "eighty")
    assert _windows_shortcuts.main("sign-in", is_silent=True) == 2
    assert "CREWTRACK_PORT" in capfd.readouterr().err


@pytest.mark.parametrize(("running", "is_stopped"), [("0.0.9", True), ("99.0.0", False)])
def test_start_replaces_the_server_of_an_earlier_version_only(
    files, command, monkeypatch, running, is_stopped
):
    stopped = []
    with files.lock(wait_seconds=0), monkeypatch.context() as patch:
        files.serving.write_text(json.dumps({"address": "http://127.0.0.1:1", "version": running}))
        patch.setattr(background, "stop_server", stopped.append)
        patch.setattr(background, "_answers", lambda _address: True)
        command("start", "--no-browser")
    assert bool(stopped) is is_stopped


def test_the_log_does_not_grow_without_end(files, monkeypatch):
    monkeypatch.setattr(_background_server, "_LOG_FILE_BYTES", 1000)
    handler = _background_server.log_file(files)
    for _line in range(200):
        handler.emit(logging.makeLogRecord({"msg": "x" * 99}))
    handler.close()
    assert sum(file.stat().st_size for file in files.log.parent.iterdir()) <= 5000


def test_installing_backs_up_and_keeps_the_upgrades_changes_to_be_shown_once(world, files, monkeypatch):
    world.hire()
    monkeypatch.setenv("CREWTRACK_PORT", "0")
    monkeypatch.setattr(_background_server, "upgrade", lambda _installation, tell: tell(["LAB1001: lapsed"]))
    assert _windows_shortcuts.main("after-install", is_silent=True) == 0
    (backup,) = files.home.glob("backups/before-installing-*.zip")
    assert about_backup(backup).staff == 1
    (listing,) = files.home.glob("upgrade-*.txt")
    assert listing.read_text() == "LAB1001: lapsed\n"
    assert str(listing) in files.take_notice()
    assert files.take_notice() == ""


def test_installing_does_not_upgrade_under_a_server_that_it_cannot_stop(files, monkeypatch):
    upgraded = []
    monkeypatch.setattr(
        _background_server, "upgrade", lambda installation, _tell: upgraded.append(installation)
    )
    with socket.create_server(("127.0.0.1", 0)) as taken:
        monkeypatch.setenv("CREWTRACK_PORT", str(taken.getsockname()[1]))
        assert _windows_shortcuts.main("after-install", is_silent=True) == 0
    assert upgraded == []
