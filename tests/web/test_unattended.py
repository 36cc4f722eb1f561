from contextlib import closing

from crewtrack.documents import pdf
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.backups import back_up
from crewtrack.web import create_app
from tests.support.pages import Client


def test_the_set_up_page_restores_a_backup(world, tmp_path):
    name = world.user("auditor").name
    back_up(world.installation, tmp_path / "one.zip")
    with closing(Installation(tmp_path / "new")) as new, (tmp_path / "one.zip").open("rb") as file:
        client = Client(create_app(new))
        assert "The records are restored" in client.submit("/setup/restore", {"file": file}).text
        assert "All lobbies" in client.sign_in(name).text


def test_without_pango_a_list_opens_as_a_page_to_print(lobby, client_for, monkeypatch):
    def missing():
        raise pdf.NoPango("Install Pango.")

    monkeypatch.setattr(pdf, "_weasyprint", missing)
    client = client_for("auditor")
    page = client.get("/lobbies/LAB/due-list.pdf")
    assert (page.status_code, "Install Pango." in page.text, "LAB1002" in page.text) == (200, True, True)
    assert 'href="/print-styles/due_list.css"' in page.text
    assert client.get("/print-styles/due_list.html").status_code == 404


def test_a_list_of_runs_has_a_limit(api_for):
    refused = api_for("lobby_supervisor").post("/api/v1/trips", json=[{}] * 20_001)
    assert (refused.status_code, refused.json["message"]) == (422, "Send at most 20000 runs at a time.")
