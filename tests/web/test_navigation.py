"""The menu, its tabs, and the frame of every page."""

import re

import pytest

import crewtrack
from crewtrack.rules.roles import Role
from tests.support.browser import sign_in

EVERY_ROLE = [role for role in Role if role is not Role.STAFF]


def links(page, label):
    nav = re.search(rf'<nav[^>]* aria-label="{label}">(.*?)</nav>', page, re.DOTALL)
    return re.findall(r">([^<]+)</a>", nav[1]) if nav else []


@pytest.mark.parametrize("roles", [["lobby_supervisor"], EVERY_ROLE])
def test_a_supervisor_has_ten_entries_whatever_else_they_are(world, client_for, roles):
    page = client_for(*roles, name="someone", lobbies=["LAB", "FAR"]).get("/lobbies/LAB/").text
    entries = links(page, "Menu")
    assert (len(entries), entries[0], entries[-1]) == (10, "Home", "Set-up")


def test_the_pages_of_one_entry_are_tabs(world, client_for):
    page = client_for("lobby_supervisor").get("/lobbies/LAB/absences").text
    assert links(page, "Related pages") == ["Staff", "Absences", "Other tests", "Approvals"]
    assert 'href="/lobbies/LAB/staff" aria-current="page"' in page


@pytest.mark.parametrize(("lobbies", "sees_them"), [(["LAB"], False), (["LAB", "FAR"], True)])
def test_a_single_lobby_sees_nothing_about_other_lobbies(world, client_for, lobbies, sees_them):
    page = client_for("lobby_supervisor", lobbies=lobbies).get("/all-settings").text
    assert ("All lobbies" in page, ">Lobbies<" in page) == (sees_them, sees_them)


def test_the_longest_menu_fits_a_small_screen(world, page):
    """Each role only adds entries, so an officer who has them all has the longest."""
    roles = [role for role in EVERY_ROLE if role is not Role.LOBBY_SUPERVISOR]
    sign_in(page, world.user(*roles, name="officer", lobbies=["LAB", "FAR"]).name)
    last = page.locator(".frame .menu a").last.bounding_box()
    browsers_own_bars = 130
    assert last["y"] + last["height"] < 768 - browsers_own_bars


def test_the_version_is_on_the_sign_in_page(app, world):
    world.user("admin")
    assert f"crewtrack {crewtrack.__version__}" in app.test_client().get("/login").text
