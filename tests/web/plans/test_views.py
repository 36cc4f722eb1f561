import io
import json

import pytest
from pypdf import PdfReader

from crewtrack.rules.trains.travel import Limits
from crewtrack.services.desk import bookings
from crewtrack.services.desk.travelling import save_cover_wanted, save_travel
from crewtrack.services.trains.plans import lobby_cover, lobby_keep_alive
from tests.support.lobby import ago, section
from tests.support.visiting import Page

TRAINS = (("1", "PLA", "08", "PLC", "10"), ("2", "PLC", "11", "PLA", "13"), ("4", "PLC", "14", "PLA", "16"))


@pytest.fixture
def served(lobby):
    """Both have lapsed; one train goes out each day, and two come back."""
    for who in ("LAB1001", "LAB1002"):
        lobby.world.opening(who, "PLAIN", str(ago(120)))
    rows = [
        row
        for train, start, leaves, end, at in TRAINS
        for row in (f"{train},{start},,{leaves}:00", f"{train},{end},{at}:00,")
    ]
    lobby.given("timetable", *rows, headings="train,station,arrival,departure")
    save_travel(lobby.ctx, lobby.world.lobby(), "PLA", Limits(most_away=1))
    return lobby


def trains_of(lobby, who):
    return [(one.day.day, one.train) for one in bookings.person_bookings(lobby.ctx, lobby.world.person(who))]


def test_the_command_gives_the_plan_and_saves_nothing(served, command):
    plan = json.loads(command("plan", "--lobby", "LAB", "--days", "1", "--format", "json").stdout)
    keys = ("crew_id", "train", "from", "to", "departure", "arrival", "duty", "line")
    assert [[run[key] for key in keys] for run in plan["runs"]] == [
        ["LAB1001", "1", "PLA", "PLC", "2026-06-16T08:00", "2026-06-16T10:00", "learning", None],
        ["LAB1001", "2", "PLC", "PLA", "2026-06-16T11:00", "2026-06-16T13:00", "learning", None],
    ]
    assert [(one["crew_id"], "too many" in one["reason"]) for one in plan["unplanned"]] == [("LAB1002", True)]
    assert trains_of(served, "LAB1001") == []


def test_without_a_timetable_the_plan_has_days_alone(lobby, command):
    done = command("plan", "--lobby", "LAB", "--format", "json")
    assert {run["train"] for run in json.loads(done.stdout)["runs"]} == {None}
    assert "no timetable" in done.stderr


def test_a_train_is_swapped_one_person_is_confirmed_and_the_slip_has_the_times(
    served, client_for, jobs_at_once
):
    client = client_for("lobby_supervisor")
    address = client.submit("/lobbies/LAB/plan", {"first_day": "16.6", "days": "10"}).request.path
    client.submit(address, {"book-0": "y", "train-0-1": "1"})
    assert (trains_of(served, "LAB1001"), trains_of(served, "LAB1002")) == ([(16, "1"), (16, "4")], [])
    assert (
        "14:00–16:00"
        in PdfReader(io.BytesIO(client.get("/crew/LAB1001/bookings/slip.pdf").data)).pages[0].extract_text()
    )
    assert "Pilot: They are absent or booked" in client.submit(address, {"book-0": "y"}).text
    served.given("absences", f"LAB1002,{ago(-2)},{ago(-2)},leave")
    assert "Assistant: They are absent" in client.submit(address, {"book-1": "y"}).text


def test_a_single_booking_is_on_trains_too(served, client_for):
    client, address = client_for("lobby_supervisor"), "/crew/LAB1002/bookings/new"
    client.post(address, data=Page(client.get(address), address).fields)
    assert trains_of(served, "LAB1002") == [(16, "1"), (16, "2")]


def test_one_duty_saves_two_sections_by_the_last_day_before_leave(lobby):
    lobby.given("sections", *section("ONWARD", "PLC", "ONX"))
    lobby.world.hire("LAB1003", sections=["PLAIN", "ONWARD", "HILL"])
    for name, back in (("PLAIN", 80), ("ONWARD", 75), ("HILL", 70)):
        lobby.world.opening("LAB1003", name, str(ago(back)))
    lobby.given("absences", f"LAB1003,{ago(-8)},{ago(-13)},leave")
    duties = lobby_keep_alive(lobby.ctx, lobby.world.lobby())
    assert [({one.path.start, one.path.end}, one.by, one.runs) for one in duties] == [
        ({"HLA", "HLD"}, ago(-21), 6),
        ({"PLA", "ONX"}, ago(-7), 4),
    ]


def test_cover_counts_ahead_and_names_the_cheapest_to_train(lobby):
    for number, back in ((3, 50), (4, 120)):
        lobby.world.hire(f"LAB100{number}", sections=["PLAIN"])
        lobby.world.opening(f"LAB100{number}", "PLAIN", str(ago(back)))
    save_cover_wanted(lobby.ctx, lobby.world.lobby(), {("PLAIN", "LPG"): 2})
    row = next(one for one in lobby_cover(lobby.ctx, lobby.world.lobby()) if one[:2] == ("PLAIN", "LPG"))
    assert (row.knowing, [member.crew_id for member, _debt in row.to_train]) == ([1, 1, 0, 0], ["LAB1004"])
