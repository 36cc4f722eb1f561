from datetime import timedelta

import pytest
from sqlalchemy import event

from crewtrack.services.accounts import credentials, users
from crewtrack.services.transactions import bookkeeping, rehearsal
from crewtrack.store import settings
from crewtrack.web import create_app
from tests.support.world import PASSWORD

FIRST_ADMIN = {"username": "Asha", "password": PASSWORD, "again": PASSWORD}
NEW_PASSWORD = {"present": PASSWORD, "password": "three new words", "again": "three new words"}


def is_in(client):
    return client.get("/account").status_code == 200


def copy_of(client, app):
    """Someone who took the cookie, or the same browser reaching another process."""
    copy = app.test_client()
    copy.set_cookie("crewtrack", client.get_cookie("crewtrack").value)
    return copy


@pytest.mark.parametrize(
    ("tick", "roles"), [({"supervises": "y"}, ["admin", "lobby_supervisor"]), ({}, ["admin"])]
)
def test_new_installation_leads_to_the_first_admin_and_then_the_guide(app, world, tick, roles):
    client = app.test_client()
    welcome = client.get("/", follow_redirects=True)
    assert welcome.request.path == "/setup"
    assert "checked" in welcome.text
    guide = client.submit("/setup", FIRST_ADMIN | tick)
    assert (guide.status_code, app.url_map.bind("").match(guide.request.path)[0]) == (200, "imports.guide")
    world.ctx.start_afresh()
    assert [(one.name, one.roles, one.all_lobbies) for one in users.all_users(world.ctx)] == [
        ("asha", roles, True)
    ]
    assert app.test_client().submit("/setup", FIRST_ADMIN | {"username": "late"}).request.path == "/login"


@pytest.mark.parametrize(
    "environ",
    [
        {"REMOTE_ADDR": "192.0.2.7"},
        {"HTTP_X_FORWARDED_FOR": "192.0.2.7"},
        {"HTTP_HOST": "crew.example"},
        {"SERVER_PROTOCOL": "HTTP/1.0"},
    ],
)
def test_first_admin_cannot_be_claimed_from_another_machine(app, environ):
    app.config["WTF_CSRF_ENABLED"] = False
    answer = app.test_client().post("/setup", data=FIRST_ADMIN, environ_overrides=environ)
    assert answer.status_code == 403
    assert "crewtrack user add" in answer.text
    assert app.test_client().get("/login").location == "/setup"


def test_wrong_name_and_wrong_password_read_alike_and_guessing_is_stopped(app, world):
    world.user("auditor")
    client = app.test_client()
    for name in ["nobody"] + ["auditor"] * 5:
        assert "The user name or the password is wrong." in client.sign_in(name, "guess").text
    locked = client.sign_in("auditor")
    assert locked.status_code == 429
    assert "Try again in 15 minutes" in locked.text
    assert not is_in(client)


def test_sign_in_returns_to_the_page_that_was_asked_for(app, world):
    world.user("admin")
    client = app.test_client()
    login = client.get("/users?q=a+b&sort=-name").location
    arrived = client.submit(login, {"username": "admin", "password": PASSWORD})
    assert arrived.request.full_path == "/users?q=a+b&sort=-name"


@pytest.mark.parametrize(
    "place", ["//far.example", "https://far.example", "/\\far.example", "/\t/far.example"]
)
def test_next_never_leads_to_another_site(client_for, place):
    client = client_for("auditor")
    sent = client.post("/language/en", query_string={"next": place}, data=client.hidden_fields("/account"))
    assert sent.location == "/"


def test_thirty_idle_minutes_end_a_sign_in_and_use_keeps_it(client_for, clock):
    client = client_for("auditor")
    for _ in range(3):
        clock.shift(timedelta(minutes=29))
        assert is_in(client)
    clock.shift(timedelta(minutes=31))
    assert "Your sign-in has ended" in client.get("/account", follow_redirects=True).text
    assert not is_in(client)


def test_sign_in_ends_after_twelve_hours_however_busy(client_for, clock):
    client, still_in = client_for("auditor"), []
    for _ in range(29):
        clock.shift(timedelta(minutes=25))
        still_in.append(is_in(client))
    assert still_in == [True] * 28 + [False]


def test_form_sent_after_the_idle_limit_says_that_nothing_was_saved(client_for, clock):
    client = client_for("auditor")
    form = client.hidden_fields("/account/password") | NEW_PASSWORD
    clock.shift(timedelta(hours=1))
    answer = client.post("/account/password", data=form, follow_redirects=True)
    assert "Nothing was saved." in answer.text
    assert answer.request.args["next"] == "/account/password"


def test_sign_in_holds_in_another_process_and_signing_out_ends_it_there(client_for, installation):
    client = client_for("auditor")
    elsewhere = copy_of(client, create_app(installation))
    assert is_in(elsewhere)
    client.submit("/logout", form_at="/account")
    assert not is_in(elsewhere)


def test_changing_a_password_ends_every_other_sign_in(app, client_for):
    client, other_pc = client_for("auditor"), app.test_client()
    other_pc.sign_in("auditor")
    thief = copy_of(client, app)
    assert "Your password is changed" in client.submit("/account/password", NEW_PASSWORD).text
    assert [is_in(one) for one in (client, other_pc, thief)] == [True, False, False]
    assert other_pc.sign_in("auditor").status_code == 422


def test_present_password_cannot_be_guessed_at_an_unattended_pc(client_for):
    client = client_for("auditor")
    for _ in range(5):
        guess = client.submit("/account/password", NEW_PASSWORD | {"present": "guess"})
        assert "That is not your password." in guess.text
    assert "Too many wrong passwords" in client.submit("/account/password", NEW_PASSWORD).text


@pytest.mark.databases
def test_recognising_a_user_takes_one_query_and_waits_for_no_writer(client_for, world, clock):
    client, statements = client_for("auditor"), []
    clock.shift(timedelta(minutes=5))
    with rehearsal(world.ctx):
        event.listen(
            world.installation.engine, "before_cursor_execute", lambda *call: statements.append(call[2])
        )
        assert client.get("/users").status_code == 403
    assert {statement.split()[0] for statement in statements} <= {"BEGIN", "SELECT"}
    assert "BEGIN IMMEDIATE" not in statements
    assert sum("users" in statement for statement in statements) == 1


def test_language_picked_at_sign_in_stays_with_that_user_and_not_with_the_pc(app, world):
    world.user("auditor")
    english = app.test_client()
    english.sign_in(world.user("principal").name)
    english.submit("/language/en", form_at="/account")
    shared_pc, other_pc = app.test_client(), app.test_client()
    assert '<html lang="hi"' in shared_pc.submit("/language/hi?next=/login", form_at="/login").text
    shared_pc.sign_in("auditor")
    assert '<html lang="hi"' in other_pc.sign_in("auditor").text
    shared_pc.submit("/logout", form_at="/account")
    assert '<html lang="en"' in shared_pc.sign_in("principal").text


def test_changing_language_returns_to_the_same_page(client_for):
    client, button = client_for("admin"), "/language/hi?next=/users?q%3Dadmin"
    assert f'action="{button}"' in client.get("/users?q=admin").text
    page = client.submit(button, form_at="/account")
    assert page.request.full_path == "/users?q=admin"
    assert '<html lang="hi"' in page.text


@pytest.mark.parametrize("made_up", [True, False])
def test_only_the_demo_offers_its_sign_ins(app, world, made_up):
    world.user("auditor")
    with bookkeeping(world.ctx):
        settings.put(world.ctx.db, "demo_sign_ins", [{"name": "auditor", "password": PASSWORD, "label": "A"}])
    world.installation.made_up = made_up
    client = app.test_client()
    assert (PASSWORD in client.get("/login").text) is made_up
    client.submit("/login/demo", {"demo": "auditor"}, form_at="/login")
    assert is_in(client) is made_up


@pytest.mark.databases
def test_signing_in_and_out_wait_for_no_import_and_the_account_catches_up(app, world):
    user, client, guesser = world.user("auditor"), app.test_client(), app.test_client()
    users.reset_password(world.ctx, user, PASSWORD, temporary=False)  # so there is news to show
    client.submit("/language/hi?next=/login", form_at="/login")
    with rehearsal(world.ctx):
        assert '<html lang="hi"' in client.sign_in("auditor").text
        assert (is_in(client), guesser.sign_in("auditor", "guess").status_code) == (True, 422)
        guesser.sign_in("auditor")
        thief = copy_of(guesser, app)
        guesser.submit("/logout", form_at="/account")
        assert not is_in(thief)
    assert is_in(client)
    world.ctx.start_afresh()
    assert (user.language, user.last_signed_in is not None) == ("hi", True)


def test_signing_out_works_when_nothing_can_be_written(client_for, installation):
    client = client_for("auditor")
    installation.sign_ins.dispose()
    event.listen(
        installation.sign_ins, "connect", lambda link, _record: link.execute("PRAGMA query_only = ON")
    )
    assert "You are signed out" in client.submit("/logout", form_at="/account").text
    assert not is_in(client)


def test_a_sign_in_does_not_pass_to_another_account_with_the_same_number(client_for, world):
    client = client_for("auditor")
    with bookkeeping(world.ctx):  # as restoring another home's backup would
        users.all_users(world.ctx)[0].password_hash = credentials.hashed("someone else's")
    assert not is_in(client)
