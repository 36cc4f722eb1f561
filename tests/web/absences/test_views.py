import re


def test_saving_an_absence_shows_what_will_be_owed_on_return(world, client_for):
    world.hire(sections=["PLAIN"], name="Asha Verma")
    world.opening("LAB1001", "PLAIN", "2026-04-01")
    client = client_for("lobby_supervisor")
    values = {"crew_id": "asha", "kind": "leave", "first_day": "20.06.2026", "last_day": "19.06.2026"}
    assert "The last day is before the first" in client.submit("/lobbies/LAB/absences/new", values).text

    page = client.submit("/lobbies/LAB/absences/new", values | {"last_day": "10.07.2026"})
    assert "11.07.2026" in page.text
    assert "PLA–PLC: 1 round trip" in page.text

    page = client.submit(re.search(r'href="([^"]*/last-day)"', page.text)[1], {"last_day": "25.06.2026"})
    assert "1 round trip" not in page.text

    client.submit(re.search(r'href="([^"]*/withdraw)"', page.text)[1], {"reason": "Leave was refused"})
    assert "Nobody is away" in client.get("/lobbies/LAB/absences").text


def test_an_overdue_test_is_listed_until_it_is_renewed(world, client_for):
    world.hire()
    client, values = client_for("lobby_supervisor"), {"crew_id": "LAB1001", "test": "pme"}
    assert "Overdue" in client.submit("/lobbies/LAB/tests/new", values | {"due_date": "14.06.2026"}).text
    page = client.submit("/lobbies/LAB/tests/new", values | {"due_date": "14.06.2030"})
    assert "Overdue" not in page.text

    client.submit(re.search(r'href="([^"]*/withdraw)"', page.text)[1], {"reason": "Not his paper"})
    assert "Overdue" in client.get("/lobbies/LAB/tests").text
