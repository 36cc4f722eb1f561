"""The readings that a railway may change."""

import pytest

from crewtrack.rules.settings import Settings
from tests.support.road import Pilot
from tests.support.world import minute


@pytest.mark.parametrize(
    ("departs", "minutes", "settings", "by_night"),
    [
        ("19:00", 180, {}, False),
        ("19:00", 181, {}, True),
        ("05:59", 180, {}, True),
        ("06:00", 180, {}, False),
        ("07:00", 24 * 60, {}, True),
        ("23:00", None, {}, False),
        ("21:00", 119, {"least_night_minutes": 60}, False),
        ("21:00", 120, {"least_night_minutes": 60}, True),
        ("20:30", 60, {"night_starts": 20 * 60}, True),
        ("22:00", 120, {"night_starts": 0, "night_ends": 300}, False),
        ("22:00", 121, {"night_starts": 0, "night_ends": 300}, True),
    ],
)
def test_r3_a_run_is_by_night_if_enough_of_it_lies_in_the_night(departs, minutes, settings, by_night):
    start = minute(f"2026-03-01 {departs}")
    assert Settings(**settings).is_by_night(start, minutes and start + minutes) is by_night


def test_r3_counting_each_run_as_a_trip_three_runs_with_one_by_night_will_do():
    pilot = Pilot("ALP", trip_is_both_ways=False)
    assert pilot.owes("PLAIN", "2026-03-01") == (2, 1, 1, 0)
    pilot.learnt("PLC PLA", "2026-03-01 23:00").learnt("PLC PLA", "2026-03-02").learnt(
        "PLA PLC", "2026-03-03"
    )
    assert pilot.state("PLAIN", "2026-03-03") == "current"


def test_r3_counting_each_run_as_a_trip_still_asks_one_each_way():
    pilot = Pilot("ALP", trip_is_both_ways=False)
    for departs in ("2026-03-01", "2026-03-02", "2026-03-03"):
        pilot.learnt("PLA PLC", departs)
    assert pilot.owes("PLAIN", "2026-03-03") == (0, 1, 0, 1)


def test_r3_counting_each_run_as_a_trip_a_short_lapse_takes_one_run_either_way():
    pilot = Pilot("ALP", trip_is_both_ways=False).knew("PLAIN", "2026-01-10").learnt("PLC PLA", "2026-05-01")
    assert pilot.state("PLAIN", "2026-05-01") == "current"


def test_r4_a_railway_may_let_learning_runs_count_for_longer():
    pilot = Pilot(learning_run_months=6).knew("PLAIN", "2026-01-10").learnt("PLAIN", "2026-07-09")
    assert pilot.owes("PLAIN", "2027-01-09") == (0, 1, 0, 0)
    assert pilot.owes("PLAIN", "2027-01-10") == (2, 2, 0, 0)


def test_r5_a_railway_may_ask_assistants_to_declare_too():
    pilot = Pilot("ALP", assistants_declare=True).learnt_afresh("PLAIN")
    assert pilot.state("PLAIN", "2026-03-03") == "declaration_due"
