"""The outsider holds every role but admin, for another lobby, and sends what works for the home lobby."""

import io
import re
import zipfile
from pathlib import Path

import pytest

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.reading import Choices
from crewtrack.services.accounts import credentials
from crewtrack.services.context import Context
from tests.support.furnished import AWAY, FOREIGNER, SECRET, sign_in_name
from tests.web.access_table import TABLE

# What an outsider may rightly change: their own account, and nothing else in the table.
OWN_ACCOUNT = ("/account/password", "/account/tokens/new")
# A course is open to every lobby, but its places are not.
A_COURSE = re.compile(r"/courses/\{(empty_)?course\}(/nominate|/results|/seats|/cancel)?")
OF_THE_HOME_LOBBY = [
    visit for visit in TABLE if visit.who and not visit.shared and visit.address not in OWN_ACCOUNT
]
# With their own lobby or person first in the address, the IDs after it are still the home lobby's.
OWNER = re.compile(r"^/(lobbies|crew)/\{\w+\}")
IDS_IN_THE_FORM = ("/lobbies/{lobby}/changes/new", "/crew/{newcomer}/bookings/new")
MIXED = [
    visit
    for visit in OF_THE_HOME_LOBBY
    if OWNER.match(visit.address)
    and (re.search(r"\{(?!section)", OWNER.sub("", visit.address)) or visit.address in IDS_IN_THE_FORM)
]
NOT_AN_ADMINS = [
    visit
    for visit in TABLE
    if visit.method == "POST" and visit.who and "admin" not in visit.who and not visit.shared
]


def assert_kept_out(site, visit, template):
    address, values = site.address(template, away=AWAY, foreigner=FOREIGNER), site.filled_in(visit)
    if isinstance(values, dict):  # or the secret would come back merely as what they had typed
        values = {name: "Typed" if SECRET in str(value) else value for name, value in values.items()}
    answer = site.request("outsider", visit.method, address, values, follow_redirects=True)
    assert not site.has_changed()
    assert SECRET.encode() not in answer.data
    if A_COURSE.fullmatch(template):
        return
    if re.search(r"\{(?!away|foreigner)", template.partition("?")[0]) or answer.mimetype == "application/pdf":
        assert answer.status_code in (403, 404)


@pytest.mark.parametrize("visit", OF_THE_HOME_LOBBY, ids=str)
def test_outsider_sees_and_changes_nothing(site, visit):
    assert_kept_out(site, visit, visit.address)


@pytest.mark.parametrize("visit", MIXED, ids=str)
def test_own_lobby_or_person_in_the_address_does_not_carry_anothers_id_in(site, visit):
    own = {"lobbies": "/lobbies/{away}", "crew": "/crew/{foreigner}"}
    assert_kept_out(site, visit, OWNER.sub(lambda owner: own[owner[1]], visit.address))


@pytest.mark.parametrize(
    "address", ["/search?q=home", "/approvals", "/certificates", "/extensions", "/audit", "/imports"]
)
def test_lists_for_the_whole_division_open_for_both_but_show_each_their_own(site, address):
    inside, outside = (site.request(user, "GET", address) for user in ("lobby_supervisor", "outsider"))
    assert (inside.status_code, outside.status_code) == (200, 200)
    assert (SECRET in inside.text, SECRET in outside.text) == (True, False)


@pytest.mark.parametrize("visit", NOT_AN_ADMINS, ids=str)
def test_admin_who_sees_every_lobby_holds_their_other_roles_only_in_their_own(site, visit):
    """They pass the guard and can find the record, so only the service's own check stops them."""
    answer = site.request("outside_admin", "POST", site.address(visit.address), site.filled_in(visit))
    assert answer.status_code >= 400
    assert not site.has_changed()


def exported(site, user):
    job = site.request(user, "POST", "/imports/export", {"format": "csv"}).location
    with zipfile.ZipFile(io.BytesIO(site.request(user, "GET", f"{job}/file").data)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".csv")}


def test_export_holds_only_ones_own_lobbies(site):
    assert [SECRET in str(exported(site, user)) for user in ("lobby_supervisor", "outsider")] == [True, False]


def test_no_kind_of_file_changes_another_lobbys_records(site, tmp_path):
    """The home lobby's own export, with other dates and names so that its rows are new."""
    files = exported(site, "lobby_supervisor")
    outsider = credentials.actor_for(credentials.named_user(site.world.ctx, sign_in_name("outsider")))
    for name, content in files.items():
        file = tmp_path / Path(name).name
        file.write_bytes(
            content.replace(b"2026", b"2025").replace(SECRET.encode(), b"Other").replace(b"plain", b"ghat")
        )
        order = Order(name, Choices(file.stem), skip_bad=True, update=True)
        with Context(site.world.installation, outsider) as ctx:
            summary = import_file(ctx, file, order)
        assert SECRET not in str(summary)
    changed = {
        line for content in exported(site, "lobby_supervisor").values() for line in content.splitlines()
    }
    changed ^= {line for content in files.values() for line in content.splitlines()}
    assert changed  # an export holds every section, so their own was in the file too
    assert [line for line in changed if b"AWAY" not in line] == []
