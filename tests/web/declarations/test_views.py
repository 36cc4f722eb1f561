import io

import pytest
from pypdf import PdfReader

from crewtrack.services.road.declarations import declarations_of

ADDRESS = "/crew/LAB1001/declarations/new"


@pytest.fixture(autouse=True)
def learning_ended(world):
    world.hire(name="<b>Asha</b>")
    world.opening("LAB1001", "PLAIN", "2026-02-01")
    world.run("LAB1001", "PLA", "PLC", "2026-06-01 09:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-02 09:00", "learning")


def text_of(response):
    (page,) = PdfReader(io.BytesIO(response.data)).pages
    return " ".join(page.extract_text().split())


def test_the_supervisor_is_told_when_a_declaration_is_too_early_to_count(world, client_for):
    client = client_for("lobby_supervisor")
    assert '<option selected value="PLAIN">' in client.get(ADDRESS).text
    assert "not yet current" in client.submit(ADDRESS, {"section": "PLAIN", "date": "01.06.2026"}).text
    part = {"section": "PLAIN", "start": "Palash", "end": "plb", "date": "02.06.2026"}
    assert "not yet current" not in client.submit(ADDRESS, part).text
    assert world.states("LAB1001", "PLAIN") == ["current", "declaration_due"]


def test_staff_declare_under_their_own_sign_in_and_the_form_says_so(world, client_for):
    world.hire("LAB1002")
    client = client_for("staff", crew_id="LAB1001")
    assert "Tick this" in client.submit(ADDRESS, {"section": "PLAIN"}).text
    client.submit(ADDRESS, {"section": "PLAIN", "affirmed": "y"})
    assert world.states("LAB1001", "PLAIN") == ["current"]
    ((row, _path),) = declarations_of(world.ctx, world.person("LAB1001"))
    printed = text_of(client.get(f"/crew/LAB1001/declarations/{row.id}.pdf"))
    assert "own sign-in: staff, 15.06.2026" in printed
    assert client.get("/crew/LAB1002/declarations/new").status_code == 403


def test_the_form_to_sign_is_one_page_in_both_languages_and_records_nothing(world, client_for):
    typed = {"section": "PLAIN", "start": "PLA", "end": "PLB", "print": "1"}
    printed = text_of(client_for("lobby_supervisor").submit(ADDRESS, typed))
    for words in ("<b>Asha</b>", "between Palash and PLB", "SR 3.78.3(i)", "घोषणा"):
        assert words in printed
    assert world.states("LAB1001", "PLAIN") == ["declaration_due"]
