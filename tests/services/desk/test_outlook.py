from datetime import timedelta

import pytest

from crewtrack.services.desk.outlook import lobby_lapses, rise_finder
from crewtrack.services.standing import person_memory, standing_of
from tests.support.world import TODAY, day


def rises(world, section, on=TODAY):
    person = person_memory(world.ctx, world.person("LAB1001"), on)
    find = rise_finder(world.ctx, [person], on)
    found = [
        find(person.member, one)
        for one in standing_of(world.ctx, person, on).portions
        if one.section == section
    ]
    return [rise and rise.describe() for rise in found]


def test_the_plain_rises_at_six_months_and_the_ghats_rise_is_too_far_off_to_show(world):
    world.hire()
    world.opening("LAB1001", "HILL", "2026-01-31")
    assert rises(world, "HILL") == [
        "rises to 2 round trips on 31.07.2026",
        None,
        "rises to 2 round trips on 31.07.2026",
    ]
    assert [world.portions("LAB1001", on)[0].verdict.debt.up for on in ("2026-07-30", "2026-07-31")] == [1, 2]


def test_a_learning_run_holds_the_debt_until_it_fades(world):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-01-31")
    world.run("LAB1001", "PLA", "PLC", "2026-06-01T09:00", "learning")
    assert rises(world, "PLAIN") == ["rises to 2 round trips on 02.09.2026"]


def test_a_debt_that_is_only_partly_paid_is_given_in_runs(world):
    world.hire()
    world.run("LAB1001", "PLA", "PLC", "2026-05-01T09:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-01T09:00", "learning")
    assert rises(world, "PLAIN") == ["rises to 2 round trips (1 by night), 1 run UP on 02.08.2026"]


def test_an_expiring_road_says_what_its_lapse_will_cost_and_one_never_learnt_costs_no_more(world):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-03-20")
    assert rises(world, "PLAIN") == ["rises to 1 round trip on 21.06.2026"]
    assert rises(world, "HILL") == [None] * 3


@pytest.mark.parametrize(("days_before", "shown"), [(0, False), (1, True), (90, True), (91, False)])
def test_the_outlook_holds_lapses_from_tomorrow_to_the_ninetieth_day(world, days_before, shown):
    world.hire()
    world.opening("LAB1001", "HILL", "2026-03-10")
    lapse = day("2026-06-11")
    found = lobby_lapses(world.ctx, world.lobby(), lapse - timedelta(days=days_before))
    assert [(one.section, one.day) for one in found] == [("HILL", lapse)] * shown
