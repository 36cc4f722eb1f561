import re

import pytest

from crewtrack.services.accounts import credentials
from tests.support.world import PASSWORD

TYPED = {"password": "told in person", "again": "told in person"}
NEW = {"name": "Meera", "full_name": "Meera Test", "roles": ["branch_officer"], "lobbies": ["LAB", "FAR"]}


@pytest.fixture
def admin(client_for):
    return client_for("admin")


def stored(world, name):
    world.ctx.start_afresh()
    return credentials.named_user(world.ctx, name)


def test_new_user_must_replace_the_password_that_the_admin_chose(app, admin):
    assert "FAR, LAB" in admin.submit("/users/new", NEW | TYPED).text
    meera = app.test_client()
    assert meera.sign_in("meera", "told in person").request.path == "/account/password"
    assert meera.get("/account").location == "/account/password"
    same = meera.submit("/account/password", TYPED | {"present": "told in person"})
    assert "That is your present password" in same.text
    meera.submit("/account/password", {"present": "told in person", "password": PASSWORD, "again": PASSWORD})
    assert meera.get("/account").status_code == 200


@pytest.mark.parametrize(
    ("mistake", "told"),
    [
        ({"roles": []}, "Choose at least one role."),
        ({"lobbies": []}, "Tick this, or the lobbies"),
        ({"all_lobbies": "y"}, "not both"),
        ({"roles": ["staff"]}, "Give their crew ID."),
        ({"crew_id": "LAB9999"}, "No one has the crew ID"),
        ({"name": "ADMIN"}, "already a user called admin"),
        ({"again": "something else"}, "The two passwords differ."),
        ({"password": "short", "again": "short"}, "from 8 to 200 characters"),
        ({"roles": ["emperor"]}, "Nothing was saved."),
    ],
)
def test_mistake_is_named_and_what_was_typed_is_kept(admin, world, mistake, told):
    page = admin.submit("/users/new", NEW | TYPED | mistake)
    assert page.status_code == 422
    assert told in page.text
    assert 'value="Meera Test"' in page.text
    assert "told in person" not in page.text
    assert stored(world, "meera") is None


def test_edit_holds_from_the_users_next_request(admin, client_for, world):
    other = client_for("admin", name="other")
    address = f"/users/{stored(world, 'other').id}/edit"
    assert len(re.findall("<input checked", admin.get(address).text)) == 2
    admin.submit(address, {"roles": ["auditor"], "all_lobbies": "y"})
    assert other.get("/users").status_code == 403
    assert (stored(world, "other").lobbies, stored(world, "other").all_lobbies) == ([], True)


def test_second_of_two_edits_from_one_version_is_refused(admin, world):
    address = f"/users/{world.user('auditor').id}/edit"
    first, second = admin.hidden_fields(address), admin.hidden_fields(address)
    admin.post(address, data=first | NEW)
    assert "Someone else changed this" in admin.post(address, data=second | NEW | {"full_name": "X"}).text
    assert stored(world, "auditor").full_name == "Meera Test"


def test_last_admin_can_be_neither_disabled_nor_demoted(admin, world):
    own = f"/users/{stored(world, 'admin').id}"
    assert "only administrator" in admin.submit(f"{own}/disable").text
    assert "only administrator" in admin.submit(f"{own}/edit", NEW).text
    assert admin.get("/users").status_code == 200


def test_admin_cannot_get_round_their_present_password_by_a_reset(admin, world):
    assert admin.submit(f"/users/{stored(world, 'admin').id}/password", TYPED).status_code == 422


@pytest.mark.parametrize("action", ["disable", "password"])
def test_disabling_or_resetting_signs_the_user_out(admin, client_for, world, action):
    auditor = client_for("auditor")
    admin.submit(f"/users/{stored(world, 'auditor').id}/{action}", TYPED)
    assert auditor.get("/account").location.startswith("/login")
    assert auditor.sign_in("auditor").status_code == 422


def test_disabled_user_can_be_enabled(app, admin, world):
    page = f"/users/{world.user('auditor').id}"
    admin.submit(f"{page}/disable")
    admin.submit(f"{page}/enable", form_at=page)
    assert app.test_client().sign_in("auditor").status_code == 200


@pytest.mark.parametrize("revoker", ["admin", "owner"])
def test_token_is_shown_once_and_works_until_it_is_revoked(app, admin, client_for, world, revoker):
    world.hire()
    owner, page = client_for("auditor"), f"/users/{stored(world, 'auditor').id}"
    shown = admin.submit(f"{page}/tokens/new", {"purpose": "Roster feed"}).text
    token = re.search('id="token" value="(.+?)"', shown)[1]

    def call():
        return app.test_client().get(
            "/api/v1/crew/LAB1001/status", headers={"Authorization": f"Bearer {token}"}
        )

    assert call().status_code == 200
    client, listing = (admin, page) if revoker == "admin" else (owner, "/account")
    listed = client.get(listing).text
    assert "Roster feed" in listed
    assert token not in listed
    client.submit(re.search('action="([^"]+/revoke)"', listed)[1], form_at=listing)
    assert call().status_code == 401


def test_list_is_searched_and_filtered(admin, world):
    world.user("auditor", name="meera")
    world.user("principal", name="vasudha", lobbies=["FAR"])
    for query in ("q=far", "role=principal&sort=-seen"):
        assert re.findall("</a><small>(.+?)<", admin.get(f"/users?{query}").text) == ["vasudha"]
