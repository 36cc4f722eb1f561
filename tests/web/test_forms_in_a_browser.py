"""Back, a change of language, an ended sign-in, and dates."""

from datetime import timedelta

import pytest

from crewtrack.store.models.road import RunRow
from tests.support.browser import served, sign_in
from tests.support.world import PASSWORD
from tests.web.access_table import FORMS

NEW_RUN = "/crew/LAB1001/runs/new"
FILL = """([target, values]) => {
  const path = address => decodeURIComponent(new URL(address, location).pathname);
  const form = [...document.forms].find(one => one.method == "post" && path(one.action) == path(target));
  for (const [name, value] of Object.entries(values)) {
    const inputs = [...form.elements].filter(one => one.name == name);
    const hidden = { type: "hidden", name, value };
    if (!inputs.length) form.append(Object.assign(document.createElement("input"), hidden));
    for (const input of inputs) {
      if (["checkbox", "radio"].includes(input.type)) input.checked = [value].flat().includes(input.value);
      else if (input.tagName != "BUTTON") input.value = value;
    }
  }
  form.requestSubmit([...form.elements].find(one => one.type == "submit" && values[one.name] === one.value));
}"""


def send(page, target, values):
    with page.expect_navigation():
        page.evaluate(FILL, [target, values])


def test_back_and_save_records_nothing_new_on_any_form(site, browser, blank_pdfs):
    tried = 0
    with served(site.app, styled=False) as address, browser.new_context(base_url=address) as context:
        page = context.new_page()
        for visit in FORMS:
            form, target = site.form(visit).fields, site.address(visit.address)
            if "once" not in form or not visit.saves or bytes in map(type, visit.values.values()):
                continue
            context.add_cookies([{"name": "crewtrack", "value": site.cookies[visit.who[0]], "url": address}])
            page.goto(site.address(visit.form_at or visit.address))
            send(page, target, visit.values)
            if "previewed" in form:
                send(page, target, {})
            assert site.has_changed(), visit
            head = site.audit_head()
            page.go_back()
            assert page.locator("main h1").count() == 1, visit
            if page.locator("main [name=once]").count() and target.partition("?")[0] in page.url:
                send(page, target, {})
            assert site.audit_head() == head, visit
            site.put_back()
            tried += 1
    assert tried > 40


@pytest.fixture
def typed(lobby, page):
    """The form for a run, filled in."""
    sign_in(page, lobby.world.user("lobby_supervisor").name)
    page.goto(NEW_RUN)
    for name, value in (("start", "PLA"), ("end", "PLC"), ("day", "10.06")):
        page.fill(f"[name={name}]", value)
    return page


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def test_back_after_a_refusal_gives_no_browser_error_and_a_changed_form_is_queried(lobby, typed):
    typed.fill("[name=end]", "NOWHERE")
    press(typed, "Save")
    typed.fill("[name=end]", "PLC")
    press(typed, "Save")
    typed.go_back()
    assert typed.input_value("[name=day]") == "10.06"
    typed.fill("[name=day]", "11.06")
    press(typed, "Save")
    assert "saved once already" in typed.inner_text("main")
    lobby.ctx.start_afresh()
    assert lobby.ctx.db.query(RunRow).count() == 1


def test_what_was_typed_survives_a_change_of_language(typed):
    press(typed, "हिन्दी")
    assert (typed.get_attribute("html", "lang"), typed.input_value("[name=day]")) == ("hi", "10.06")


@pytest.mark.parametrize(("user", "kept"), [("lobby_supervisor", "PLC"), ("colleague", "")])
def test_what_was_typed_survives_an_ended_sign_in_for_the_same_user_only(lobby, typed, clock, user, kept):
    lobby.world.user("lobby_supervisor", name="colleague")
    clock.shift(timedelta(hours=1))
    press(typed, "Save")
    typed.fill("[name=username]", user)
    typed.fill("[name=password]", PASSWORD)
    press(typed, "Sign in")
    assert typed.input_value("[name=end]") == kept


def test_the_picker_writes_the_date_day_first(typed):
    typed.locator("[name=day] + [type=date]").fill("2026-06-03")
    assert typed.input_value("[name=day]") == "03.06.2026"


def test_as_on_carries_from_page_to_page_and_a_bad_date_stands_beside_its_field(lobby, client_for):
    client = client_for("lobby_supervisor")
    page = client.get("/lobbies/LAB/staff?on=21.12").text
    for link in ("/lobbies/LAB/register", "/crew/LAB1001", "/lobbies/LAB/check"):
        assert f'href="{link}?on=21.12.2025"' in page
    assert "You are looking at 21.12.2025, not today." in page
    refused = client.get("/lobbies/LAB/staff?on=31.02")
    assert (refused.status_code, "Assistant" in refused.text) == (422, True)
    assert 'aria-invalid="true"><small class="error">&#39;31.02&#39; is not a date' in refused.text
    assert client.get("/lobbies/LAB/due-list.csv?on=31.02").mimetype == "text/html"
