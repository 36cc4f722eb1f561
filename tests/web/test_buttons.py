"""Every button on every page belongs to a form, so none does nothing when it is pressed."""

from html.parser import HTMLParser

import pytest

from tests.web.access_table import FORMS, PAGES


class Buttons(HTMLParser):
    """Finds each button's form as a browser does: the one that it names, or else the one around it."""

    def __init__(self, page):
        super().__init__()
        self._form_ids = set()
        self._is_in_a_form = False
        self._buttons = []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        # A browser ignores the start of a form inside another, and ends the outer one at its end.
        if tag == "form" and not self._is_in_a_form:
            self._is_in_a_form = True
            self._form_ids.add(given.get("id"))
        elif tag == "button" or (tag == "input" and given.get("type") in ("submit", "image")):
            self._buttons.append((self.get_starttag_text(), given.get("form"), self._is_in_a_form))

    def handle_endtag(self, tag):
        if tag == "form":
            self._is_in_a_form = False

    @property
    def without_a_form(self):
        return [
            button
            for button, named, is_inside in self._buttons
            if not (named in self._form_ids if named else is_inside)
        ]


@pytest.mark.parametrize(
    ("page", "count"),
    [
        ("<form><button>a</button></form>", 0),
        ('<button form="f">a</button><form id="f"></form>', 0),
        ("<form></form><button>a</button>", 1),
        ('<form><input type="submit" form="gone"></form>', 1),
        ("<form><form></form><button>a</button></form>", 1),
    ],
)
def test_a_button_without_a_form_is_noticed(page, count):
    assert len(Buttons(page).without_a_form) == count


@pytest.mark.parametrize("visit", PAGES, ids=str)
def test_every_button_on_a_page_has_its_form(site, visit):
    answer = site.request(visit.who[0], "GET", site.address(visit.address), follow_redirects=True)
    assert Buttons(answer.text).without_a_form == []


@pytest.mark.parametrize("visit", FORMS, ids=str)
def test_every_button_on_the_page_after_a_form_has_its_form(site, blank_pdfs, visit):
    """A preview is reached only by sending a form."""
    address = site.address(visit.address)
    answer = site.request(visit.who[0], "POST", address, site.filled_in(visit), follow_redirects=True)
    assert answer.status_code < 400
    if answer.mimetype == "text/html":
        assert Buttons(answer.text).without_a_form == []
