import shutil
from contextlib import ExitStack, closing
from datetime import timedelta
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from sqlalchemy.exc import DatabaseError, OperationalError
from sqlalchemy.orm import Session

from crewtrack.documents import pdf
from crewtrack.services import waiting_room
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep import daily_backups
from crewtrack.services.upkeep.backups import about_backup, back_up
from crewtrack.services.upkeep.daily_backups import back_up_daily, latest_backups
from crewtrack.web import create_app
from tests.support.pages import Client
from tests.support.servers import servers


def test_the_set_up_page_restores_a_backup(world, tmp_path):
    name = world.user("auditor").name
    back_up(world.installation, tmp_path / "one.zip")
    with closing(Installation(tmp_path / "new")) as new, (tmp_path / "one.zip").open("rb") as file:
        client = Client(create_app(new))
        assert "The records are restored" in client.submit("/setup/restore", {"file": file}).text
        assert "Sign out" in client.sign_in(name).text


def test_the_set_up_page_lists_the_backups_in_a_folder_and_restores_the_chosen_one(world, tmp_path):
    world.hire()
    name = world.user("auditor").name
    back_up(world.installation, tmp_path / "one.zip")
    with closing(Installation(tmp_path / "new")) as new:
        client = Client(create_app(new))
        assert "no such folder" in client.submit("/setup/restore", {"folder": "nowhere"}).text
        listing = client.submit("/setup/restore", {"folder": str(tmp_path)}).text
        assert all(text in listing for text in ("LAB", "15.06.2026", "<td>1</td>", "one.zip"))
        client.submit("/setup/restore", {"chosen": str(tmp_path / "one.zip")})
        assert "Sign out" in client.sign_in(name).text


def test_the_admin_chooses_a_second_folder_backs_up_and_downloads(world, client_for, tmp_path, monkeypatch):
    monkeypatch.setattr(daily_backups, "restore", lambda *_arguments: None)  # tested with the service
    admin = client_for("admin")
    (drive := tmp_path / "drive").mkdir()
    admin.submit("/backups", {"folder": f'"{drive}"'})
    (copy,) = drive.iterdir()
    world.hire("LAB1001")
    admin.submit("/backups/now", form_at="/backups")
    assert about_backup(copy).staff == 1
    world.hire("LAB1002")
    with admin.submit("/backups/download", form_at="/backups") as download:
        (tmp_path / "downloaded.zip").write_bytes(download.data)
    assert about_backup(tmp_path / "downloaded.zip").staff == 2
    shutil.rmtree(drive)
    assert "not in every folder" in admin.submit("/backups/now", form_at="/backups").text


def test_a_damaged_file_of_sign_ins_is_begun_anew(app, world):
    name = world.user("auditor").name
    earlier = app.test_client()
    earlier.sign_in(name)
    world.installation.sign_ins.dispose()
    (world.installation.home / "sign-ins.sqlite3").write_bytes(b"not a database " * 400)
    assert earlier.get("/account").location.startswith("/login")
    assert "Sign out" in app.test_client().sign_in(name).text


def test_damage_to_the_sign_ins_while_serving_fails_one_request_only(app, world):
    name = world.user("auditor").name
    client = app.test_client()
    client.sign_in(name)
    (world.installation.home / "sign-ins.sqlite3").write_bytes(b"not a database " * 400)
    with pytest.raises(DatabaseError):
        client.get("/account")
    assert "Sign out" in app.test_client().sign_in(name).text


def test_without_pango_a_list_opens_as_a_page_to_print(lobby, client_for, monkeypatch):
    def missing():
        raise pdf.NoPango("Install Pango.")

    monkeypatch.setattr(pdf, "_weasyprint", missing)
    client = client_for("auditor")
    page = client.get("/lobbies/LAB/due-list.pdf")
    assert (page.status_code, "Install Pango." in page.text, "LAB1002" in page.text) == (200, True, True)
    assert 'href="/print-styles/grid.css"' in page.text
    assert client.get("/print-styles/due_list.html").status_code == 404


def test_a_list_of_runs_has_a_limit(api_for):
    refused = api_for("lobby_supervisor").post("/api/v1/trips", json=[{}] * 20_001)
    assert (refused.status_code, refused.json["message"]) == (422, "Send at most 20000 runs at a time.")


A_RUN = {"crew_id": "LAB1001", "from": "PLA", "to": "PLC", "departure": "2026-06-01", "duty": "spare"}


def test_the_admin_sees_the_last_backup_and_its_seal_and_is_warned_when_it_is_old(world, client_for, clock):
    admin, warning = client_for("admin"), "no recent backup"
    back_up_daily(world.installation)
    assert latest_backups(world.installation)[0].about.seal in admin.get("/backups").text
    assert warning not in admin.get("/", follow_redirects=True).text
    clock.shift(timedelta(days=4))
    assert warning in admin.sign_in("admin").text


def test_pages_and_answers_tell_of_a_clock_that_has_gone_back(lobby, client_for, api_for, clock):
    api, name = api_for("auditor"), lobby.world.user("lobby_supervisor").name
    clock.shift(-timedelta(days=365))
    answer = api.get("/api/v1/crew/LAB1001/check")
    assert answer.headers["Crewtrack-Warning"] == "clock_in_doubt"
    assert "clock_in_doubt" in [one["code"] for one in answer.json["advice"]]
    assert any("clock" in fault for fault in lobby.faults())
    client = Client(api.application)
    assert "/confirm-date" in client.sign_in(name).text
    assert "/confirm-date" not in client.submit("/confirm-date", {"today": "15.06.2025"}).text


def test_a_lock_out_by_a_clock_that_was_ahead_ends_when_it_is_put_right(app, world, clock):
    name = world.user("auditor").name
    clock.shift(timedelta(days=365))
    assert [app.test_client().sign_in(name, "guess").status_code for _guess in range(6)][-1] == 429
    clock.shift(-timedelta(days=365))
    assert app.test_client().sign_in(name).status_code == 200


def test_a_save_is_turned_away_when_the_waiting_room_is_full_and_stalled(lobby, api_for, monkeypatch):
    api, room = api_for("lobby_supervisor"), lobby.world.installation.waiting_room
    monkeypatch.setattr(waiting_room, "_STALLED_SECONDS", 0)
    with ExitStack() as others:
        for _place in range(waiting_room.MOST_WAITING):
            others.enter_context(room.waiting())
        assert "Many saves are waiting" in api.post("/api/v1/trips", json=[A_RUN]).json["message"]
        assert api.get("/api/v1/crew/LAB1001/status").status_code == 200
    assert api.post("/api/v1/trips", json=[A_RUN]).status_code == 200


def test_an_oversized_body_is_refused_before_it_is_sent(world):
    with servers() as (server,), closing(HTTPConnection(urlsplit(server.address).netloc, timeout=60)) as link:
        link.request("POST", "/api/v1/trips", headers={"Content-Length": str(300_000_000)})
        assert link.getresponse().status == 413


@pytest.mark.parametrize(
    ("moment", "status", "words"), [("commit", 503, "Look whether it is there"), ("close", 200, "new")]
)
def test_a_connection_lost_at_the_end_claims_no_more_than_is_known(
    lobby, api_for, monkeypatch, moment, status, words
):
    api, real = api_for("lobby_supervisor"), getattr(Session, moment)

    def lost(session):
        real(session)
        raise OperationalError(moment, None, Exception("gone"), connection_invalidated=True)

    with monkeypatch.context() as patch:
        patch.setattr(Session, moment, lost)
        answer = api.post("/api/v1/trips", json=[A_RUN])
    assert (answer.status_code, words in answer.text, "Nothing was" in answer.text) == (status, True, False)
