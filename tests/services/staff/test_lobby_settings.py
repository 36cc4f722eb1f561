import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.services.staff import lobby_settings
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.lobby_settings import LobbyDetails, set_lobby


def test_only_an_administrator_changes_what_a_lobby_requires_and_not_from_an_outdated_form(world):
    lobby, wanted = world.lobby(), LobbyDetails("LAB", required_tests=["pme", "PME"])
    opened_on = lobby.version
    with pytest.raises(Forbidden):
        set_lobby(world.acting_as("lobby_supervisor"), lobby, wanted)
    assert set_lobby(world.ctx, lobby, wanted, version=opened_on)
    with pytest.raises(Conflict, match="Someone else changed"):
        set_lobby(world.ctx, lobby, LobbyDetails("LAB", "Labpur"), version=opened_on)
    assert lobby.required_tests == ["PME"]


def test_a_corrected_code_keeps_the_lobbys_sections_and_staff(world):
    world.hire()
    with pytest.raises(Conflict, match="already a lobby FAR"):
        set_lobby(world.ctx, world.lobby(), LobbyDetails("far"), "Typo")
    with pytest.raises(Invalid, match="cannot be left empty"):
        set_lobby(world.ctx, world.lobby(), LobbyDetails("LBP"))
    set_lobby(world.ctx, world.lobby(), LobbyDetails("LBP"), "Typo")
    assert world.person("LAB1001").lobby.code == "LBP"
    assert {portion.section for portion in world.portions("LAB1001")} == {"HILL", "PLAIN"}


def test_the_supervisor_closes_the_opening_and_only_a_branch_officer_reopens_it(world):
    supervisor, officer = world.acting_as("lobby_supervisor"), world.acting_as("branch_officer")
    with pytest.raises(Forbidden):
        lobby_settings.close_opening(supervisor, world.lobby("FAR"))
    assert lobby_settings.close_opening(supervisor, find_lobby(supervisor, "LAB"))
    assert not lobby_settings.close_opening(supervisor, find_lobby(supervisor, "LAB"))
    with pytest.raises(Forbidden):
        lobby_settings.reopen_opening(world.ctx, world.lobby(), "A page was missed")
    lobby_settings.reopen_opening(officer, find_lobby(officer, "LAB"), "A page was missed")
    assert world.lobby().opening_closed_on is None
