"""Every page in Chromium: WCAG 2.1 AA by axe-core, a phone's width, the keyboard, and no other host."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tests.support.browser import served
from tests.web.access_table import PAGES

DESK, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 740}

# The header and the menu take half of axe's time, so each form of them is checked only once.
VIOLATIONS = """async () => {
  const frame = [...document.querySelectorAll(":is(body, body :has(main)) > :not(main, :has(main))")];
  const parts = frame.flatMap(part => [part, ...part.querySelectorAll("*")]);
  const form = JSON.stringify([
    innerWidth,
    frame.map(part => part.textContent),
    parts.map(part => [part.tagName, part.className, part.getAttributeNames().filter(isNotTheMark)]),
    parts.some(part => part.ariaCurrent),
  ]);
  function isNotTheMark(name) { return name != "aria-current"; }
  const exclude = sessionStorage.getItem(form) ? frame : [];
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
  const found = await axe.run({exclude}, {runOnly: tags, resultTypes: ["violations"], preload: false});
  if (!found.violations.length) sessionStorage.setItem(form, "sound");
  return found.violations.flatMap(rule => rule.nodes.map(node => `${rule.id}: ${node.html}`));
}"""
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


class Tab:
    """Keeps what the browser asked for and complained of."""

    def __init__(self, context, address):
        self.page, self.address, self.asked, self.complaints = context.new_page(), address, [], []
        self.page.add_init_script(AXE_SCRIPT)
        self.page.on("request", lambda request: self.asked.append(request.url))
        self.page.on("console", lambda line: line.type == "error" and self.complaints.append(line.text))

    def open(self, site, user, address, size=DESK):
        self.asked.clear()
        self.complaints.clear()
        self.page.context.add_cookies(
            [{"name": "crewtrack", "value": site.cookies[user], "url": self.address}]
        )
        self.page.set_viewport_size(size)
        return self.page.goto(site.address(address))

    def violations(self):
        return self.page.evaluate(VIOLATIONS)


@pytest.fixture(scope="module")
def tab(browser, furnished_site):
    with served(furnished_site.app) as address, browser.new_context(base_url=address) as context:
        yield Tab(context, address)


@pytest.mark.parametrize("visit", PAGES, ids=str)
def test_a_page_is_accessible_fits_a_phone_and_needs_no_other_host(site, tab, visit):
    assert tab.open(site, visit.who[0], visit.address).ok
    assert tab.violations() == []
    assert tab.page.evaluate(OVERHANG) == 0
    tab.page.set_viewport_size(PHONE)
    assert tab.page.evaluate(OVERHANG) == 0
    assert [url for url in tab.asked if not url.startswith((f"{tab.address}/", "data:"))] == []
    assert tab.complaints == []  # anything that the content security policy stopped would be here


def test_axe_does_find_a_violation(site, tab):
    tab.open(site, "stranger", "/login")
    tab.page.evaluate("document.querySelector('label[for=username]').remove()")
    assert [found.partition(":")[0] for found in tab.violations()] == ["label"]


@pytest.mark.parametrize(
    ("spoil", "rule"),
    [
        ("document.querySelector('header').append(document.createElement('button'))", "button-name"),
        ("document.documentElement.removeAttribute('lang')", "html-has-lang"),
    ],
)
def test_axe_still_looks_outside_the_content_of_a_page_that_it_has_seen(site, tab, spoil, rule):
    tab.open(site, "stranger", "/login")
    assert tab.violations() == []
    tab.page.evaluate(spoil)
    assert [found.partition(":")[0] for found in tab.violations()] == [rule]


@pytest.mark.parametrize("address", ["/nowhere", "/users"])
def test_an_error_page_is_accessible(site, tab, address):
    assert not tab.open(site, "auditor", address).ok
    assert tab.violations() == []


def test_the_phones_menu_and_a_forms_errors_are_accessible(site, tab):
    tab.open(site, "lobby_supervisor", "/crew/{driver}/runs/new", PHONE)
    tab.page.click("main button[type=submit]")
    tab.page.wait_for_selector("[role=alert]")
    tab.page.click(".phone-menu summary")
    assert tab.violations() == []


def test_an_absence_is_recorded_by_keyboard_alone(site, tab):
    tab.open(site, "lobby_supervisor", "/lobbies/{lobby}/absences")
    keyboard = tab.page.keyboard

    def tab_to(selector):
        for _press in range(12):
            keyboard.press("Tab")
            if tab.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"{selector} was not reached")

    def skip_to_the_content():
        tab_to("a.skip")
        keyboard.press("Enter")

    skip_to_the_content()
    tab_to("a[href$='/absences/new']")
    with tab.page.expect_navigation():
        keyboard.press("Enter")
    skip_to_the_content()
    tab_to("[name=crew_id]")
    keyboard.type(site.names["newcomer"])
    with tab.page.expect_navigation():
        keyboard.press("Enter")
    assert tab.page.inner_text("[role=status]") == "The absence is recorded."
