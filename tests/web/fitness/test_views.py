import re

import pytest

from crewtrack.rules.bookings import Booking
from crewtrack.rules.terms import AbsenceKind
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.desk.bookings import Wanted, book
from tests.support.world import TODAY

PAGE = "/lobbies/LAB/check"


@pytest.fixture
def client(world, client_for):
    for crew_id, name, last_trip in (
        ("LAB1", "Asha Fresh", "2026-06-01"),
        ("LAB2", "Bela Fading", "2026-03-20"),
        ("LAB3", "Asha Lapsed", "2026-01-01"),
    ):
        world.hire(crew_id, name=name)
        world.opening(crew_id, "PLAIN", last_trip)
    return client_for("lobby_supervisor")


def listed(page):
    return re.findall(r"<small>(LAB\d) ·", page.text)


def test_those_whose_road_the_run_would_save_are_listed_first(world, client):
    page = client.get(f"{PAGE}?start=pla&end=plc")
    assert listed(page) == ["LAB2", "LAB1"]
    assert page.text.count("This run saves the road") == 1
    add_absence(world.ctx, world.person("LAB2"), AbsenceKind.LEAVE, TODAY, TODAY)
    assert listed(client.get(f"{PAGE}?start=pla&end=plc")) == ["LAB1"]
    unfit = client.get(f"{PAGE}?start=pla&end=plc&show=unfit")
    assert listed(unfit) == ["LAB3", "LAB2"]
    assert "Absent from 15.06.2026" in unfit.text


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("crew=bela&start=Palash&end=PLC", "<h2>Fit</h2>"),
        ("crew=lab2&start=PLA&end=PLC&on=21.06.2026", "<h2>Not fit</h2>"),
        ("crew=LAB3", "<h2>No bar found, but the road was not checked</h2>"),
    ],
)
def test_one_person_gets_a_plain_answer(client, query, shown):
    assert shown in client.get(f"{PAGE}?{query}").text


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("crew=asha", "Asha Fresh (LAB1), Asha Lapsed (LAB3)"),
        ("crew=LAB9", "No one has the crew ID"),
        ("crew=LAB1&start=PLA", "Give both ends"),
        ("crew=LAB1&on=31.02.2026", "31.02.2026"),
        ("crew=LAB1&on=01.01.2018", "too early"),
        ("crew=&start=", "Give a person, a run, or both."),
    ],
)
def test_a_bad_question_is_answered_beside_its_field(client, query, message):
    page = client.get(f"{PAGE}?{query}")
    assert page.status_code == 422
    assert message in "".join(re.findall('class="error">(.*)', page.text))


def test_someone_of_another_lobby_cannot_be_checked_from_this_one(world, client):
    world.hire("FAR1", lobby="FAR")
    assert client.get(f"{PAGE}?crew=FAR1").status_code == 403


def test_a_check_mentions_a_booking_on_that_day_and_on_no_other(world, client):
    run = Booking(TODAY, "HILL", world.section("HILL").path)
    book(world.ctx, [Wanted(world.person("LAB1"), run)])
    today, tomorrow = (
        client.get(f"{PAGE}?crew=LAB1&start=PLA&end=PLC&on={on}").text for on in ("15.06.2026", "16.06.2026")
    )
    assert "<h2>Fit</h2>" in today
    assert "Already booked for HLA–HLD (Learning, 15.06.2026)" in today
    assert "Already booked" not in tomorrow


def test_the_check_of_station_staff_says_nothing_of_roads_unless_a_run_is_named(world, client, office):
    world.hire("LAB4", "SM")
    office.paper("LAB4", "2026-01-01")
    page = client.get(f"{PAGE}?crew=LAB4").text
    assert "<h2>Fit</h2>" in page
    assert "road was not checked" not in page
    assert "Only running staff" in client.get(f"{PAGE}?crew=LAB4&start=PLA&end=PLC").text


def test_the_chart_counts_each_week_and_leads_to_its_people(client):
    assert listed(client.get("/lobbies/LAB/outlook?week=11")) == ["LAB1"]
    page = client.get("/lobbies/LAB/outlook?section=PLAIN&week=0")
    assert re.findall(r'(\d+)<span class="unseen"> · PLAIN, ([\d.]+)', page.text) == [
        ("1", "15.06.2026"),
        ("1", "31.08.2026"),
    ]
    assert listed(page) == ["LAB2"]
