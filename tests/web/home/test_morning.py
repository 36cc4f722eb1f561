"""The supervisor's morning, and the answer that opens everyone else's page."""

import io
import re
from datetime import timedelta

import openpyxl
import pytest
from pypdf import PdfReader

from crewtrack.rules.bookings import Booking
from crewtrack.rules.day_work import Heading
from crewtrack.rules.doubts import Ruling
from crewtrack.services.desk import bookings
from crewtrack.services.registers.day_work import day_work
from crewtrack.services.registers.register import give_notice
from tests.support.browser import sign_in
from tests.support.lobby import ago
from tests.support.world import TODAY

HOME = "/lobbies/LAB/"


@pytest.fixture
def staff(lobby):
    """One for each heading. The pilot's medical is overdue; the assistant has lapsed and is booked."""
    world = lobby.world
    for number, name in enumerate(("Lapsing", "Partial", "Away", "Fine"), 1003):
        world.hire(f"LAB{number}", "TM" if name == "Fine" else "LPG", sections=["PLAIN", "HILL"], name=name)
    trips = {1001: (9,), 1002: (120,), 1003: (85, 9), 1004: (9, 120), 1005: (9, 120), 1006: (9, 20)}
    for number, days in trips.items():
        for section, back in zip(("PLAIN", "HILL"), days, strict=False):
            world.opening(f"LAB{number}", section, str(ago(back)))
    lobby.given("tests", f"LAB1001,PME,{ago(1)}")
    lobby.given("absences", f"LAB1005,{ago(3)},{ago(-5)},leave", f"LAB1005,{ago(-6)},{ago(-9)},training")
    runs = [Booking(TODAY, "PLAIN", world.path(*ends)) for ends in (("PLA", "PLC"), ("PLC", "PLA"))]
    bookings.book(lobby.ctx, [bookings.Wanted(world.person("LAB1002"), run) for run in runs])
    return lobby


def text_of(answer):
    return " ".join(re.sub(r"<[^>]*>", " ", answer.text).split())


def test_each_person_is_under_one_heading(staff):
    work = day_work(staff.ctx, staff.world.lobby(), TODAY)
    assert {
        heading: [person.member.name for person in people] for heading, people in work.items() if people
    } == {
        Heading.BARRED: ["Pilot", "Assistant"],
        Heading.LAPSING: ["Lapsing"],
        Heading.TO_BOOK: ["Partial"],
        Heading.AWAY: ["Away"],
    }


def test_home_says_why_and_offers_no_booking_to_the_booked_or_the_absent(staff, client_for):
    page = text_of(client_for("lobby_supervisor").get(HOME))
    for words in (
        "PME overdue",
        "Booked 15.06",
        "Leave to 24.06",
        "Lapses 22.06",
        "No recent runs are in",
    ):
        assert words in page
    assert re.findall(r"Book (Pilot|Assistant|Lapsing|Partial|Away)", page) == ["Lapsing", "Partial"]


def test_everyone_who_cannot_work_is_shown_and_only_they(staff, client_for):
    world = staff.world
    for number in range(1010, 1016):
        world.hire(f"LAB{number}", sections=["PLAIN"], name="Unlearnt")
    staff.given("absences", f"LAB1010,{ago(1)},{ago(-1)},leave")
    # Partial has learnt HILL again and owes only its declaration, so may still work PLAIN.
    for days in range(10, 7, -1):
        world.run("LAB1004", "HLA", "HLD", f"{ago(days)}T06:00", "learning")
        world.run("LAB1004", "HLD", "HLA", f"{ago(days)}T14:00", "learning")
    assert set(world.states("LAB1004", "HILL")) == {"declaration_due"}
    client = client_for("lobby_supervisor")
    cannot_work = client.get(HOME).text.split('aria-label="Cannot work"')[1].split("</table>")[0]
    shown = re.findall(r"<small>(LAB\d+)", cannot_work)
    assert sorted(shown) == ["LAB1001", "LAB1002", *(f"LAB{number}" for number in range(1010, 1016))]
    assert "Cannot work: 8" in client.get("/lobbies/LAB/due-list").text
    assert '/work/barred">8<' in client.get("/overview").text


def test_a_section_that_only_a_test_closes_is_marked_and_the_others_stay_open(staff, client_for):
    staff.given("changes", f"{ago(2)},automatic,HLA,HLB")
    staff.given("tests", f"LAB1006,ASIG,{ago(1)}")
    page = text_of(client_for("auditor").get("/lobbies/LAB/work/to-book?q=LAB1006"))
    assert "Fine LAB1006 · TM Needs ASIG ASIG overdue" in page


def test_someone_on_leave_whose_road_is_about_to_lapse_is_under_about_to_lapse(staff):
    staff.given("absences", f"LAB1003,{ago(1)},{ago(-2)},leave")
    work = day_work(staff.ctx, staff.world.lobby(), TODAY)
    assert [person.member.name for person in work[Heading.LAPSING]] == ["Lapsing"]


def test_every_figure_agrees_with_the_list_behind_it(staff, client_for):
    client = client_for("lobby_supervisor")
    pages = client.get(HOME).text + client.get("/overview").text
    figures = re.findall(r'href="(/lobbies/LAB/(?:work/[\w-]+|owed|expiring))">(?:<strong>)?(\d+)', pages)
    assert figures.count(("/lobbies/LAB/work/barred", "2")) == 2
    assert len(figures) == 9
    for address, figure in figures:
        assert client.get(address).text.count('<th scope="row">') == int(figure), address


def test_the_staff_list_calls_nobody_current_who_is_barred(staff, client_for):
    page = text_of(client_for("auditor").get("/lobbies/LAB/staff?q=pilot+1001"))
    assert ("Test overdue" in page, "All current" in page) == (True, False)


def test_cover_keeps_to_the_grades_that_can_do_the_duty(staff, client_for):
    client, run = client_for("lobby_supervisor"), "/lobbies/LAB/check?start=PLA&end=PLC"
    assert "grade=LPG" in client.get(f"{run}&crew=LAB1001").text
    offered = {
        grade: re.findall(r"Details (\w+)", text_of(client.get(f"{run}&grade={grade}")))
        for grade in ("LPG", "TM")
    }
    assert offered == {"LPG": ["Lapsing", "Partial"], "TM": ["Fine"]}


def test_the_printed_due_list_opens_with_the_overdue_medical_and_has_bookings_and_leave(staff, client_for):
    [page] = PdfReader(io.BytesIO(client_for("auditor").get("/lobbies/LAB/due-list.pdf").data)).pages
    text = " ".join(page.extract_text().split())
    for words in (
        "Cannot work: 2",
        "1 Pilot",
        "PME overdue",
        "Booked 15.06",
        "Leave to 24.06",
        "No runs are in",
    ):
        assert words in text


def test_the_divisions_file_has_each_lobbys_bars_import_and_trend(staff, client_for):
    staff.given("trips", f"LAB1004,HLA,HLD,{ago(20)},,working")
    file = client_for("branch_officer").get("/overview.xlsx").data
    _title, headings, row = openpyxl.load_workbook(io.BytesIO(file)).active.values
    said = dict(zip(headings, row, strict=True))
    wanted = ("Cannot work", "This month's list", "Breaches 05.2026", "Breaches 06.2026")
    assert [said[key] for key in wanted] == [2, "Not issued", 1, 0]
    assert said["Last import"].date() == TODAY


def test_the_auditor_is_told_of_a_breach_though_the_road_was_learnt_by_evening(staff, client_for):
    day = ago(2)
    runs = (("PLA,PLC", "01", "working"), ("PLC,PLA", "06", "learning"), ("PLA,PLC", "12", "learning"))
    staff.given("trips", *(f"LAB1002,{ends},{day} {at}:00,{day} {at}:50,{duty}" for ends, at, duty in runs))
    client = client_for("auditor")
    file = PdfReader(io.BytesIO(client.get(f"/crew/LAB1002/inquiry.pdf?on={day}").data))
    for text in (
        text_of(client.get(f"/crew/LAB1002?on={day}")),
        " ".join(file.pages[0].extract_text().split()),
    ):
        assert "Not competent for 1 run worked that day" in text
        assert "At the end of the day: May work PLAIN" in text


def test_a_notice_can_be_withdrawn_and_given_again(staff, client_for):
    number = give_notice(staff.ctx, staff.world.person("LAB1003"), "PLAIN").id
    client = client_for("lobby_supervisor")
    assert "Give notice" not in client.get("/lobbies/LAB/outlook").text
    assert (
        "Give notice"
        in client.submit(f"/crew/LAB1003/notices/{number}/withdraw", {"reason": "Wrong person"}).text
    )


def test_staff_see_one_headline_on_a_phone_and_a_reported_run_earns_nothing_until_confirmed(staff, page):
    page.set_viewport_size({"width": 360, "height": 640})
    sign_in(page, staff.world.user("staff", crew_id="LAB1003").name)
    assert page.inner_text(".headline") == "You may work both sections. Next lapse: 22.06.2026."
    page.get_by_role("link", name="Report a missing run").click()
    for name, value in (("start", "PLA"), ("end", "PLC"), ("day", "10.6")):
        page.fill(f"[name={name}]", value)
    page.get_by_role("button", name="Save").click()
    page.get_by_text("waiting for the supervisor").wait_for()
    assert page.inner_text(".headline").endswith("22.06.2026.")
    beyond = page.locator("html, .scroll").evaluate_all(
        "all => all.map(one => one.scrollWidth - one.clientWidth)"
    )
    assert set(beyond) == {0}
    staff.settle(Ruling.WAS_MADE)
    page.reload()
    assert page.inner_text(".headline").endswith("06.09.2026.")


def test_the_morning(staff, page, clock):
    world = staff.world
    world.hire("LAB1007", sections=["PLAIN"], name="Returning")
    world.opening("LAB1007", "PLAIN", str(ago(120)))
    clock.shift(timedelta(days=1))
    sign_in(page, world.user("lobby_supervisor").name)

    def press(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.click()

    def enter_slip():
        for outcome in page.get_by_label("What happened").all():
            outcome.select_option("made")
        press("Save the slip")

    assert page.get_by_role("link", name="Book Lapsing").bounding_box()["y"] < 740
    press("Enter the slip Assistant", "link")
    enter_slip()
    for name in ("Lapsing", "Partial", "Returning"):
        page.goto(HOME)
        press(f"Book {name}", "link")
        page.get_by_label("Starting on").fill("16.6")
        press("Propose again")
        press("Confirm the booking")
    page.goto("/lobbies/LAB/bookings")
    press("Enter the slip Returning", "link")
    enter_slip()
    for box in page.locator("main form.stack [type=checkbox]").all():
        box.check()
    with page.expect_navigation():
        page.locator("main form.stack [type=submit]").click()
    work = day_work(staff.ctx, world.lobby(), ago(-1))
    assert {
        heading: [person.member.name for person in people] for heading, people in work.items() if people
    } == {
        Heading.BARRED: ["Pilot"],
        Heading.LAPSING: ["Lapsing"],
        Heading.BOOKED: ["Partial"],
        Heading.AWAY: ["Away"],
    }
