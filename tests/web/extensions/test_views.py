from tests.support.browser import sign_in
from tests.support.world import PASSWORD


def test_a_station_masters_extension_passes_through_all_four_people(office, world, page):
    office.paper(number="ZT/23/7")
    for role in ("lobby_supervisor", "traffic_inspector", "signal_supervisor", "safety_officer"):
        world.user(role)

    def sign(button):
        page.get_by_label("Your password").fill(PASSWORD)
        page.get_by_role("button", name=button, exact=True).click()

    sign_in(page, "lobby_supervisor")
    page.get_by_role("navigation").get_by_role("link", name="Certificates").click()
    page.get_by_role("link", name="ZT/23/7").click()
    page.get_by_role("link", name="Ask for an extension").click()
    page.get_by_label("Exceptional reason").fill("The June course is full")
    sign("Sign and send")

    for examiner in ("traffic_inspector", "signal_supervisor"):
        sign_in(page, examiner)
        page.get_by_role("link", name="Read and sign").click()
        page.get_by_label("I recommend").check()
        page.get_by_label("Remark").fill("Knows the work")
        sign("Sign")

    sign_in(page, "safety_officer")
    page.get_by_role("link", name="Read and sign").click()
    assert page.get_by_label("Extend until").input_value() == "30.06.2027"
    assert "12 months in all beyond the first expiry on 30.06.2026" in page.inner_text("main")
    assert office.bars("2026-07-01") == ["certificate_expired"]
    sign("Countersign")
    page.get_by_text("The certificate is extended.").wait_for()
    assert page.locator(".chain li").count() == 4
    assert office.bars("2027-06-30") == []


def test_a_wrong_password_signs_nothing_and_keeps_what_was_typed(office, client_for):
    request = office.request(office.paper())
    address = f"/extensions/{request}"
    typed = {"finding": "unsatisfactory", "examined_on": "15.06.2026", "remark": "Weak", "password": "wrong"}
    page = client_for("traffic_inspector").submit(f"{address}/endorse", typed, form_at=address)
    assert page.status_code == 422
    assert "Weak" in page.text
    assert office.extension(request).state == "requested"


def test_the_second_countersigner_is_told_that_the_request_has_ended(office, client_for):
    request = office.recommended(office.paper())
    late, address = client_for("safety_officer"), f"/extensions/{request}"
    form = late.hidden_fields(address) | {"valid_until": "30.06.2027", "password": PASSWORD}
    office.countersign(request, "2026-09-30")
    assert "already ended" in late.post(f"{address}/countersign", data=form).text


def test_a_refusal_shows_its_reason_and_an_earlier_finding_shows_on_the_next_request(office, client_for):
    held = office.paper()
    office.endorse(office.request(held), "traffic_inspector", False, "Weak on shunting")
    safety, request = client_for("safety_officer"), office.request(held)
    assert "Weak on shunting" in safety.get("/extensions").text
    page = safety.submit(
        f"/extensions/{request}/refuse", {"reason": "Send for the course", "password": PASSWORD}
    )
    assert "Send for the course" in page.text
    assert "Weak on shunting" in page.text
    assert office.extension(request).state == "refused"
