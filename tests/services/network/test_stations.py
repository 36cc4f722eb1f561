import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.routing import find_station
from crewtrack.services.network.section_records import add_station, correct_section
from crewtrack.services.network.sections import row_named, save_section, stops_of
from crewtrack.services.network.stations import codes_today, correct_station, station_to_correct
from crewtrack.services.network.stops import Stop
from crewtrack.services.road.person_records import latest_runs
from crewtrack.store.audit import head


def correct(world, old, code, name="", aliases=(), reason="Checked", version=None):
    station = station_to_correct(world.ctx, old)
    return correct_station(world.ctx, station, code, name, aliases, reason, version)


def test_aliases_are_added_and_removed(world):
    correct(world, "PLB", "PLB", "Peepal", ["old b", "PB"])
    assert find_station(world.ctx.railway.network, "Old B") == "PLB"
    assert not correct(world, "PLB", "PLB", "Peepal", ["PB", "OLD B"])
    correct(world, "PLB", "PLB", "Peepal", ["PB"])
    assert world.ctx.railway.network.aliases == {"PB": "PLB"}


def test_a_new_code_keeps_knowledge_kilometres_and_breaches(world):
    save_section(world.ctx, "SPUR", [Stop("PLC", km=0), Stop("PLCX", km=7)], ["LAB"])
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    world.run("LAB1001", "PLC", "PLCX", "2026-06-02 09:00")
    correct(world, "PLC", "NEW", aliases=["PLC"])
    assert (world.section("SPUR").path.stations, world.section("SPUR").km) == (("NEW", "PLCX"), (0, 7))
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert world.path("PLA", "PLC").end == "NEW"
    assert latest_runs(world.ctx, world.person("LAB1001"), 0, 1)[0].faults[0].start == "NEW"


def test_a_code_in_the_audit_trail_is_followed_only_through_later_corrections(world):
    correct(world, "PLA", "ONE")
    between = head(world.ctx.db)[0]
    correct(world, "ONE", "TWO")
    correct(world, "PLB", "PLA")
    follow = codes_today(world.ctx)
    assert [follow("PLA", 0), follow("PLB", 0), follow("PLA", between)] == ["TWO", "PLA", "PLA"]


def test_one_word_never_stands_for_two_stations(world):
    correct(world, "PLC", "PLC", aliases=["END"])
    for code, aliases in (("PLA", []), ("END", []), ("PLB", ["PLA"]), ("PLB", ["end"])):
        with pytest.raises(Conflict, match="already stands for"):
            correct(world, "PLB", code, aliases=aliases)


def test_a_correction_needs_a_reason_the_latest_version_and_a_lobby_there(world):
    opened_on = station_to_correct(world.ctx, "PLB").version
    with pytest.raises(Invalid, match="cannot be left empty"):
        correct(world, "PLB", "PLB", "Peepal", reason=" ")
    save_section(world.ctx, "SPUR", [Stop("PLB", aliases=("PB",)), Stop("SPX")], ["LAB"])
    with pytest.raises(Conflict, match="Someone else changed"):
        correct(world, "PLB", "PLB", "Peepal", version=opened_on)
    with pytest.raises(Forbidden):
        station_to_correct(world.acting_as("lobby_supervisor"), "FRA")


def test_the_database_still_verifies_after_its_network_is_reshaped(world, command):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-01-01")
    world.run("LAB1001", "PLC", "PLA", "2026-06-02 09:00")
    row = row_named(world.ctx, "PLAIN")
    add_station(world.ctx, row, "PLA", Stop("MID"))
    correct(world, "PLA", "NEW")
    correct_section(world.ctx, row, "MAIN", stops_of(world.ctx, world.section("PLAIN")), ["LAB"], "Typo")
    verified = command("verify")
    assert verified.exit_code == 0, verified.output
