import io
import json
import re

from pypdf import PdfReader

from crewtrack.rules.bookings import Booking
from crewtrack.rules.terms import Duty
from crewtrack.services.desk import bookings
from crewtrack.services.staff.transfers import retire, transfer
from crewtrack.store.models.road import RunRow
from tests.support.browser import sign_in
from tests.support.lobby import ago
from tests.support.world import TODAY

NOTED = f"LAB1002,PLA,PLC,{ago(3)},,learning"


def words_of(answer):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(answer.data)).pages).split()
    )


def test_each_kind_of_doubt_is_reached_from_home_and_settled_in_one_click(lobby, page):
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(9)},,working")
    lobby.withdraw(RunRow)
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(9)},,working", NOTED, NOTED)
    for due in (ago(-400), ago(7)):
        lobby.given("tests", f"LAB1001,PME,{due}")
    sign_in(page, lobby.world.user("lobby_supervisor").name)
    page.get_by_role("link", name="3 To check").click()
    page.get_by_role("button", name="The earlier date is right").click()
    page.get_by_role("button", name="Two runs").click()
    page.get_by_label("Reason for restoring").fill("The guard's journal shows it")
    page.get_by_role("button", name="Restore").click()
    page.get_by_text("Nothing waits to be checked.").wait_for()
    assert (lobby.fit("LAB1001"), lobby.owed_up(), len(lobby.breaches())) == (False, [1], 1)


def test_a_doubt_settled_from_an_old_page_changes_nothing(lobby, client_for):
    lobby.given("trips", NOTED, NOTED)
    client, address = client_for("lobby_supervisor"), "/lobbies/LAB/to-check"
    for ruling in ("one_run", "two_runs"):
        answer = client.submit(f"{address}/same_journey/2", {"ruling": ruling}, form_at=address)
    assert ("settled already" in answer.text, lobby.owed_up()) == (True, [2])


def test_staff_on_no_section_are_named_and_never_an_all_clear(lobby, client_for, command):
    lobby.given("crew", "ZZZ1001,Pilot Nowhere,LPG,ZZZ", "ZZZ2001,Master,SM,ZZZ")
    (doubt,) = json.loads(command("doubts", "--lobby", "ZZZ", "--format", "json").stdout)
    assert (doubt["crew_id"], doubt["kind"]) == ("ZZZ1001", "no_section")
    for form in ("table", "csv", "json"):
        assert (
            "ZZZ1001" in command("due-list", "--lobby", "ZZZ", "--month", "2026-06", "--format", form).stdout
        )
    client = client_for("lobby_supervisor", lobbies=["ZZZ"])
    assert "Nobody owes" not in client.get("/lobbies/ZZZ/").text
    assert "Pilot Nowhere" in client.get("/lobbies/ZZZ/due-list").text
    assert "Pilot Nowhere" in words_of(client.get("/lobbies/ZZZ/due-list.pdf"))


def test_lists_say_up_to_when_the_runs_are_in(lobby, client_for):
    lobby.given("trips", NOTED, f"LAB1002,PLC,PLA,{ago(-3)},,spare")
    client = client_for("lobby_supervisor")
    for address in ("", "staff", "due-list", "register", "owed"):
        assert "Runs are in up to 12.06.2026." in client.get(f"/lobbies/LAB/{address}").text
    assert "Runs are in up to 12.06.2026." in words_of(client.get("/lobbies/LAB/due-list.pdf"))


def test_a_booking_is_flagged_wherever_it_is_shown_once_the_person_is_unfit_or_retired(lobby, client_for):
    world, client = lobby.world, client_for("lobby_supervisor")
    lobby.given("register", f"LAB1001,PLAIN,{ago(10)}")
    for crew_id, duty in (("LAB1001", Duty.WORKING), ("LAB1002", Duty.LEARNING)):
        run = Booking(ago(-3), "PLAIN", world.path("PLA", "PLC"), duty=duty)
        bookings.book(lobby.ctx, [bookings.Wanted(world.person(crew_id), run)])
    assert "Cannot be made" not in client.get("/lobbies/LAB/bookings").text
    lobby.given("tests", f"LAB1001,PME,{ago(1)}", f"LAB1002,PME,{ago(1)}")
    retire(lobby.ctx, world.person("LAB1002"), TODAY)
    slips = words_of(client.get("/lobbies/LAB/bookings/slips.pdf?crew=LAB1001+LAB1002"))
    for text in (client.get("/lobbies/LAB/bookings").text, slips):
        assert (text.count("(PME) is overdue"), text.count("No longer in service")) == (2, 1)
    assert client.get("/lobbies/LAB/bookings/calendar").text.count("Cannot be made") == 2
    assert "Cannot be made" in client.get("/crew/LAB1002").text


def test_a_lobby_that_someone_has_left_sees_and_enters_only_its_own_days(lobby, client_for):
    lobby.given(
        "trips", f"LAB1001,PLA,PLC,{ago(9)},,working,OURS", f"LAB1001,PLA,PLC,{ago(2)},,working,THEIRS"
    )
    transfer(lobby.ctx, lobby.world.person("LAB1001"), "FAR", "FAR1001", ago(5))
    client = client_for("lobby_supervisor")
    text = client.get("/crew/LAB1001").text
    assert ("OURS" in text, "THEIRS" in text) == (True, False)
    run = {"duty": "working", "start": "PLC", "end": "PLA"}
    codes = [
        client.submit("/crew/FAR1001/runs/new", run | {"day": str(ago(days))}).status_code for days in (6, 5)
    ]
    assert (codes, len(lobby.breaches())) == ([200, 403], 2)
    assert [client.get(f"/crew/FAR1001/runs/{number}/correct").status_code for number in (1, 2)] == [200, 403]


def test_an_old_lists_questions_are_answered_together_and_one_answer_is_taken_back(lobby, client_for):
    for due in (ago(-400), ago(7)):
        lobby.given("tests", f"LAB1001,PME,{due}", f"LAB1002,PME,{due}")
    client = client_for("lobby_supervisor")
    address = "/lobbies/LAB/to-check"
    text = client.get(address).text
    assert "For all 2: The later date is right" in text
    action, others = re.search(
        r'action="([^"]*/due_date/\d+)">.*?name="others" value="([^"]*)"', text, re.S
    ).groups()
    client.submit(action, {"ruling": "later_date", "others": others}, form_at=address)
    lobby.ctx.start_afresh()
    assert (lobby.fit("LAB1001"), lobby.fit("LAB1002")) == (True, True)
    rest = f"{address}?show=rest"
    client.submit(re.search(r'action="([^"]*/take-back)"', client.get(rest).text)[1], {}, form_at=rest)
    assert (lobby.fit("LAB1001"), lobby.fit("LAB1002")) == (True, False)
