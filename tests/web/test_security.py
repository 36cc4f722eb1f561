import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask

from crewtrack.errors import Invalid, Unavailable
from crewtrack.web import create_app, security
from tests.support.pages import Client, new_app


def key_of(installation):
    app = Flask(__name__)
    security.init_app(app, installation)
    return app.secret_key


def test_processes_that_start_together_share_one_key_that_only_its_owner_reads(installation):
    with ThreadPoolExecutor(8) as pool:
        [key] = set(pool.map(key_of, [installation] * 8))
    file = installation.home / "secret.key"
    assert file.read_bytes() == key
    assert os.name == "nt" or file.stat().st_mode & 0o777 == 0o600
    assert list(installation.home.glob("tmp*")) == []


def test_emptied_key_file_is_refused_rather_than_used(installation):
    (installation.home / "secret.key").write_text("")
    with pytest.raises(Unavailable, match="damaged"):
        key_of(installation)


@pytest.mark.parametrize("name", ["CREWTRACK_IDLE_MINUTES", "CREWTRACK_TLS_PROXIES"])
def test_mistyped_setting_is_named(installation, monkeypatch, name):
    monkeypatch.setenv(name, "yes")
    with pytest.raises(Invalid, match=name):
        key_of(installation)


def test_pages_allow_no_inline_code_framing_or_caching_and_scripts_cannot_read_the_cookie(app, world):
    world.user("auditor")
    headers = app.test_client().get("/login").headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert headers["Cache-Control"] == "no-store"
    assert set(headers["Set-Cookie"].split("; ")[1:]) == {"HttpOnly", "Path=/", "SameSite=Lax"}


def test_form_without_its_csrf_token_does_nothing(client_for):
    client = client_for("auditor")
    assert client.post("/logout").status_code == 400
    assert client.get("/account").status_code == 200


def test_view_that_names_no_permission_is_refused_even_to_an_admin(world):
    app = new_app(world.installation)
    app.add_url_rule("/forgotten", view_func=lambda: "secret")
    client = app.test_client()
    assert "All lobbies" in client.sign_in(world.user("admin").name).text
    assert client.get("/forgotten").status_code == 403


def test_tls_proxy_makes_the_cookie_secure_and_closes_the_first_admin_page(installation, monkeypatch):
    monkeypatch.setenv("CREWTRACK_TLS_PROXIES", "1")
    answer = create_app(installation).test_client().get("/setup", headers={"X-Forwarded-Proto": "https"})
    assert "Secure" in answer.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in answer.headers
    assert 'type="password"' not in answer.text


@pytest.mark.parametrize(("proxies", "status"), [("0", 429), ("1", 200)])
def test_forwarded_address_is_believed_only_behind_a_proxy(world, monkeypatch, proxies, status):
    monkeypatch.setenv("CREWTRACK_TLS_PROXIES", proxies)
    world.user("auditor")
    client = Client(create_app(world.installation))
    client.environ_base["HTTP_X_FORWARDED_FOR"] = "192.0.2.1"
    for _ in range(5):
        client.sign_in("auditor", "guess")
    client.environ_base["HTTP_X_FORWARDED_FOR"] = "192.0.2.2"
    assert client.sign_in("auditor").status_code == status
