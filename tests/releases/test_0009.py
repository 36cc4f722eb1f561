"""A filled database of release 8089126, upgraded. `fill_0009.py` tells what is in it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from crewtrack.services.files.undoing import undo_import
from crewtrack.services.standing import lobby_standings
from crewtrack.services.upkeep.upgrading import upgrade
from crewtrack.store.copying import copy_database, sqlite_file
from crewtrack.store.database import for_altering
from crewtrack.store.models.road import PromotionRow
from tests.support.lobby import Lobby, section
from tests.support.world import World, day

pytestmark = pytest.mark.databases


def as_released(file):
    with closing(sqlite3.connect(file)) as db:
        db.executescript((Path(__file__).parent / "0009.sql").read_text(encoding="utf-8"))
    return file


@pytest.fixture
def upgraded(blank, database, clock, tmp_path):
    installation = blank(database)
    with (
        sqlite_file(as_released(tmp_path / "old")).connect() as source,
        for_altering(installation.engine).begin() as target,
    ):
        copy_database(source, target)
    upgrade(installation)
    with closing(World(installation)) as world:
        lobby = Lobby(world, tmp_path)
        yield lobby
        assert lobby.faults() == []


@pytest.mark.databases("sqlite")
def test_init_says_whose_standing_changed(command, clock, tmp_path):
    (tmp_path / "home").mkdir()
    as_released(tmp_path / "home" / "crewtrack.sqlite3")
    assert command("init").stdout.splitlines() == [
        "LAB1 Made-up 1: PLAIN PLA–PLC: Not learnt, 2 round trips (1 by night), 1 run DOWN",
        "LAB4 Made-up 4: Now SM by their promotions, and no longer TM.",
        "LAB6 Made-up 6: Breaches: 1 (was 0).",
    ]
    assert command("init").stdout == ""


def test_service_is_dated_from_the_trail(upgraded):
    def where(name, on):
        lobbies = (upgraded.world.lobby(code) for code in ("LAB", "FAR"))
        found = (one for lobby in lobbies for one in lobby_standings(upgraded.ctx, lobby, day(on)))
        return [(one.member.lobby, one.portions[0].section) for one in found if one.member.name == name]

    assert [where("Made-up 2", on) for on in ("2026-05-19", "2026-05-31", "2026-06-01")] == [
        [("LAB", "PLAIN")],
        [("LAB", "HILL")],
        [("FAR", "FAR")],
    ]
    assert where("Made-up 3", "2026-05-25") == [("LAB", "PLAIN")]
    assert sorted(one.member.crew_id for one in upgraded.breaches("LAB")) == ["FAR2", "LAB6"]
    upgraded.withdraw(PromotionRow, person_id=5)
    assert upgraded.world.person("LAB5").grade == "ALP"


def test_earlier_withdrawals_replacements_bookings_and_names_mean_what_they_did(upgraded):
    again = upgraded.given("trips", "LAB3,PLA,PLC,11.05.2026,,working")
    assert (again.held_back, upgraded.owed_up("LAB1"), upgraded.owed_up("LAB8")) == (1, [2], [1, 2])
    assert upgraded.given("sections", *section("OLD", "PLA", "PLB", "PLC")).known == 3
    assert upgraded.rows("LAB7", "owed_up", "night_up") == [(2, 0)]
    undo_import(upgraded.ctx, 10, "The wrong file")
    assert upgraded.rows("LAB7", "owed_up", "night_up") == [(2, 1)]
