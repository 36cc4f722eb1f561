import re
from contextlib import closing

import pytest

from tests.support.world import World


@pytest.fixture
def lobby(world):
    for crew_id, name, last_trip in (
        ("LAB1001", "Lapsed Person", "2026-01-10"),
        ("LAB1002", "Expiring Person", "2026-03-20"),
        ("LAB1003", "Current Person", "2026-06-01"),
    ):
        world.hire(crew_id, sections=["PLAIN"], name=name)
        world.opening(crew_id, "PLAIN", last_trip)


@pytest.mark.parametrize(
    ("role", "place"),
    [
        ("lobby_supervisor", "/lobbies/LAB/"),
        ("branch_officer", "/approvals"),
        ("principal", "/inbox"),
        ("traffic_inspector", "/inbox"),
        ("auditor", "/lobbies/LAB/"),
        ("staff", "/crew/LAB1001"),
    ],
)
def test_each_role_lands_on_its_own_work(lobby, client_for, role, place):
    client = client_for(role, crew_id="LAB1001" if role == "staff" else None)
    assert client.get("/").location.startswith(place)


@pytest.mark.parametrize(
    "address",
    [
        "/overview",
        "/lobbies",
        "/all-settings",
        "/lobbies/STN/",
        "/lobbies/STN/staff",
        "/lobbies/STN/due-list",
        "/crew/STN2001",
    ],
)
def test_an_institute_alone_meets_no_word_about_roads(installation, app, address):
    with closing(World(installation)) as institute:
        institute.hire("STN2001", "SM", "STN")
        institute.hire("TWO2001", "SM", "TWO")
        client = app.test_client()
        client.sign_in(institute.user("admin", lobbies=()).name)
    page = client.get(address)
    assert page.status_code == 200
    text = re.sub("<[^>]*>", " ", page.text)
    assert re.findall(r"(?i)\b(?:road|section|trip|run|laps|breach|opening|west central)\w*", text) == []


def test_a_reader_with_several_lobbies_lands_on_them_all(lobby, client_for):
    assert client_for("auditor", lobbies=["LAB", "FAR"]).get("/").location == "/overview"


def test_the_home_lists_who_needs_attention_and_asks_to_finish_setting_up(lobby, client_for):
    page = client_for("lobby_supervisor").get("/lobbies/LAB/").text
    assert page.index("Lapsed Person") < page.index("Expiring Person")
    assert "Current Person" not in page
    assert "Finish setting up" in page
    assert 'href="/imports">Load today' in page


@pytest.mark.parametrize(
    ("query", "listed"),
    [
        ("owed", ["Lapsed"]),
        ("expiring", ["Expiring"]),
        ("declarations", []),
        ("owed?on=01.07.2026", ["Lapsed", "Expiring"]),
        ("owed?on=01.07.2026&q=1002", ["Expiring"]),
        ("owed?section=HILL", []),
    ],
)
def test_each_figure_leads_to_its_list(lobby, client_for, query, listed):
    page = client_for("auditor").get(f"/lobbies/LAB/{query}").text
    assert [name for name in ("Lapsed", "Expiring", "Current") if f"{name} Person" in page] == listed


@pytest.mark.parametrize(
    ("on", "words"), [("31.02.2026", "31.02.2026"), ("01.01.2017", "no rule text is held")]
)
def test_a_date_that_cannot_be_answered_is_refused_in_words(lobby, client_for, on, words):
    answer = client_for("auditor").get(f"/lobbies/LAB/?on={on}")
    assert answer.status_code == 422
    assert words in answer.text


def test_the_overview_shows_only_the_users_lobbies(lobby, client_for):
    page = client_for("safety_officer").get("/overview").text
    assert "/lobbies/LAB/owed" in page
    assert "/lobbies/FAR/" not in page


def test_a_station_units_home_lists_its_certificates_and_its_menu_leaves_out_the_road(
    lobby, world, client_for
):
    world.hire("STN2001", "SM", "STN", name="Uncertified Master")
    client = client_for("lobby_supervisor", lobbies=["LAB", "STN"])
    page = client.get("/lobbies/STN/").text
    assert "Uncertified Master" in page
    assert "/lobbies/STN/due-list" in page
    assert "/lobbies/STN/bookings" not in page
    assert "/lobbies/LAB/bookings" in client.get("/lobbies/LAB/").text


@pytest.mark.parametrize(("role", "lobby_first"), [("lobby_supervisor", True), ("principal", False)])
def test_the_menu_begins_with_the_users_own_work(lobby, client_for, role, lobby_first):
    page = client_for(role).get("/sections").text
    assert (page.index("/lobbies/LAB/staff") < page.index("/certificates")) is lobby_first
