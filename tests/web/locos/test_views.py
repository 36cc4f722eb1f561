import re

import pytest

from tests.support.lobby import ago

PERSON = "/crew/LAB1001"
CHECK = "/lobbies/LAB/check"
WHO_IS_FIT = f"{CHECK}?start=PLA&end=PLC"


@pytest.fixture
def client(lobby, client_for):
    lobby.world.hire("LAB1003", "TM")
    lobby.given("register", *(f"LAB100{number},PLAIN,{ago(9)}" for number in (1, 2, 3)))
    return client_for("lobby_supervisor")


def record(client, **values):
    return client.submit(f"{PERSON}/locos/new", {"loco": "wag 9", "first_day": "01.01.2026"} | values)


def fit_for(client, loco):
    return sorted(re.findall(r"<small>(LAB\d+) ·", client.get(f"{WHO_IS_FIT}&loco={loco}").text))


def test_a_lobby_sees_nothing_of_loco_types_until_it_records_one(client):
    pages = (PERSON, "/crew/LAB1002", CHECK, WHO_IS_FIT)
    assert [page for page in pages if "loco type" in client.get(page).text.lower()] == []
    assert f"{PERSON}/locos/new" in client.get(f"{PERSON}/edit").text
    record(client)
    assert [page for page in pages if "loco type" not in client.get(page).text.lower()] == []
    assert "loco type" not in client.get("/crew/LAB1003").text.lower()


def test_who_is_fit_leaves_out_pilots_and_assistants_who_are_not_passed(client):
    record(client)
    assert fit_for(client, "") == ["LAB1001", "LAB1002", "LAB1003"]
    assert fit_for(client, "WAG9") == ["LAB1001", "LAB1003"]
    assert fit_for(client, "WAP7") == ["LAB1003"]
    assert "Not passed for WAG-9." in client.get(f"{WHO_IS_FIT}&loco=wag9&show=unfit").text


def test_a_wrong_last_day_is_corrected_and_a_wrong_record_withdrawn(client):
    assert "Expired" in record(client, last_day="01.02.2026").text
    assert "LAB1001" not in fit_for(client, "WAG9")
    right = {"loco": "WAG-9", "first_day": "01.01.2026", "last_day": "01.02.2027", "reason": "Wrong year"}
    client.submit(f"{PERSON}/locos/1/correct", right)
    assert "LAB1001" in fit_for(client, "WAG9")
    client.submit(f"{PERSON}/locos/2/withdraw", {"reason": "Someone else's"})
    assert "LAB1001" not in fit_for(client, "WAG9")


def test_the_page_says_which_of_two_disagreeing_records_is_not_counted(client):
    record(client, last_day="01.02.2026")
    assert "Another record gives an earlier last day." in record(client).text


def test_a_refusal_stands_beside_its_field_and_saves_nothing(client):
    page = record(client, last_day="01.01.2025")
    assert page.status_code == 422
    assert "The last day is before the first" in page.text
    assert "LAB1001" not in fit_for(client, "WAG9")
