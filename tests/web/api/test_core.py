import json
import re

import pytest

STATUS = "/api/v1/crew/LAB1001/status"
TRIPS = "/api/v1/trips"
TRIP = {"crew_id": "LAB1001", "from": "PLA", "to": "PLC", "departure": "2026-06-10T08:00", "duty": "working"}


@pytest.fixture
def api(api_for, world):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    return api_for("lobby_supervisor")


def last_run(api):
    return next(row["last_run"] for row in api.get(STATUS).json if row["section"] == "PLAIN")


def test_status_is_what_the_command_prints(api, command):
    printed = command("status", "--crew", "LAB1001", "--on", "2026-12-31", "--format", "json").stdout
    assert api.get(f"{STATUS}?on=2026-12-31").json == json.loads(printed) != api.get(STATUS).json


def test_list_is_whole_unless_a_page_is_asked_for_and_links_lead_through_it(api, monkeypatch):
    monkeypatch.setattr("crewtrack.web.api.paging.DEFAULT_SIZE", 1)
    whole, rows, address = api.get(STATUS), [], f"{STATUS}?page=1&on="
    while address:
        page = api.get(address)
        [row] = page.json
        rows.append(row)
        assert page.headers["X-Total-Count"] == whole.headers["X-Total-Count"] == str(len(whole.json))
        address = (re.findall('<([^>]+)>; rel="next"', page.headers["Link"]) or [None])[0]
    assert rows == whole.json
    assert len(rows) > 1
    assert api.get(f"{STATUS}?page=99&page_size=2").json == []


def test_trips_are_safe_to_repeat(api):
    assert api.post(TRIPS, json=[TRIP]).json == {
        "contradicting": 0,
        "held_back": 0,
        "held_back_rows": [],
        "new": 1,
        "known": 0,
        "updated": 0,
        "ignored": 0,
        "breaches": 0,
    }
    assert api.post(TRIPS, json=[TRIP]).json == {
        "contradicting": 0,
        "held_back": 0,
        "held_back_rows": [],
        "new": 0,
        "known": 1,
        "updated": 0,
        "ignored": 0,
        "breaches": 0,
    }
    assert last_run(api) == "2026-06-10"


def test_one_bad_trip_is_named_and_none_is_saved(api):
    answer = api.post(TRIPS, json=[TRIP, TRIP | {"from": "PLX", "departure": "2026-06-11T08:00"}])
    assert answer.status_code == 422
    assert re.search("Row 2.*PLX", answer.json["message"])
    assert last_run(api) == "2026-06-01"


@pytest.mark.parametrize(
    ("method", "address", "sent", "status", "told"),
    [
        ("GET", f"{STATUS}?on=31.02.2026", {}, 422, "31.02.2026"),
        ("GET", f"{STATUS}?page=0&page_size=x", {}, 422, "page_size: Not a valid integer"),
        ("GET", "/api/v1/crew/NOBODY/status", {}, 404, "NOBODY"),
        ("GET", "/api/v1/nothing", {}, 404, "nothing at this address"),
        ("DELETE", STATUS, {}, 405, "cannot be used"),
        ("POST", TRIPS, {}, 422, "a list of objects"),
        ("POST", TRIPS, {"json": TRIP}, 422, "a list of objects"),
        ("POST", TRIPS, {"json": [1]}, 422, "a list of objects"),
        ("POST", TRIPS, {"json": [TRIP | {"train": "\ud800"}]}, 400, "not valid JSON"),
        ("POST", TRIPS, {"data": "[{", "content_type": "application/json"}, 400, "not valid JSON"),
        ("POST", TRIPS, {"data": "[" * 99_999, "content_type": "application/json"}, 400, "not valid JSON"),
        ("POST", TRIPS, {"data": TRIP}, 415, "Content-Type"),
    ],
    ids=lambda value: "" if isinstance(value, dict) else None,
)
def test_every_refusal_has_the_one_shape(api, method, address, sent, status, told):
    answer = api.open(address, method=method, **sent)
    assert answer.status_code == status
    assert told in answer.json["message"]
    assert answer.json.keys() <= {"message", "field", "errors"}


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer made-up", "Bearer a=b", "Basic YTpi"])
def test_without_a_live_token_even_a_signed_in_browser_gets_401(client_for, header):
    answer = client_for("lobby_supervisor").post(TRIPS, json=[], headers={"Authorization": header})
    assert (answer.status_code, answer.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert "token" in answer.json["message"]


def test_token_opens_no_page(api):
    assert api.get("/account").location.startswith("/login")


def test_openapi_document_has_every_route_with_its_refusals_and_the_bearer_scheme(app):
    document = app.test_client().get("/api/v1/openapi.json").json
    served = {
        (re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule), method.lower())
        for rule in app.url_map.iter_rules()
        if rule.rule.startswith("/api/") and not rule.rule.endswith("openapi.json")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    for path, method in served:
        assert {"401", "403", "default"} < document["paths"][path][method]["responses"].keys()
    assert (TRIPS, "post") in served
    assert document["security"] == [{"token": []}]
    assert document["components"]["securitySchemes"]["token"]["scheme"] == "bearer"
    for kind, name in re.findall(r'"#/components/(\w+)/(\w+)"', json.dumps(document)):
        assert name in document["components"][kind]


def test_a_body_too_large_for_the_most_runs_is_refused_unread(api):
    answer = api.post(TRIPS, json=[TRIP | {"train": "1" * 7_000_000}])
    assert answer.status_code == 413
    assert "too large" in answer.json["message"]
