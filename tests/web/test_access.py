"""Every route, as every role and as a stranger, against access_table.py."""

import pytest

from tests.support.access import ANYONE
from tests.web.access_table import FORMS, TABLE


def is_refusal(answer):
    """Someone else's job or token is "not found", so as not to tell that it exists."""
    return answer.status_code in (401, 403, 404) or (answer.location or "").startswith("/login")


def test_table_has_every_route(site):
    routes = site.app.url_map
    served = {
        (rule.endpoint, method)
        for rule in routes.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    listed = {
        (routes.bind("").match(site.address(visit.address).partition("?")[0], visit.method)[0], visit.method)
        for visit in TABLE
    }
    assert served - listed == set()


@pytest.mark.parametrize("user", [user for user in ANYONE if user not in ("admin", "stranger")])
def test_a_refusal_is_a_page_that_says_why(site, user):
    answer = site.request(user, "GET", "/users")
    assert answer.status_code == 403
    assert "<main" in answer.text


@pytest.fixture
def blank_refusals(monkeypatch):
    """Most answers below are refusals, and drawing that same page thousands of times shows nothing more."""
    monkeypatch.setattr("crewtrack.web.failures.render_template", lambda _name, **values: values["message"])


@pytest.mark.parametrize("visit", TABLE, ids=str)
def test_those_in_the_table_are_let_in_and_nobody_else(site, blank_pdfs, blank_refusals, visit):
    address, values = site.address(visit.address), site.filled_in(visit) if visit.who else visit.values
    let_in = set()
    for user in ANYONE:
        answer = site.request(user, visit.method, address, values)
        signed_out = visit.address == "/logout" and user != "stranger"
        if signed_out or not is_refusal(answer):
            let_in.add(user)
        if user in visit.who[:1]:
            assert answer.status_code < 400, site.complaint(answer)
            assert site.has_changed() is (visit.method == "POST" and visit.saves)
            is_elsewhere = "{ecor}" in visit.address  # someone of another lobby
            assert site.has_dropped_kept_answers() is (site.has_changed() and not is_elsewhere)
        if visit.method == "GET" or user not in visit.who:
            assert not site.has_changed(), user
        else:
            site.put_back()
    assert let_in == set(visit.who)


def test_no_form_is_taken_without_its_csrf_token(site):
    for visit in FORMS:
        answer = site.request(visit.who[0], "POST", site.address(visit.address), visit.values, csrf=False)
        assert answer.status_code == 400, visit
