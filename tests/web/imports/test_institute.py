import re

import pytest

from crewtrack.rules.roles import Role
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts import credentials
from crewtrack.services.context import Context
from tests.support.world import PASSWORD

ABOUT_ROADS = re.compile(r"\b(?:sections?|trips?|runs?|roads?|opening)\b", re.IGNORECASE)
STAFF = "Employee No.,Name,Designation,Station\n{},Made Up,SM,New Town"


@pytest.fixture
def keeper(installation):
    """An account in an installation that has no sections."""
    with Context(installation, OPERATOR) as ctx:
        roles = [Role.ADMIN, Role.LOBBY_SUPERVISOR]
        return credentials.add_user(ctx, "keeper", PASSWORD, roles, all_lobbies=True).name


def test_an_institute_meets_no_word_about_roads(drop, client):
    drop(STAFF.format("E1")).confirm()
    register = "Employee No.,Certificate No.,Date of Issue\nE2,7/25,10.03.2025"
    preview = drop({"staff.csv": STAFF.format("E2"), "register.csv": register})
    done = preview.confirm()
    assert "The files are imported" in done.text
    page = re.sub("<[^>]+>", " ", client.get("/imports").text.partition("<main")[2])
    assert ABOUT_ROADS.findall(f"{page} {preview.text} {done.text}") == []
