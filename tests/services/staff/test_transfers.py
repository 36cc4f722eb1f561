import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.transfers import add_former_id, former_ids, retire, transfer
from crewtrack.services.standing import lobby_standings
from tests.support.world import TODAY, day


def listed(world, lobby, on):
    return [one.member.crew_id for one in lobby_standings(world.ctx, world.lobby(lobby), day(on))]


def test_a_transfer_keeps_one_history_under_both_ids(world):
    person = world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    transfer(world.ctx, person, "far", "far2001", TODAY, ["PLAIN", "FARSIDE"])
    assert world.person("LAB1001").crew_id == "FAR2001"
    assert (world.states("FAR2001", "PLAIN"), world.states("FAR2001", "FARSIDE")) == (
        ["current"],
        ["not_learnt"],
    )
    assert (listed(world, "LAB", "2026-06-15"), listed(world, "FAR", "2026-06-15")) == ([], ["FAR2001"])
    with pytest.raises(Conflict, match="former ID of FAR2001"):
        world.hire("LAB1001")


def test_someone_transferred_back_may_take_up_their_old_id(world):
    person = world.hire()
    transfer(world.ctx, person, "FAR", "FAR2001", day("2026-03-01"))
    with pytest.raises(Conflict, match="last transferred on 01"):
        transfer(world.ctx, person, "LAB", "LAB1001", day("2026-02-28"))
    transfer(world.ctx, person, "LAB", "LAB1001", TODAY)
    assert [former.crew_id for former in former_ids(world.ctx, person)] == ["FAR2001"]


def test_a_bad_transfer_names_its_field_and_saves_nothing(world):
    person = world.hire()
    add_former_id(world.ctx, world.hire("LAB1002"), "FAR0007", "FAR", day("2020-01-01"))
    for field, offered in (
        ("lobby", ("LAB", "LAB1005", TODAY)),
        ("lobby", ("NONE", "LAB1005", TODAY)),
        ("crew_id", ("FAR", "LAB1002", TODAY)),
        ("crew_id", ("FAR", "FAR0007", TODAY)),
        ("date", ("FAR", "FAR2001", day("2096-06-16"))),
    ):
        with pytest.raises((Invalid, Conflict, NotFound)) as refusal:
            transfer(world.ctx, person, *offered)
        assert refusal.value.field == field
    assert (person.lobby.code, person.version) == ("LAB", 1)


def test_a_lobby_sends_its_own_staff_and_then_has_no_say_in_them(world):
    world.hire()
    ctx = world.acting_as("lobby_supervisor")
    person = find_person(ctx, "LAB1001")
    transfer(ctx, person, "FAR", "FAR2001", TODAY)
    with pytest.raises(Forbidden):
        transfer(ctx, person, "LAB", "LAB1001", TODAY)
    with pytest.raises(Forbidden):
        retire(ctx, person, TODAY)


def test_someone_retired_is_listed_until_their_last_day_and_keeps_their_records(world):
    person = world.hire()
    world.opening("LAB1001", "PLAIN", "2026-05-01")
    assert retire(world.ctx, person, day("2026-05-31"))
    assert not retire(world.ctx, person, day("2026-05-31"))
    assert (listed(world, "LAB", "2026-05-31"), listed(world, "LAB", "2026-06-01")) == (["LAB1001"], [])
    assert world.states("LAB1001", "PLAIN", "2026-05-20") == ["current"]
    with pytest.raises(Invalid, match="cannot be left empty"):
        retire(world.ctx, person, None)
    retire(world.ctx, person, None, "The wrong person")
    assert listed(world, "LAB", "2026-06-01") == ["LAB1001"]
