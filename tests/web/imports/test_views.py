import io
import zipfile
from html.parser import HTMLParser

import pytest

from crewtrack.importing.tables import limits

TRIPS = "crew_id,from,to,departure,duty\nLAB1001,PLA,PLC,1/6/26,WR\n"


@pytest.fixture(autouse=True)
def pilot(jobs_at_once, world):
    world.hire()


@pytest.fixture
def client(client_for):
    return client_for("lobby_supervisor", "admin")


def upload(client, content, name="trips.csv"):
    return client.submit("/imports", {"file": (io.BytesIO(content.encode()), name), "kind": ""})


class Choices(HTMLParser):
    """What the preview's form would send untouched."""

    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.feed(page.text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self.select = given["name"]
        elif "selected" in given or "checked" in given:
            self.values[given.get("name") or self.select] = given["value"]


def check_again(client, page, **values):
    return client.submit(page.request.path, Choices(page).values | values)


def confirm(client, page, **values):
    return check_again(client, page, confirm="", **values)


def test_nothing_is_saved_until_the_preview_is_confirmed_and_it_can_be_undone(client, world):
    preview = upload(client, TRIPS, "<b>June</b>.csv")
    assert "no opening entries" in preview.text
    assert "<b>June" not in preview.text
    preview = check_again(client, preview, as_opening="")
    assert "Current until 01.09.2026" in preview.text
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]
    assert "The file is imported" in confirm(client, preview).text
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert "had already been saved" in confirm(client, preview).text
    assert "Undone" in client.submit("/imports/1/undo", {"reason": "Wrong month"}).text
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]


def test_a_column_and_the_order_of_dates_can_be_put_right_in_the_preview(client):
    page = upload(client, TRIPS.replace("crew_id", "Token").replace("1/6/26", "1/23/26"))
    assert "No column was found for: crew_id" in page.text
    page = check_again(client, page, **{"column-crew_id": "Token"})
    assert "month first (Row 2" in page.text
    assert "Nothing has been saved yet" in check_again(client, page, date_order="month").text


def test_unknown_codes_are_mapped_once(client):
    content = TRIPS.replace("PLC", "PLCC") + "LAB1001,PLC,PLA,2/6/26,PILOT\n"
    page = upload(client, content)
    assert "Did you mean PLC?" in page.text
    assert check_again(client, page, **{"station-0": "NOWHERE"}).status_code == 422
    check_again(client, page, **{"station-0": "plc", "duty-0": "working"})
    assert "Wrong rows" not in upload(client, content).text


def test_the_good_rows_are_imported_and_the_others_downloaded(client):
    done = confirm(client, upload(client, TRIPS + "=1+1,PLA,PLC,2/6/26,WR"))
    assert "The file is imported" in done.text
    wrong = client.get(f"/jobs/{done.request.path.rpartition('/')[2]}/file").text
    assert "No one has the crew ID" in wrong
    assert ",'=1+1,PLA" in wrong


def test_a_preview_is_for_its_uploader_alone(client, client_for):
    assert (
        client_for("lobby_supervisor", name="other").get(upload(client, TRIPS).request.path).status_code
        == 404
    )


def test_an_upload_that_is_too_large_or_no_table_is_refused_with_the_cause(client, monkeypatch):
    assert "a PDF" in upload(client, "%PDF-1.7").text
    assert "Choose a file" in client.submit("/imports").text
    monkeypatch.setattr(limits, "MOST_BYTES", 10)
    assert "Split it into parts" in upload(client, TRIPS).text


def test_an_export_holds_only_the_askers_lobbies(client_for, world):
    world.hire("FAR1001", lobby="FAR")
    client = client_for("lobby_supervisor")
    page = client.submit("/imports/export", {"format": "csv"}, form_at="/imports")
    staff = zipfile.ZipFile(io.BytesIO(client.get(f"{page.request.path}/file").data)).read("crew.csv")
    assert (b"LAB1001" in staff, b"FAR1001" in staff) == (True, False)


def test_a_choice_changed_since_the_preview_is_previewed_rather_than_imported(client, world):
    page = confirm(client, upload(client, TRIPS), opening="y")
    assert "Nothing has been saved yet" in page.text
    assert "Current until" in page.text


def test_opening_history_stands_in_for_the_register_in_the_guide(client_for):
    client = client_for("lobby_supervisor")
    assert "Open the due list" not in client.get("/imports/guide").text
    confirm(client, check_again(client, upload(client, TRIPS), opening="y"))
    assert "Open the due list" in client.get("/imports/guide").text
