import io
from html import escape

from pypdf import PdfReader

from crewtrack.documents import long_pdf
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty
from crewtrack.services.entering import withdraw
from crewtrack.services.road.runs import add_runs
from tests.support.filled import fill
from tests.support.world import minute

MARKUP = "<b>=1+1</b> {{7*7}} %(x)s"


def text_of(answer):
    assert answer.mimetype == "application/pdf"
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(answer.data)).pages).split()
    )


def test_pages_by_date_and_by_person_tell_what_was_done(world, client_for):
    fill(world)
    client = client_for("branch_officer")
    everything, own = (
        client.get("/audit?from=15.06.2026&lobby=LAB").text,
        client.get("/crew/lab1002/audit").text,
    )
    assert "Recorded an absence" in everything
    assert "Recorded an absence" not in own
    assert "Wrong person" in own
    assert "02.04.2026" in own
    assert "No entry matches" in client.get("/audit?to=14.06.2026").text


def test_wrong_date_is_told_and_kept_for_correction(client_for):
    page = client_for("auditor").get("/audit?from=31.02.2026")
    assert page.status_code == 422
    assert 'value="31.02.2026"' in page.text


def test_other_lobbys_trail_and_inquiry_file_are_refused(world, client_for):
    world.hire()
    client = client_for("lobby_supervisor", lobbies=["FAR"])
    for address in ("/audit?lobby=LAB", "/crew/LAB1001/audit", "/crew/LAB1001/inquiry.pdf"):
        assert client.get(address).status_code == 403


def test_markup_stays_text_on_the_page_and_in_the_inquiry_file(world, client_for):
    world.hire(name=MARKUP)
    withdraw(world.ctx, world.opening("LAB1001", "PLAIN", "2026-04-01"), f"Why {MARKUP}")
    client = client_for("auditor")
    page = client.get("/crew/LAB1001/audit").text
    assert MARKUP not in page
    assert f"Why {escape(MARKUP)}" in page
    printed = text_of(client.get("/crew/LAB1001/inquiry.pdf?on=01.05.2026"))
    for words in (
        f"{MARKUP} · LAB1001 · As on 01.05.2026",
        f"Why {MARKUP}",
        "Not learnt",
        "01.05.2026: 2, marked †",
    ):
        assert words in printed


def test_inquiry_file_laid_out_in_parts_has_every_run_once(world, client_for, monkeypatch):
    monkeypatch.setattr(long_pdf, "LINES_IN_A_PART", 150)
    first, path = minute("2026-01-01 08:00"), world.path("PLA", "PLB")
    runs = [Run(first + 1440 * n, None, Duty.SPARE, path, train=f"T{n:03}") for n in range(70)]
    add_runs(world.ctx, [(world.hire(), runs)])
    printed = text_of(client_for("auditor").get("/crew/LAB1001/inquiry.pdf"))
    assert [printed.count(run.train) for run in runs] == [1] * 70
