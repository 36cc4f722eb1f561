"""Keep roads alive: lapses, notices and duties on one page."""

import io

import pytest
from pypdf import PdfReader

from tests.support.lobby import ago

PAGE = "/lobbies/LAB/outlook"


@pytest.fixture
def supervisor(lobby, client_for):
    """The pilot's road is valid until 22.06.2026, and the assistant's until 06.09.2026."""
    lobby.world.opening("LAB1001", "PLAIN", str(ago(85)))
    lobby.world.opening("LAB1002", "PLAIN", str(ago(9)))
    return client_for("lobby_supervisor")


def test_a_row_has_the_lapse_its_notice_and_the_duty_that_keeps_it(supervisor):
    page = supervisor.get(PAGE).text
    for words in ("LAB1001", "PLA–PLC by 22.06.2026", "Not given", "/crew/LAB1001/notice?section=PLAIN"):
        assert words in page
    assert "LAB1002" not in page
    assert "LAB1002" in supervisor.get(f"{PAGE}?week=11").text


def test_the_duty_is_asked_for_before_a_test_falls_overdue(lobby, supervisor):
    lobby.given("tests", "LAB1001,PME,2026-06-18")
    assert "PLA–PLC by 18.06.2026" in supervisor.get(PAGE).text


@pytest.mark.parametrize("address", ["notices", "keep-alive"])
def test_the_pages_that_it_replaced_lead_to_it(supervisor, address):
    assert supervisor.get(f"/lobbies/LAB/{address}").location == PAGE


def test_it_can_be_printed(supervisor):
    [page] = PdfReader(io.BytesIO(supervisor.get("/lobbies/LAB/keep-alive.pdf").data)).pages
    text = " ".join(page.extract_text().split())
    for words in ("Keep roads alive", "LAB1001 Pilot LPG PLA–PLC 22.06.2026", "No runs are in yet."):
        assert words in text
