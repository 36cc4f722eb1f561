import io
from datetime import datetime

import openpyxl
import pytest
from pypdf import PdfReader

from crewtrack.documents import long_pdf, register

REGISTER = "/lobbies/LAB/register"
NOTICE = "/crew/LAB1001/notice?section=HILL"


@pytest.fixture
def supervisor(world, client_for):
    world.hire("LAB1001", name="=Asha <i>")
    world.opening("LAB1001", "HILL", "2026-03-20")
    world.hire("LAB1002", name="Bhola Steady", sections=["PLAIN"])
    world.opening("LAB1002", "PLAIN", "2026-06-01")
    return client_for("lobby_supervisor")


def test_the_matrix_says_in_words_what_its_colours_say(supervisor):
    page = supervisor.get(REGISTER).text
    assert '20.03.2026<small>Due 20.06.2026</small><small class="remark">Expiring</small>' in page
    assert ">Not learnt</small>" in page
    assert "Bhola" not in supervisor.get(f"{REGISTER}?show=attention").text
    latest_first = supervisor.get(f"{REGISTER}?sort=-on+PLAIN").text
    assert latest_first.index("Bhola") < latest_first.index("=Asha &lt;i&gt;")


def test_the_workbook_has_a_date_for_each_person_and_section(supervisor):
    sheet = openpyxl.load_workbook(io.BytesIO(supervisor.get(f"{REGISTER}.xlsx").data)).active
    assert list(sheet.values)[2:] == [
        ("Crew ID", "Name", "Grade", "HILL", "PLAIN", "Remarks"),
        ("LAB1001", "=Asha <i>", "LPG", datetime(2026, 3, 20), None, "HILL: Expiring; PLAIN: Not learnt"),
        ("LAB1002", "Bhola Steady", "LPG", None, datetime(2026, 6, 1), None),
    ]


def test_the_pdf_has_due_dates_and_says_how_far_the_runs_are_in(world, supervisor):
    world.run("LAB1002", "PLA", "PLC", "2026-06-05T08:00", "spare")
    [page] = PdfReader(io.BytesIO(supervisor.get(f"{REGISTER}.pdf").data)).pages
    text = " ".join(page.extract_text().split())
    assert "01.06.2026 Due 01.09.2026" in text
    assert "Runs are in up to 05.06.2026." in text


def test_the_pdf_goes_on_in_another_table_when_the_sections_do_not_fit(supervisor, monkeypatch):
    monkeypatch.setattr(register, "SECTIONS_ACROSS_A_PAGE", 1)
    monkeypatch.setattr(long_pdf, "LINES_IN_A_PART", 1)
    [page] = PdfReader(io.BytesIO(supervisor.get(f"{REGISTER}.pdf").data)).pages
    hill, plain = page.extract_text().split("PLAIN")
    assert ("=Asha <i>" in hill, "Expiring" in hill, "Bhola" in hill) == (True, True, False)
    assert ("Not learnt" in plain, "01.06.2026" in plain) == (True, True)


def test_the_supervisor_sees_who_has_not_given_notice_and_enters_it(supervisor):
    missing = "/lobbies/LAB/outlook?state=missing"
    assert NOTICE in supervisor.get(missing).text
    refused = supervisor.submit(NOTICE, {"date": "01.04.2026"})
    assert (refused.status_code, "01.04.2026" in refused.text) == (422, True)
    assert "The notice is in the register." in supervisor.submit(NOTICE, {"date": "04.06.2026"}).text
    assert "LAB1001" not in supervisor.get(missing).text
    assert "04.06.2026" in supervisor.get("/lobbies/LAB/outlook?state=given").text


def test_staff_cannot_backdate_their_own_notice(supervisor, client_for):
    client_for("staff", crew_id="LAB1001").submit(NOTICE, {"date": "04.06.2026"})
    assert "LAB1001" in supervisor.get("/lobbies/LAB/outlook?state=late").text
