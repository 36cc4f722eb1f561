"""R1 to R4: how long a road is known, and what is owed once it is not."""

import pytest

from tests.support.road import NOTHING, Pilot


def test_r1_the_ghat_scale_applies_on_the_ghat_and_only_there():
    found = Pilot().knew("HILL", "2026-01-15").portions("HILL", "2026-05-01")
    assert [(one.start, one.end, one.verdict.debt.up, one.verdict.rule) for one in found] == [
        ("HLA", "HLB", 1, "SR 3.78.3(c)(i)"),
        ("HLB", "HLC", 3, "SR 3.78.3(c)(i), (h)"),
        ("HLC", "HLD", 1, "SR 3.78.3(c)(i)"),
    ]


def test_r1_three_trips_finish_the_plain_and_short_runs_finish_the_ghat():
    guard = Pilot("TM").learnt_afresh("HILL").declared("HILL", "2026-03-03")
    guard.made_trips("HLB HLC", "2026-03-10", "2026-03-11", "2026-03-12").declared("HILL", "2026-03-13")
    assert guard.stands("HILL", "2026-03-04", "HLC") == ("current", "2026-06-03", NOTHING)
    assert guard.stands("HILL", "2026-03-04", "HLB") == ("not_learnt", None, (3, 3, 0, 0))
    assert guard.stands("HILL", "2026-03-13", "HLB") == ("current", "2026-06-12", NOTHING)


def test_r1_a_run_on_the_branch_keeps_the_shared_stretch_but_not_the_rest():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ran("PLB BRD", "2026-03-01")
    assert pilot.stands("PLAIN", "2026-05-01", "PLB") == ("current", "2026-06-01", NOTHING)
    assert pilot.stands("PLAIN", "2026-05-01", "PLA") == ("lapsed", "2026-04-10", (1, 1, 0, 0))


def test_r1_up_and_down_are_shown_as_each_section_has_them():
    pilot = Pilot().learnt("PLB PLC", "2026-03-01 03:00")
    assert pilot.owes("PLAIN", "2026-03-02", "PLB") == (2, 3, 0, 1)
    assert pilot.owes("BACKWARD", "2026-03-02", "PLC") == (3, 2, 1, 0)


def test_r1_neighbours_that_stand_alike_are_one_portion_whichever_way_they_are_held():
    (whole,) = Pilot().portions("BACKWARD", "2026-03-02")
    assert (whole.start, whole.end) == ("BKA", "PLB")


def test_r2_the_road_is_still_known_on_the_last_day_and_april_has_no_31st():
    pilot = Pilot().knew("PLAIN", "2026-01-31")
    assert pilot.stands("PLAIN", "2026-04-30") == ("current", "2026-04-30", NOTHING)
    assert pilot.stands("PLAIN", "2026-05-01") == ("lapsed", "2026-04-30", (1, 1, 0, 0))


def test_r2_a_run_is_dated_by_its_departure_and_one_direction_is_enough():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ran("PLA PLC", "2026-04-10 23:30")
    assert pilot.stands("PLAIN", "2026-05-01") == ("current", "2026-07-10", NOTHING)


def test_r2_a_learning_run_made_in_time_keeps_the_road():
    pilot = Pilot().knew("PLAIN", "2026-01-10").learnt("PLC PLA", "2026-04-01")
    assert pilot.stands("PLAIN", "2026-05-01") == ("current", "2026-07-01", NOTHING)


def test_r2_a_spare_run_counts_for_nothing():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ran("PLAIN", "2026-04-01", "spare")
    assert pilot.stands("PLAIN", "2026-04-11") == ("lapsed", "2026-04-10", (1, 1, 0, 0))


@pytest.mark.parametrize(
    ("on", "expiring"), [("2026-04-14", False), ("2026-04-15", True), ("2026-04-30", True)]
)
def test_r2_a_road_is_expiring_from_15_days_before_its_last_day(on, expiring):
    assert Pilot().knew("PLAIN", "2026-01-31").verdict("PLAIN", on).expiring is expiring


def test_records_dated_later_are_not_seen():
    assert Pilot().knew("PLAIN", "2026-01-31").stands("PLAIN", "2026-01-30") == (
        "not_learnt",
        None,
        (3, 3, 1, 1),
    )


@pytest.mark.parametrize(
    ("on", "plain", "ghat"),
    [
        pytest.param("2026-05-01", 1, 3, id="just over 3 months"),
        pytest.param("2026-07-30", 1, 3, id="a day under 6 months"),
        pytest.param("2026-07-31", 2, 3, id="exactly 6 months takes the higher row"),
        pytest.param("2028-01-31", 2, 3, id="exactly 2 years is not over 2 years"),
        pytest.param("2028-02-01", 3, 6, id="over 2 years, and still no night trip"),
    ],
)
def test_r3_trips_owed_rise_with_time_away(on, plain, ghat):
    pilot = Pilot().knew("HILL", "2026-01-31")
    assert pilot.owes("HILL", on, "HLA") == (plain, plain, 0, 0)
    assert pilot.owes("HILL", on, "HLB") == (ghat, ghat, 0, 0)


def test_r3_someone_new_to_automatic_territory_owes_six_trips_one_by_night():
    assert Pilot().stands("AUTO", "2026-06-01") == ("not_learnt", None, (6, 6, 1, 1))


def test_r3_two_runs_up_do_not_pay_the_run_down():
    pilot = Pilot().knew("PLAIN", "2026-01-10").learnt("PLAIN", "2026-05-01").learnt("PLAIN", "2026-05-02")
    assert pilot.stands("PLAIN", "2026-05-03") == ("lapsed", "2026-04-10", (0, 1, 0, 0))


def test_r3_each_further_line_needs_a_run_of_its_own():
    assistant = Pilot("ALP").learnt_afresh("TRIPLE").learnt("TRIPLE", "2026-03-06", line="3RD")
    assert assistant.stands("TRIPLE", "2026-03-05") == ("not_learnt", None, (*NOTHING, "3RD"))
    assert assistant.stands("TRIPLE", "2026-03-06") == ("current", "2026-06-06", NOTHING)


def test_r3_a_run_on_a_further_line_counts_toward_its_direction_too():
    assert Pilot().learnt("TRB TRA", "2026-03-06", line="3RD").owes("TRIPLE", "2026-03-06") == (3, 2, 1, 1)


def test_r3_further_lines_are_not_owed_after_a_lapse():
    assert Pilot().knew("TRIPLE", "2023-01-10").owes("TRIPLE", "2026-03-06") == (3, 3, 0, 0)


def test_r3_arriving_at_2200_is_by_day_and_leaving_at_0559_is_by_night():
    pilot = Pilot().learnt("PLA PLC", "2026-03-01 19:00").learnt("PLC PLA", "2026-03-02 05:59")
    assert pilot.owes("PLAIN", "2026-03-03") == (2, 2, 1, 0)


def test_r4_three_day_trips_leave_the_night_trip():
    pilot = Pilot().made_trips("PLAIN", "2026-03-01", "2026-03-02", "2026-03-03")
    assert pilot.owes("PLAIN", "2026-03-01") == (2, 2, 1, 1)
    assert pilot.owes("PLAIN", "2026-03-02") == (1, 1, 1, 1)
    assert pilot.stands("PLAIN", "2026-03-10") == ("not_learnt", None, (1, 1, 1, 1))


def test_r4_the_debt_holds_still_while_a_learning_run_counts_and_rises_when_it_stops():
    pilot = Pilot().knew("PLAIN", "2026-01-10").learnt("PLAIN", "2026-07-09")
    assert pilot.owes("PLAIN", "2026-07-20") == (0, 1, 0, 0)
    assert pilot.owes("PLAIN", "2026-10-09") == (0, 1, 0, 0)
    assert pilot.owes("PLAIN", "2026-10-10") == (2, 2, 0, 0)


def test_r4_a_faded_run_does_not_help_to_finish_learning():
    pilot = Pilot("ALP").made_trips("PLAIN", "2026-01-05", first_by_night=True)
    pilot.made_trips("PLAIN", "2026-04-05", "2026-04-06")
    assert pilot.stands("PLAIN", "2026-04-06") == ("not_learnt", None, (1, 1, 1, 1))
