import logging
import re
import sqlite3

import pytest
from sqlalchemy import event

from crewtrack.web.guard import public
from tests.support.filled import tamper
from tests.support.world import PASSWORD


def break_database(installation):
    def refuse(*_arguments):
        raise sqlite3.OperationalError("disk I/O error")

    event.listen(installation.engine, "do_execute", refuse)


def test_healthz_is_open_and_follows_the_database(app, installation):
    client = app.test_client()
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json) == (200, {"status": "ok"})
    tamper(installation, "UPDATE alembic_version SET version_num = '9999'")
    assert client.get("/healthz").status_code == 503


@pytest.mark.databases("sqlite")
def test_database_out_of_reach_still_gets_a_page_that_says_what_to_do(client_for, api_for, installation):
    client, api = client_for("auditor"), api_for("admin")
    break_database(installation)
    page = client.get("/audit")
    assert page.status_code == 503
    assert "Try again in a minute" in page.text
    assert client.get("/healthz").status_code == 503
    assert "Try again in a minute" in api.get("/api/v1/crew/LAB1001/status").json["message"]


def test_fault_gives_a_reference_to_a_trace_that_quotes_no_input(app, client_for, caplog):
    client = client_for("auditor")
    app.testing = False
    typed = "made-up" + "-secret"
    app.view_functions["audit.index"] = public(lambda: int(typed))
    page = client.get("/audit")
    assert page.status_code == 500
    reference = re.search(r"reference ([0-9a-f]{6})", page.text)[1]
    assert f"Fault {reference} in GET /audit" in caplog.text
    assert "ValueError" in caplog.text
    assert typed not in caplog.text + page.text
    assert "ValueError" not in page.text


def test_log_names_user_and_route_but_nothing_sent(client_for, api_for, caplog):
    caplog.set_level(logging.INFO, "crewtrack")
    client, api = client_for("auditor"), api_for("admin")
    client.get("/crew/hush/audit?q=hush")
    client.get("/hush")
    client.sign_in("hush", "hush-hush")
    api.get("/api/v1/crew/hush/status")
    assert "auditor GET /crew/<crew_id>/audit 404" in caplog.text
    for secret in ("hush", PASSWORD, api.environ_base["HTTP_AUTHORIZATION"].split()[1]):
        assert secret not in caplog.text


def test_wrong_address_method_and_stale_form_are_told_in_plain_words(client_for):
    client = client_for("auditor")
    for answer, status, words in (
        (client.get("/nowhere"), 404, "Check its spelling"),
        (client.post("/audit"), 405, "own links and buttons"),
        (client.post("/login", data={"username": "a"}), 400, "Open it again"),
    ):
        assert answer.status_code == status
        assert words in answer.text
        assert "Go to the home page" in answer.text
    assert "GET" in client.post("/audit").allow


def test_way_back_never_leads_to_another_site(client_for):
    client = client_for("auditor")
    assert "Go back" in client.get("/nowhere", headers={"Referer": "http://localhost/audit"}).text
    assert "Go back" not in client.get("/nowhere", headers={"Referer": "http://localhost.test/"}).text


@pytest.mark.databases
def test_nul_in_a_search_is_no_fault(client_for):
    assert client_for("auditor").get("/audit?q=%00").status_code in (200, 422)
