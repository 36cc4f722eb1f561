from contextlib import contextmanager

import pytest
from sqlalchemy import event

from crewtrack.services.road import records
from tests.support.world import day


@pytest.fixture
def supervisor(world, client_for):
    world.hire("LAB1001", name="गीता शर्मा")
    world.hire("LAB1002", "TM", name="Test Guard")
    world.hire("FAR1001", lobby="FAR", name="Test Outsider")
    world.opening("LAB1001", "HILL", "2026-01-15")
    return client_for("lobby_supervisor")


@contextmanager
def counting_queries(engine):
    queries = []

    def note(_connection, _cursor, statement, *_rest):
        queries.append(statement)

    event.listen(engine, "before_cursor_execute", note)
    yield queries
    event.remove(engine, "before_cursor_execute", note)


def test_the_staff_list_is_searched_and_filtered(supervisor):
    assert "Test Guard" not in supervisor.get("/lobbies/LAB/staff?q=गीता").text
    assert "गीता" not in supervisor.get("/lobbies/LAB/staff?grade=TM").text
    page = supervisor.get("/lobbies/LAB/staff?sort=-crew_id&page=99").text
    assert page.index("LAB1002") < page.index("LAB1001")


def test_a_search_with_one_match_opens_that_person_and_stays_within_the_users_lobbies(supervisor):
    assert supervisor.get("/search?q=test").location == "/crew/LAB1002"
    assert "Nothing matches" in supervisor.get("/search?q=outsider").text


def test_a_persons_page_draws_each_section_and_says_why(supervisor):
    page = supervisor.get("/crew/lab1001").text
    assert page.count('<li class="ghat">') == 1
    assert "On a ghat that takes 3 round trips. Still owed: 3 round trips." in page
    assert "SR 3.78.3(c)(i), (h)" in page


def test_a_run_over_midnight_is_recorded_from_the_form_and_a_breach_is_said_to_be_one(supervisor):
    run = {
        "duty": "working",
        "start": "palash",
        "end": "PLC",
        "day": "3/6/26",
        "departs": "2330",
        "arrives": "01:15",
    }
    page = supervisor.submit("/crew/LAB1001/runs/new", run).text
    assert "It is a breach" in page
    assert "03.06.2026 23:30" in page
    assert "04.06.2026 01:15" in page


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"start": "PLAA"}, "Did you mean PLA?"),
        ({"day": "16.06.2026"}, "is in the future"),
        ({"day": "06.13.2026"}, "06.13.2026"),
        ({"day": " "}, "cannot be left empty"),
        ({"departs": "25:00"}, "is not a time"),
        ({"arrives": "10:00"}, "Give the departure time too"),
    ],
)
def test_a_wrong_run_is_refused_and_the_form_keeps_what_was_typed(supervisor, wrong, words):
    run = {"duty": "learning", "start": "PLA", "end": "PLC", "day": "03.06.2026", "train": "90001"}
    answer = supervisor.submit("/crew/LAB1001/runs/new", run | wrong)
    assert answer.status_code == 422
    assert words in answer.text
    assert 'value="90001"' in answer.text


def test_a_run_is_corrected_and_then_withdrawn_with_reasons(world, supervisor):
    world.run("LAB1001", "HLA", "HLD", "2026-04-20 09:00")
    assert 'value="20.04.2026"' in supervisor.get("/crew/LAB1001/runs/1/correct").text
    right = {"duty": "working", "start": "HLA", "end": "HLD", "day": "10.04.2026", "reason": "Misread"}
    supervisor.submit("/crew/LAB1001/runs/1/correct", right)
    assert world.states("LAB1001", "HILL") == ["current"]
    supervisor.submit("/crew/LAB1001/records/runs/2/withdraw", {"reason": "Someone else's"})
    assert set(world.states("LAB1001", "HILL")) == {"lapsed"}


def test_an_entrys_date_is_corrected_from_its_form(world, supervisor):
    supervisor.submit(
        "/crew/LAB1001/records/opening_entries/1/correct", {"date": "15.05.2026", "reason": "Misread"}
    )
    assert world.states("LAB1001", "HILL") == ["current"]


@pytest.mark.parametrize(
    "address",
    [
        "/crew/LAB1001",
        "/lobbies/LAB/",
        "/lobbies/LAB/staff",
        "/lobbies/LAB/owed",
        "/lobbies/LAB/work/barred",
        "/lobbies/LAB/bookings",
        "/overview",
        "/lobbies/LAB/check?crew=LAB1001&start=HLA&end=HLD",
        "/lobbies/LAB/register",
        "/lobbies/LAB/due-list",
        "/lobbies/LAB/breaches",
    ],
)
def test_the_number_of_queries_does_not_grow_with_the_rows_shown(world, supervisor, address):
    def queries_after_adding(numbers):
        for number in numbers:
            world.hire(f"LAB11{number:02}")
            world.run("LAB1001", "HLA", ("HLB", "HLC", "HLD")[number % 3], f"2026-05-{number:02} 09:00")
            path = world.path("HLD", ("HLA", "HLB", "HLC")[number % 3])
            records.add_extra_order(
                world.ctx, world.person("LAB1001"), path, day(f"2026-05-{number:02}"), 1, "DEE"
            )
        with counting_queries(world.installation.engine) as queries:
            assert supervisor.get(address).status_code == 200
        return len(queries)

    assert queries_after_adding([1]) >= queries_after_adding(range(2, 12))


def test_the_run_back_starts_on_the_day_and_at_the_station_of_arrival(supervisor):
    run = {
        "duty": "spare",
        "start": "PLA",
        "end": "PLC",
        "day": "3.6.26",
        "departs": "23:30",
        "arrives": "01:15",
    }
    page = supervisor.submit("/crew/LAB1001/runs/new", run | {"and_back": ""})
    assert 'value="04.06.2026"' in page.text
    assert page.request.args["start"] == "PLC"


def test_a_persons_page_puts_the_lapsed_section_first_and_folds_the_rest_away(world, client_for):
    world.hire("LAB1900")
    world.opening("LAB1900", "HILL", "2026-06-01")
    world.opening("LAB1900", "PLAIN", "2026-01-31")
    page = client_for("lobby_supervisor").get("/crew/LAB1900").text
    assert page.index("<h3>PLAIN") < page.index("<summary><strong>HILL")
    folded = page.split('<details class="more">')[1].split("</details>")[0]
    assert ("Record an absence" in folded, "Details and roster" in folded) == (True, True)
