import io
import zipfile

import pytest

from crewtrack.importing.tables import limits

TRIPS = "crew_id,from,to,departure,duty\nLAB1001,PLA,PLC,1/6/26,WR\n"


@pytest.fixture(autouse=True)
def pilot(world):
    world.hire()


def test_nothing_is_saved_until_the_preview_is_confirmed_and_it_can_be_undone(drop, client, world):
    preview = drop({"<b>June</b>.csv": TRIPS})
    assert "the old register is not loaded" in preview.text
    assert "<b>June" not in preview.reply.text
    preview = preview.check_again(opening_0="y")
    assert "Current until 01.09.2026" in preview.text
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]
    assert "The file is imported" in preview.confirm().text
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert "had already been saved" in preview.confirm().text
    assert "Undone" in client.submit("/imports/1/undo", {"reason": "Wrong month"}).text
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]


def test_a_column_and_the_order_of_dates_can_be_put_right_in_the_preview(drop):
    page = drop(TRIPS.replace("crew_id", "Token").replace("1/6/26", "1/23/26"))
    assert "No column was found for: crew_id" in page.text
    page = page.check_again(column_0="Token")
    assert "month first (Row 2" in page.text
    assert "The file is imported" in page.check_again(date_order_0="month").confirm().text


def test_the_good_rows_are_imported_and_the_others_downloaded(drop, client):
    done = drop(TRIPS + "=1+1,PLA,PLC,2/6/26,WR").confirm()
    assert "The file is imported" in done.text
    wrong = client.get(f"/jobs/{done.reply.request.path.rpartition('/')[2]}/file").text
    assert "No one has the crew ID" in wrong
    assert ",'=1+1,PLA" in wrong


def test_a_preview_is_for_its_uploader_alone(drop, client_for):
    other = client_for("lobby_supervisor", name="other")
    assert other.get(drop(TRIPS).reply.request.path).status_code == 404


def test_an_upload_that_is_too_large_or_no_table_is_refused_with_the_cause(drop, client, monkeypatch):
    assert "a PDF" in drop("%PDF-1.7").text
    assert "The file is empty" in drop("").text
    assert "Choose a file" in client.submit("/imports").text
    monkeypatch.setattr(limits, "MOST_BYTES", 10)
    assert "Split it into parts" in drop(TRIPS).text


def test_an_export_holds_only_the_askers_lobbies(client_for, world, jobs_at_once):
    world.hire("FAR1001", lobby="FAR")
    client = client_for("lobby_supervisor")
    page = client.submit("/imports/export", {"format": "csv"}, form_at="/imports")
    staff = zipfile.ZipFile(io.BytesIO(client.get(f"{page.request.path}/file").data)).read("crew.csv")
    assert (b"LAB1001" in staff, b"FAR1001" in staff) == (True, False)


def test_an_answer_changed_since_the_preview_is_previewed_rather_than_imported(drop):
    page = drop(TRIPS).confirm(opening_0="y")
    assert "Nothing has been saved yet" in page.text
    assert "Current until" in page.text


def test_the_page_asks_for_leave_and_medicals_and_leads_on_once_runs_are_in(drop, client_for):
    client = client_for("lobby_supervisor", name="other")
    page = client.get("/imports").text
    assert ["Leave list" in page, "Medical list" in page, "Open the due list" in page] == [True, True, False]
    drop(TRIPS).check_again(opening_0="y").confirm()
    assert "Open the due list" in client.get("/imports/guide").text


def test_sections_can_be_typed(client):
    refused = client.submit("/imports", {"lobby": "LAB", "ends": "bpl-et\nBhopal"})
    assert (refused.status_code, "BHOPAL: Give both ends" in refused.text) == (422, True)
    assert "Tick the stations" in client.submit("/imports", {"lobby": "LAB", "ends": "bpl-et"}).text
