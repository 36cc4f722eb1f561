import io
import re
import time

import pytest
from pypdf import PdfReader

from crewtrack.web.due_list import views
from crewtrack.web.jobs import starting
from tests.support.browser import sign_in

LIST = "/lobbies/LAB/due-list"


@pytest.fixture
def supervisor(world, client_for):
    world.hire("LAB1001", name="Asha <b>Lapsed</b>", sections=["HILL"])
    world.opening("LAB1001", "HILL", "2026-01-31")
    world.hire("LAB1002", name="Bhola Expiring", sections=["PLAIN"])
    world.opening("LAB1002", "PLAIN", "2026-03-20")
    world.hire("LAB2001", "SM", name="Charu Uncertified")
    return client_for("lobby_supervisor")


@pytest.fixture
def every_list_is_long(monkeypatch):
    monkeypatch.setattr(starting, "ROWS_MADE_AT_ONCE", 0)
    monkeypatch.setattr(views, "ROWS_MADE_AT_ONCE", 0)


def finished(client, address):
    for _attempt in range(3000):
        if client.get(f"{address}/progress").json["finished"]:
            return client.get(address)
        time.sleep(0.03)
    pytest.fail("the job never ended")


def test_the_page_has_a_row_of_marks_for_each_person_with_those_who_cannot_work_first(supervisor):
    page = supervisor.get(LIST).text
    in_order = [
        *(
            "Cannot work: 2",
            "Charu",
            "No valid certificate",
            "Asha &lt;b&gt;Lapsed",
            "1 trip (3\N{NO-BREAK SPACE}G)",
        ),
        *("something due soon: 1", "Bhola", "Lapses 20.06"),
    ]
    assert sorted(in_order, key=page.index) == in_order
    assert "Bhola" not in supervisor.get(f"{LIST}?q=hill").text
    assert "Nothing matches" in supervisor.get(f"{LIST}?q=nobody").text


def test_the_list_of_a_unit_with_no_running_staff_has_no_word_about_roads(world, client_for):
    world.hire("STN2001", "SM", "STN")
    client = client_for("lobby_supervisor", lobbies=["STN"])
    [printed] = PdfReader(io.BytesIO(client.get("/lobbies/STN/due-list.pdf").data)).pages
    page = re.sub("<[^>]*>", " ", client.get("/lobbies/STN/due-list").text)
    for text in (page, printed.extract_text()):
        assert "STN2001" in text
        assert re.findall(r"(?i)\b(?:road|section|trip|run|lapse|breach)", text) == []


def test_the_printed_list_bears_the_names_that_the_supervisor_gave(supervisor):
    names = {"railway": "Made-up Railway", "division": "Palash <Division>"}
    supervisor.submit("/lobbies/LAB/letterhead", names)
    text = PdfReader(io.BytesIO(supervisor.get(f"{LIST}.pdf").data)).pages[0].extract_text()
    assert "Made-up Railway · Palash <Division> · Lobby LAB" in text


def test_a_month_to_come_says_that_it_looks_ahead(supervisor):
    page = supervisor.get(f"{LIST}?month=2026-08&on=").text
    assert "As on 01.08.2026" in page
    assert "looks ahead" in page
    assert "Bhola" in page


def test_a_bad_month_and_another_lobby_are_refused(supervisor):
    assert "is not a month" in supervisor.get(f"{LIST}?month=June").text
    assert supervisor.get("/lobbies/FAR/due-list.csv").status_code == 403


def test_a_short_list_comes_at_once(supervisor):
    answer = supervisor.get(f"{LIST}.pdf?month=2026-05")
    assert "due-list-LAB-2026-05.pdf" in answer.headers["Content-Disposition"]
    assert "as on 01.05.2026" in PdfReader(io.BytesIO(answer.data)).pages[0].extract_text()


def test_a_long_list_comes_by_a_progress_page_for_its_owner_alone(supervisor, client_for, every_list_is_long):
    address = supervisor.get(f"{LIST}.pdf").location
    assert "due-list-LAB-2026-06.pdf" in finished(supervisor, address).text
    assert "LAB1001" in PdfReader(io.BytesIO(supervisor.get(f"{address}/file").data)).pages[0].extract_text()
    other = client_for("auditor")
    assert {other.get(address + tail).status_code for tail in ("", "/progress", "/file")} == {404}


def test_a_frozen_list_is_fetched_again_after_the_records_change(world, supervisor):
    page = supervisor.submit(f"{LIST}/freeze?month=2026-06", form_at=LIST).text
    assert "is frozen as issued" in page
    address = re.search(r'href="([^"]+issued-due-lists/\d+\.csv)"', page)[1]
    world.opening("LAB1001", "HILL", "2026-06-10")
    first_offer = re.search(r'href="([^"]+\.pdf)[^>]*>([^<]+)', supervisor.get(LIST).text)
    assert first_offer[2] == "Print issue 1 (PDF)"
    frozen = PdfReader(io.BytesIO(supervisor.get(first_offer[1]).data)).pages[0].extract_text()
    assert ("Issue 1, frozen 15.06.2026" in frozen, "LAB1001" in frozen) == (True, True)
    assert "LAB1001" in supervisor.get(address).text
    assert "LAB1001" not in supervisor.get(f"{LIST}.csv").text
    assert address in supervisor.get("/lobbies/LAB/issued-due-lists").text


def test_a_long_list_is_frozen_in_the_background(supervisor, every_list_is_long):
    address = supervisor.submit(f"{LIST}/freeze?month=2026-05", form_at=LIST).request.path
    assert "is frozen as issued" in finished(supervisor, address).text
    assert "May 2026" in supervisor.get("/lobbies/LAB/issued-due-lists").text


def test_the_progress_page_turns_to_the_result_by_itself(supervisor, every_list_is_long, page):
    sign_in(page, "lobby_supervisor")
    page.goto(LIST)
    page.get_by_role("link", name="Print (PDF)").click()
    assert "/jobs/" in page.url
    page.get_by_role("link", name="Open due-list-LAB-2026-06.pdf").wait_for(timeout=90_000)
