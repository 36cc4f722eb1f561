import io
import re

import pytest
from pypdf import PdfReader

NEW = "/lobbies/LAB/changes/new"
BOOK = "/lobbies/LAB/order-book"
IBS = {"kind": "ibs", "date": "01.06.2026", "start": "palash", "end": "PLB", "details": "km 4/12, <LHS>"}
REALIGNMENT = IBS | {"kind": "realignment", "details": ""}


@pytest.fixture
def supervisor(world, client_for):
    world.hire("LAB1001", name="Asha Current", sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-05-01")
    return client_for("lobby_supervisor")


def confirm(client, preview, values):
    previewed = re.search(r'name="previewed"[^>]*value="([^"]*)"', preview.text)[1]
    return client.submit(NEW, values | {"previewed": previewed})


def test_a_new_ibs_affects_nobody_and_enters_the_order_book_once_confirmed(supervisor):
    preview = supervisor.submit(NEW, IBS)
    assert "Nobody is affected" in preview.text
    assert "No caution order is in force" in supervisor.get(BOOK).text

    assert "The change is recorded." in confirm(supervisor, preview, IBS).text
    assert "km 4/12, &lt;LHS&gt;" in supervisor.get(f"{BOOK}?on=29.08.2026").text
    assert "km 4/12" not in supervisor.get(f"{BOOK}?on=30.08.2026").text
    printed = PdfReader(io.BytesIO(supervisor.get(f"{BOOK}.pdf").data)).pages[0].extract_text()
    for expected in ("Palash (PLA) – PLB", "km 4/12, <LHS>", "29.08.2026", "SR 3.26.1(2)"):
        assert expected in printed


def test_a_change_altered_after_its_preview_is_previewed_again(world, supervisor):
    again = confirm(supervisor, supervisor.submit(NEW, IBS), REALIGNMENT).text
    assert "Not saved yet" in again
    assert "Asha Current" in again
    assert world.states("LAB1001", "PLAIN") == ["current"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"details": " "}, "kilometre and side."),
        ({"end": "PLBB"}, "Did you mean PLB?"),
        ({"kind": "new_line"}, "Name the new line"),
        ({"date": "31.12.2090"}, "Check the year"),
        ({"date": "soon"}, "not a date"),
    ],
)
def test_a_fault_is_named_and_what_was_typed_is_kept(supervisor, fault, message):
    answer = supervisor.submit(NEW, IBS | fault)
    assert answer.status_code == 422
    assert message in answer.text
    assert 'value="palash"' in answer.text


def test_withdrawing_a_change_gives_back_what_it_took(world, supervisor, client_for):
    listing = confirm(supervisor, supervisor.submit(NEW, REALIGNMENT), REALIGNMENT).text
    assert world.states("LAB1001", "PLAIN") == ["not_learnt", "current"]
    address = re.search(r'href="([^"]+/withdraw)"', listing)[1]
    stranger = client_for("lobby_supervisor", name="far", lobbies=["FAR"])
    assert stranger.get(address.replace("LAB", "FAR")).status_code == 403

    supervisor.submit(address, {"reason": "Wrong stretch"})
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert supervisor.get(address).status_code == 404
