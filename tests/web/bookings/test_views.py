import io
from datetime import timedelta

import pytest
from pypdf import PdfReader

from crewtrack.services.desk.bookings import person_bookings
from tests.support.browser import sign_in

NEW = "/crew/LAB1001/bookings/new?section=PLAIN"


@pytest.fixture
def pilot(world):
    world.hire(sections=["PLAIN"], name="Asha <b>Verma</b>")
    world.opening("LAB1001", "PLAIN", "2026-01-31")


def row(**changes):
    values = {"keep": "y", "day": "15.06.2026", "start": "PLA", "end": "PLC", "duty": "learning"} | changes
    return {f"runs-0-{name}": value for name, value in values.items()}


def booked(world, crew_id="LAB1001"):
    return person_bookings(world.ctx, world.person(crew_id))


def test_a_lapsed_pilot_goes_from_the_home_page_to_fit(world, page, clock):
    world.hire(sections=["HILL"], name="Asha Verma")
    world.opening("LAB1001", "HILL", "2026-01-31")
    world.user("lobby_supervisor")
    check = "/lobbies/LAB/check?crew=LAB1001&start=HLA&end=HLD"
    sign_in(page, "lobby_supervisor")
    page.goto("/")

    page.get_by_role("link", name="Book Asha Verma").click()
    page.get_by_role("button", name="Confirm the booking").click()
    page.get_by_text("6 runs are booked.").wait_for()

    clock.shift(timedelta(days=3))
    sign_in(page, "lobby_supervisor")
    page.goto(check)
    assert page.inner_text(".answer h2") == "Not fit"
    page.goto("/lobbies/LAB/bookings")
    page.get_by_role("link", name="Enter the slip").click()
    for number in range(1, 7):
        page.get_by_label(f"What happened, run {number}").select_option("made")
    with page.expect_navigation():
        page.get_by_role("button", name="Save the slip").click()
    assert "Only the declaration is still due" in page.inner_text("main")
    for box in page.locator("main form.stack [type=checkbox]").all():
        box.check()
    with page.expect_navigation():
        page.locator("main form.stack [type=submit]").click()

    page.goto(check)
    assert page.inner_text(".answer h2") == "Fit"
    assert {booking.state for booking in booked(world)} == {"done"}


@pytest.mark.usefixtures("pilot")
def test_several_people_are_booked_at_once_with_a_slip_each(world, page):
    world.hire("LAB1002", sections=["PLAIN"], name="सुनीता यादव")
    world.user("lobby_supervisor")
    sign_in(page, "lobby_supervisor")
    page.goto("/lobbies/LAB/bookings/choose")
    for box in page.get_by_role("checkbox").all():
        box.check()
    page.get_by_role("button", name="Propose runs").click()
    page.get_by_role("button", name="Confirm the booking").click()

    pdf = page.request.get(page.get_by_role("link", name="Print slips").get_attribute("href")).body()
    first, second = (sheet.extract_text() for sheet in PdfReader(io.BytesIO(pdf)).pages)
    assert "Asha <b>Verma</b>" in first
    assert (first.count("Learning"), second.count("Learning"), second.count("By night")) == (2, 6, 2)


@pytest.mark.usefixtures("pilot")
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"day": "14.06.2026"}, "14.06.2026 is past"),
        ({"day": ""}, "Date: This cannot be left empty."),
        ({"end": "PLA"}, "To: Both ends are PLA."),
        ({"leaves_at": "25:00"}, "is not a time"),
        ({"keep": ""}, "Tick at least one run"),
    ],
)
def test_a_refused_row_says_why_and_keeps_what_was_typed(world, client_for, changes, message):
    page = client_for("lobby_supervisor").submit(NEW, row(train="12345", **changes))
    assert page.status_code == 422
    assert message in page.text
    assert 'value="12345"' in page.text
    assert booked(world) == []


@pytest.mark.usefixtures("pilot")
def test_a_form_sent_twice_books_once_and_a_changed_one_is_queried(world, client_for):
    client = client_for("lobby_supervisor")
    hidden = client.hidden_fields(NEW)
    answers = [client.post(NEW, data=hidden | values) for values in (row(), row(), row(day="18.06.2026"))]
    assert [answer.status_code for answer in answers] == [302, 302, 422]
    assert "saved once already" in answers[-1].text
    assert [booking.day.day for booking in booked(world)] == [15]


@pytest.mark.usefixtures("pilot")
def test_a_date_months_ahead_is_booked_only_once_it_is_confirmed(world, client_for):
    client = client_for("lobby_supervisor")
    assert "15.11.2026 is months ahead" in client.submit(NEW, row(day="15.11.2026")).text
    assert booked(world) == []
    client.submit(NEW, row(day="15.11.2026") | {"far_ahead": "y"})
    assert len(booked(world)) == 1


def test_the_form_shows_the_debt_of_the_day_on_which_the_runs_start(world, client_for):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-01-01")
    client = client_for("lobby_supervisor")
    assert "1 round trip; <span" in client.get(NEW).text
    later = client.get(f"{NEW}&on=02.07.2026").text
    assert ("2 round trips" in later, "1 round trip" in later, "rises to" in later) == (True, False, False)


@pytest.mark.usefixtures("pilot")
def test_a_booking_is_made_with_its_times_or_given_up_with_a_reason(world, client_for):
    client = client_for("lobby_supervisor")
    client.submit(NEW, row(by_night="y"))
    client.submit(NEW, row(day="18.06.2026"))
    night, later = (f"/crew/LAB1001/bookings/{booking.id}" for booking in booked(world))
    run = {"duty": "learning", "start": "PLA", "end": "PLC", "day": "15.06.2026"}

    assert "Give the departure and arrival times" in client.submit(f"{night}/made", run).text
    page = client.submit(f"{night}/made", run | {"departs": "08:00", "arrives": "10:00"})
    assert "it was not a night run" in page.text
    client.submit(f"{later}/give-up", {"state": "cancelled", "reason": "Needed for an inquiry"})

    assert [booking.state for booking in booked(world)] == ["done", "cancelled"]
    assert "Needed for an inquiry" in client.get("/lobbies/LAB/bookings?state=cancelled&q=verma").text
    assert client.get("/lobbies/LAB/bookings/calendar").text.count("Asha &lt;b&gt;Verma") == 1
    assert client.get("/crew/LAB1001/bookings/slip.pdf").status_code == 404


@pytest.mark.usefixtures("pilot")
def test_an_absence_recorded_over_a_booking_is_pointed_out(client_for):
    client = client_for("lobby_supervisor")
    client.submit(NEW, row(day="18.06.2026"))
    absence = {"crew_id": "LAB1001", "kind": "sickness", "first_day": "17.06.2026"}
    assert "1 booked run falls in this absence" in client.submit("/lobbies/LAB/absences/new", absence).text
    assert "until further notice" in client.get("/lobbies/LAB/bookings").text
    assert "too few free days" in client.get(f"{NEW}&on=20.06.2026").text


@pytest.mark.usefixtures("pilot")
def test_a_run_imported_from_a_file_closes_its_booking(world, client_for, command, tmp_path):
    client_for("lobby_supervisor").submit(NEW, row())
    trips = tmp_path / "trips.csv"
    trips.write_text("crew_id,from,to,departure,duty\nLAB1001,PLA,PLC,15.06.2026 07:10,learning\n")
    for option, state in ((["--dry-run"], "booked"), ([], "done")):
        assert command("import", "trips", trips, *option).exit_code == 0
        assert [booking.state for booking in booked(world)] == [state]


def test_a_date_typed_in_the_spare_row_books_it_without_the_tick(world, pilot, client_for):
    client_for("lobby_supervisor").submit(
        NEW, row() | {"runs-2-day": "20.06.2026", "runs-2-start": "PLA", "runs-2-end": "PLB"}
    )
    assert [(one.day.day, one.path.end) for one in booked(world)] == [(15, "PLC"), (20, "PLB")]
