import pytest

from crewtrack.errors import Forbidden, Invalid
from crewtrack.services.registers.register import give_notice, lobby_notices, lobby_register, own_notices
from crewtrack.services.staff.people import find_person
from crewtrack.services.standing import person_standing
from tests.support.world import TODAY, day


def pilot(world, last_trip, crew_id="LAB1001"):
    world.hire(crew_id)
    world.opening(crew_id, "HILL", last_trip)
    return world.person(crew_id)


def states(world, on=TODAY):
    return [lapse.state(on).value for lapse in lobby_notices(world.ctx, world.lobby(), on)]


@pytest.mark.parametrize(
    ("last_trip", "expected"),
    [
        ("2026-04-16", []),
        ("2026-04-15", ["coming"]),
        ("2026-03-30", ["coming"]),
        ("2026-03-29", ["missing"]),
        ("2026-03-15", ["missing"]),
        ("2026-03-14", []),
    ],
)
def test_notice_is_asked_from_30_days_ahead_and_missing_from_14(world, last_trip, expected):
    pilot(world, last_trip)
    assert states(world) == expected


@pytest.mark.parametrize(("given_on", "expected"), [("2026-06-05", "given"), ("2026-06-06", "late")])
def test_a_notice_is_in_time_15_days_before_the_last_valid_day(world, given_on, expected):
    assert give_notice(world.ctx, pilot(world, "2026-03-20"), "hill", day(given_on))
    assert states(world) == [expected]
    assert states(world, day("2026-06-04")) == ["coming"]
    assert give_notice(world.ctx, world.person("LAB1001"), "HILL") is None


def test_a_notice_covers_one_lapse_only(world):
    give_notice(world.ctx, pilot(world, "2026-03-20"), "HILL")
    world.run("LAB1001", "HLA", "HLD", "2026-03-28T08:00")
    assert states(world) == ["missing"]


def test_the_first_portion_to_lapse_sets_the_notice(world):
    pilot(world, "2026-03-20")
    world.run("LAB1001", "HLA", "HLB", "2026-04-05T08:00")
    [lapse] = lobby_notices(world.ctx, world.lobby(), TODAY)
    assert lapse.valid_until == day("2026-06-20")


def test_no_notice_is_taken_for_a_road_far_from_lapsing_or_for_a_day_to_come(world):
    person = pilot(world, "2026-06-01")
    with pytest.raises(Invalid, match="No notice is needed"):
        give_notice(world.ctx, person, "HILL")
    with pytest.raises(Invalid, match="future"):
        give_notice(world.ctx, person, "HILL", day("2026-08-20"))


def test_staff_give_their_own_notice_dated_today_and_nobody_elses(world):
    pilot(world, "2026-03-20")
    other = pilot(world, "2026-03-20", "LAB1002")
    ctx = world.acting_as("staff", crew_id="LAB1001")
    me = find_person(ctx, "LAB1001")
    with pytest.raises(Forbidden):
        give_notice(ctx, other, "HILL")
    with pytest.raises(Forbidden):
        give_notice(ctx, me, "HILL", day("2026-06-01"))
    assert give_notice(ctx, me, "HILL").in_person
    assert [one.noticed_on for one in own_notices(ctx, person_standing(ctx, me, TODAY))] == [TODAY]


def test_the_register_shows_a_section_by_its_worst_portion(world):
    pilot(world, "2026-02-01")
    world.run("LAB1001", "HLA", "HLB", "2026-04-20T08:00")
    world.hire("LAB2001", "SM")
    register = lobby_register(world.ctx, world.lobby(), TODAY)
    [(_member, cells)] = register.lines
    assert {name: (cell.worst.state, cell.last_trip, cell.in_part) for name, cell in cells.items()} == {
        "HILL": ("lapsed", day("2026-02-01"), True),
        "PLAIN": ("not_learnt", None, False),
    }
    earlier = lobby_register(world.ctx, world.lobby(), day("2026-03-01"))
    assert earlier.lines[0].cells["HILL"].is_in_order
