import re

import pytest

LIST = "/lobbies/LAB/breaches"


@pytest.fixture
def supervisor(world, client_for):
    world.hire("LAB1001", name="Asha Lapsed")
    world.opening("LAB1001", "HILL", "2026-01-31")
    world.run("LAB1001", "HLA", "HLD", "2026-06-10T08:00")
    world.hire("LAB1002", name="Bhola Unlearnt")
    world.run("LAB1002", "PLC", "PLA", "2026-04-02T08:00")
    return client_for("lobby_supervisor")


@pytest.fixture
def latest(supervisor):
    return re.search(rf'href="({LIST}/\d+)"', supervisor.get(LIST).text)[1]


def names(client, query=""):
    return re.findall("Asha|Bhola", client.get(f"{LIST}?{query}").text.partition("<tbody>")[2])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", ["Asha", "Bhola"]),
        ("sort=departure", ["Bhola", "Asha"]),
        ("q=bhola+lab1002", ["Bhola"]),
        ("q=%25", []),
        ("since=10.06.2026", ["Asha"]),
        ("on=09.06.2026", ["Bhola"]),
    ],
)
def test_the_list_sorts_and_filters(supervisor, query, expected):
    assert names(supervisor, query) == expected


def test_a_breach_gives_its_reason(supervisor, latest):
    assert "Last ran 31.01.2026, valid until 30.04.2026" in supervisor.get(latest).text


def test_a_note_explains_a_breach_without_erasing_it_and_outlives_a_replay(world, supervisor, latest):
    assert supervisor.submit(f"{latest}/notes", {"text": " "}, form_at=latest).status_code == 422
    supervisor.submit(f"{latest}/notes", {"text": "Relief <b>failed</b>"}, form_at=latest)
    world.opening("LAB1001", "PLAIN", "2026-01-01")
    assert "Relief &lt;b&gt;failed" in supervisor.get(LIST).text
    assert (names(supervisor, "notes=with"), names(supervisor, "notes=without")) == (["Asha"], ["Bhola"])


def test_only_the_lobbys_supervisor_adds_a_note(client_for, latest):
    assert client_for("auditor").submit(f"{latest}/notes", {"text": "No"}, form_at=latest).status_code == 403
    far = client_for("lobby_supervisor", name="far", lobbies=["FAR"])
    assert (far.get(latest).status_code, far.get(latest.replace("LAB", "FAR")).status_code) == (403, 404)


def test_a_number_that_is_no_breach_is_not_found(supervisor):
    assert supervisor.get(f"{LIST}/{10**30}").status_code == 404
