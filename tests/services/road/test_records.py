import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.grades import Grade
from crewtrack.services.road import records
from crewtrack.services.staff.people import find_person
from tests.support.world import TODAY, day


def test_a_record_offered_again_is_known_whichever_way_its_road_is_named(world):
    person, ctx, plain = world.hire(), world.ctx, world.section("PLAIN")
    for path, is_new in ((plain.path, True), (world.path("PLC", "PLA"), False)):
        made = [
            records.add_opening_entry(ctx, person, plain, TODAY),
            records.add_declaration(ctx, person, plain, path, TODAY),
            records.add_extra_order(ctx, person, path, TODAY, 2, "Sr.DEE"),
            records.add_promotion(ctx, person, TODAY, Grade.ALP, Grade.LPG),
        ]
        assert [row is not None for row in made] == [is_new] * 4


def test_a_record_that_contradicts_a_stored_one_is_a_conflict(world):
    person, path = world.hire(), world.path("PLA", "PLC")
    records.add_extra_order(world.ctx, person, path, TODAY, 2, "Sr.DEE")
    records.add_promotion(world.ctx, person, TODAY, Grade.ALP, Grade.LPG)
    with pytest.raises(Conflict, match="with 2 as its trips"):
        records.add_extra_order(world.ctx, person, path, TODAY, 3, "sr.dee")
    with pytest.raises(Conflict, match="ALP to LPG"):
        records.add_promotion(world.ctx, person, TODAY, Grade.LPG, Grade.LPP)


def test_nothing_is_declared_in_advance_or_off_its_section(world):
    person, plain = world.hire(), world.section("PLAIN")
    with pytest.raises(Invalid, match="in the future"):
        world.declare("LAB1001", "PLAIN", "2026-06-16")
    with pytest.raises(Invalid, match="in the future"):
        world.opening("LAB1001", "PLAIN", "2026-06-16")
    with pytest.raises(Invalid, match="not all on PLAIN"):
        records.add_declaration(world.ctx, person, plain, world.path("HLA", "HLB"), TODAY)


def test_staff_declare_only_for_themselves_and_only_as_of_today(world):
    world.hire()
    other, plain = world.hire("LAB1002"), world.section("PLAIN")
    ctx = world.acting_as("staff", crew_id="LAB1001")
    me = find_person(ctx, "LAB1001")
    with pytest.raises(Invalid, match="today's date"):
        records.add_declaration(ctx, me, plain, plain.path, day("2026-06-14"))
    with pytest.raises(Forbidden):
        records.add_declaration(ctx, other, plain, plain.path, TODAY)
    with pytest.raises(Forbidden):
        records.add_opening_entry(ctx, me, plain, TODAY)
    assert records.add_declaration(ctx, me, plain, plain.path, TODAY)


def test_another_lobbys_supervisor_enters_nothing(world):
    person, plain = world.hire(), world.section("PLAIN")
    ctx = world.acting_as("lobby_supervisor", lobbies=["FAR"])
    for add, rest in (
        (records.add_opening_entry, (plain, TODAY)),
        (records.add_declaration, (plain, plain.path, TODAY)),
        (records.add_extra_order, (plain.path, TODAY, 1, "Sr.DEE")),
        (records.add_promotion, (TODAY, Grade.LPG, Grade.LPP)),
    ):
        with pytest.raises(Forbidden, match="not for lobby LAB"):
            add(ctx, person, *rest)
