"""A plan on its page, and afterwards: its slips, a train that goes, and cancelling it."""

import io
from datetime import timedelta

import pytest
from pypdf import PdfReader

from crewtrack.documents.booking_slip import Slip, slips_pdf
from crewtrack.errors import Invalid, NotFound
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.services import jobs
from crewtrack.services.desk import bookings, slips
from crewtrack.services.desk._lost_trains import bookings_without_train
from crewtrack.services.desk.travelling import travel_of
from crewtrack.services.trains._booked_plans import cancel_plan, open_plans
from tests.support.lobby import ago
from tests.support.trains import BY_DAY, BY_NIGHT, confirm, last_ran, plan, run_daily
from tests.support.visiting import Page


@pytest.fixture
def booked(lobby):
    """The pilot is booked for a trip on each of the next two days, and the assistant for one tomorrow."""
    last_ran(lobby, LAB1001=250, LAB1002=105)
    run_daily(lobby, *BY_DAY)
    confirm(lobby, plan(lobby))
    return lobby


def runs_of(lobby, who="LAB1001"):
    return bookings.person_bookings(lobby.ctx, lobby.world.person(who))


def states(lobby, who="LAB1001"):
    return [run.state for run in runs_of(lobby, who)]


def test_the_grid_shows_who_is_away_against_a_limit_that_is_changed_there(lobby, client_for, jobs_at_once):
    last_ran(lobby, LAB1001=2, LAB1002=2)
    for who in ("LAB1003", "LAB1004"):
        lobby.world.hire(who, "LPM")
    last_ran(lobby, LAB1003=105, LAB1004=105)
    last_ran(lobby, "HILL", LAB1003=2, LAB1004=2)
    run_daily(lobby, *BY_DAY)
    client = client_for("lobby_supervisor")
    shown = client.submit("/lobbies/LAB/plan", {"first_day": "16.6", "days": "3"})
    words = " ".join(" ".join(Page(shown).words).split())
    assert all(part in words for part in ("Tue 16 Wed 17", "LAB1003 LPM PLAIN", "1/1 1/1 0/1"))

    again = f"{shown.request.path}/again"
    fields = Page(shown, again).fields
    assert "1 to 999" in client.post(again, data=fields | {"most_pilots_away": "0"}).text
    shown = client.post(again, data=fields | {"most_pilots_away": "2"}, follow_redirects=True)
    assert "2/2 0/2 0/2" in " ".join(" ".join(Page(shown).words).split())
    assert travel_of(lobby.ctx, lobby.world.lobby()).limits.most_pilots_away == 2


def test_planning_can_be_cancelled_from_its_progress_page(lobby, client_for, monkeypatch):
    waiting = []
    monkeypatch.setattr(jobs, "launch", lambda _place, _order, alive: waiting.append(alive))
    client = client_for("lobby_supervisor")
    progress = client.submit("/lobbies/LAB/plan", {"first_day": "16.6", "days": "3"})
    cancel = f"{progress.request.path}/cancel"
    assert client.post(cancel, data=Page(progress, cancel).fields).location == "/lobbies/LAB/plan"
    assert "You cancelled" in client.get(progress.request.path).text
    waiting.pop().close()


@pytest.mark.databases
def test_a_plan_is_cancelled_as_a_whole_and_other_bookings_stay(booked, client_for):
    by_hand = Booking(ago(-9), "PLAIN", booked.world.path("PLA", "PLC"))
    bookings.book(booked.ctx, [bookings.Wanted(booked.world.person("LAB1002"), by_hand)])
    client = client_for("lobby_supervisor")
    address = f"/lobbies/LAB/plans/{open_plans(booked.ctx, booked.world.lobby())[0].number}/cancel"
    assert address in client.get("/lobbies/LAB/bookings").text
    answer = client.submit(address, {"reason": "Too many on leave"})
    assert ("6 runs are cancelled" in answer.text, address in answer.text) == (True, False)
    assert (states(booked), states(booked, "LAB1002")) == (["cancelled"] * 4, ["cancelled"] * 2 + ["booked"])


@pytest.mark.parametrize(("and_unrecorded", "unrecorded"), [(False, "booked"), (True, "cancelled")])
def test_cancelling_a_plan_keeps_the_runs_that_were_or_may_have_been_made(
    booked, clock, and_unrecorded, unrecorded
):
    clock.shift(timedelta(days=1, hours=3))
    bookings.record_made(booked.ctx, booked.world.person("LAB1001"), runs_of(booked)[0].id)
    number = open_plans(booked.ctx, booked.world.lobby())[0].number
    with pytest.raises(NotFound):
        cancel_plan(booked.ctx, booked.world.lobby("FAR"), number, "Not theirs")
    cancel_plan(booked.ctx, booked.world.lobby(), number, "Called off", and_unrecorded=and_unrecorded)
    assert states(booked) == ["done", unrecorded, "cancelled", "cancelled"]
    assert booked.rows("LAB1001", "owed_up", on=ago(-1)) == [(1,)]


def test_a_booking_is_marked_when_its_train_is_gone_or_a_test_bars_the_person(booked, client_for):
    client = client_for("lobby_supervisor")
    assert "Cannot be made" not in client.get("/lobbies/LAB/bookings").text
    booked.given("tests", f"LAB1002,PME,{ago(0)},")
    assert "PME" in client.get("/lobbies/LAB/bookings").text
    run_daily(booked, "1 PLA 08:20 PLC 10:20", BY_DAY[1])
    assert "no longer has train 1 " in client.get("/lobbies/LAB/bookings").text
    assert len(bookings_without_train(booked.ctx, booked.world.lobby())) == 3


def test_print_slips_takes_everyone_and_not_only_the_page(booked, client_for, monkeypatch):
    monkeypatch.setattr("crewtrack.web.bookings.following.MOST_PEOPLE", 1)
    client = client_for("lobby_supervisor")
    assert 'href="/lobbies/LAB/bookings/slips.pdf"' in client.get("/lobbies/LAB/bookings").text
    pages = PdfReader(io.BytesIO(client.get("/lobbies/LAB/bookings/slips.pdf").data)).pages
    assert ["LAB1002" in page.extract_text() for page in pages] == [False, True]


def test_every_sheet_of_a_slip_bears_the_name(booked):
    member, runs = slips.open_slips(booked.ctx, booked.world.lobby())[0]
    pages = PdfReader(io.BytesIO(slips_pdf([Slip(member, runs * 7, [])], {}, ago(0), made_up=False))).pages
    assert [member.crew_id in page.extract_text() for page in pages] == [True, True]


def test_a_slip_is_marked_all_made_once_its_trains_have_left(lobby, clock, client_for):
    """It is first learning, so the assistant is fit only if the night runs count as such."""
    last_ran(lobby, LAB1001=2)
    run_daily(lobby, *BY_DAY, *BY_NIGHT)
    confirm(lobby, plan(lobby))
    runs = runs_of(lobby, "LAB1002")
    with pytest.raises(Invalid, match="still to come"):
        slips.mark_all_made(lobby.ctx, lobby.world.person("LAB1002"), [run.id for run in runs])
    clock.shift(timedelta(days=9))
    client = client_for("lobby_supervisor")
    address = "/crew/LAB1002/bookings/slip/as-booked"
    fields = Page(client.get("/crew/LAB1002/bookings/slip"), address).fields
    assert "6 runs are recorded" in client.post(address, data=fields, follow_redirects=True).text
    assert "has changed" in client.post(address, data=fields, follow_redirects=True).text
    assert states(lobby, "LAB1002") == ["done"] * 6
    assert lobby.fit("LAB1002", "PLA", "PLC", on=ago(-9))


def test_made_is_not_offered_before_the_booked_train_has_left(booked, clock, client_for):
    clock.shift(timedelta(hours=21))  # 09:00, between the two trains
    out, back, *_later = runs_of(booked)
    page = client_for("lobby_supervisor").get("/lobbies/LAB/bookings?state=").text
    assert [f"/{run.id}/as-booked" in page for run in (out, back)] == [True, False]
    with pytest.raises(Invalid, match="not left yet"):
        bookings.record_made(booked.ctx, booked.world.person("LAB1001"), back.id)


def test_a_slip_marked_all_made_and_a_file_of_the_same_runs_count_once(booked, clock):
    """The crew system has the first trip on later trains. The pilot still owes the second."""
    clock.shift(timedelta(days=1, hours=9))
    slips.mark_all_made(booked.ctx, booked.world.person("LAB1001"), [run.id for run in runs_of(booked)[:2]])
    day = ago(-1)
    booked.given(
        "trips",
        f"LAB1001,PLA,PLC,{day} 11:00,{day} 13:00,learning,7",
        f"LAB1001,PLC,PLA,{day} 16:00,{day} 18:00,learning,8",
    )
    assert booked.rows("LAB1001", "owed_up", "owed_down", on=day) == [(1, 1)]


def test_someone_whose_past_runs_are_not_recorded_is_named_and_left_unticked(
    booked, clock, client_for, jobs_at_once
):
    clock.shift(timedelta(days=3))
    slips.mark_all_made(booked.ctx, booked.world.person("LAB1001"), [run.id for run in runs_of(booked)[:2]])
    for run in runs_of(booked)[2:]:
        bookings.give_up(booked.ctx, booked.world.person("LAB1001"), run.id, BookingState.MISSED, "Fog")
    shown = client_for("lobby_supervisor").submit("/lobbies/LAB/plan", {"first_day": "19.6", "days": "5"})
    fields = Page(shown, shown.request.path).fields
    assert ("booked twice: Assistant." in shown.text, fields["book-0"], fields["book-1"]) == (True, ["y"], [])
