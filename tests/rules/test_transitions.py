"""R5 to R8 and R11: declarations, breaches, promotion, extra trips and opening entries."""

import pytest

from crewtrack.rules.breaches import Fault
from tests.support.road import NOTHING, Pilot

AFRESH = ("not_learnt", None, (3, 3, 1, 1))


def relearnt(grade="LPG"):
    return Pilot(grade).knew("PLAIN", "2026-01-10").made_trips("PLAIN", "2026-05-01")


def test_r5_a_declaration_made_before_learning_ended_is_no_use():
    pilot = Pilot().learnt_afresh("PLAIN").declared("PLAIN", "2026-03-02")
    assert pilot.stands("PLAIN", "2026-03-05") == ("declaration_due", "2026-06-03", NOTHING)


@pytest.mark.parametrize("declared_on", ["2026-03-03", "2026-03-08"])
def test_r5_three_months_run_from_the_last_run_not_from_the_declaration(declared_on):
    pilot = Pilot().learnt_afresh("PLAIN").declared("PLAIN", declared_on)
    assert pilot.stands("PLAIN", "2026-03-08") == ("current", "2026-06-03", NOTHING)


def test_r5_a_declaration_covers_only_its_own_stretches():
    pilot = relearnt().declared("PLA PLB", "2026-05-01")
    assert [one.verdict.state for one in pilot.portions("PLAIN", "2026-05-02")] == [
        "current",
        "declaration_due",
    ]


@pytest.mark.parametrize("grade", ["ALP", "SALP"])
def test_r5_an_assistant_needs_no_declaration(grade):
    assert Pilot(grade).learnt_afresh("PLAIN").stands("PLAIN", "2026-03-03") == (
        "current",
        "2026-06-03",
        NOTHING,
    )


def test_r5_a_declaration_is_asked_for_when_todays_grade_shows_that_a_promotion_is_missing():
    pilot = Pilot("LPG").promoted("2019-01-01", "ALP", "SALP").learnt_afresh("PLAIN")
    assert pilot.stands("PLAIN", "2026-03-03")[0] == "declaration_due"


def test_r5_it_is_the_grade_when_learning_ended_that_decides():
    assert relearnt("LPS").promoted("2026-05-02", "ALP", "LPS").state("PLAIN", "2026-05-01") == "current"
    assert (
        relearnt("LPS").promoted("2026-05-01", "ALP", "LPS").state("PLAIN", "2026-05-01") == "declaration_due"
    )


def test_r6_a_breach_restores_nothing():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ran("PLAIN", "2026-04-11")
    assert pilot.stands("PLAIN", "2026-04-12") == ("lapsed", "2026-04-10", (1, 1, 0, 0))
    assert [breach.faults for breach in pilot.breaches()] == [(Fault("lapsed", "PLA", "PLC"),)]


def test_r6_working_a_road_does_not_teach_it():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ran("PLB BRD", "2026-03-01")
    assert pilot.stands("BRANCH", "2026-05-01", "PLC") == AFRESH
    assert [breach.faults for breach in pilot.breaches()] == [(Fault("not_learnt", "PLC", "BRD"),)]


def test_r6_working_without_the_declaration_is_a_breach_but_moves_the_date():
    pilot = relearnt().ran("PLAIN", "2026-06-01")
    assert pilot.stands("PLAIN", "2026-06-02") == ("declaration_due", "2026-09-01", NOTHING)
    assert len(pilot.breaches()) == 1


@pytest.mark.parametrize(("declared_on", "breaches"), [("2026-06-01", 0), ("2026-06-02", 1)])
def test_r6_a_declaration_on_the_day_of_the_run_is_in_time(declared_on, breaches):
    assert (
        len(relearnt().ran("PLAIN", "2026-06-01 00:00").declared("PLAIN", declared_on).breaches()) == breaches
    )


def test_r6_work_before_the_last_learning_run_of_the_same_day_is_a_breach():
    assert len(relearnt("ALP").ran("PLAIN", "2026-05-01 05:00").breaches()) == 1
    assert relearnt("ALP").ran("PLAIN", "2026-05-01 18:00").breaches() == []


def test_r7_becoming_a_goods_pilot_resets_every_road_on_that_day():
    pilot = Pilot().knew("PLAIN", "2026-03-01").promoted("2026-04-01", "SALP", "LPG")
    assert pilot.stands("PLAIN", "2026-03-31") == ("current", "2026-06-01", NOTHING)
    assert pilot.stands("PLAIN", "2026-04-01") == AFRESH
    assert pilot.verdict("PLAIN", "2026-04-01").rule == "SR 3.78.3(b)"


@pytest.mark.parametrize(("old", "new"), [("LPG", "LPP"), ("LPP", "LPG"), ("LPM", "LPG"), ("LPG", "LPG")])
def test_r7_no_other_change_of_grade_does(old, new):
    pilot = Pilot(new).knew("PLAIN", "2026-03-01").promoted("2026-04-01", old, new)
    assert pilot.stands("PLAIN", "2026-04-02") == ("current", "2026-06-01", NOTHING)


def test_r7_learning_runs_from_before_stop_counting_and_those_of_the_day_count():
    pilot = Pilot().made_trips("PLAIN", "2026-03-30", "2026-04-01").promoted("2026-04-01", "ALP", "LPG")
    assert pilot.owes("PLAIN", "2026-04-01") == (2, 2, 1, 1)


def test_r7_each_new_officiating_spell_resets():
    pilot = Pilot().promoted("2026-02-01", "SALP", "LPG").learnt_afresh("PLAIN")
    assert pilot.promoted("2026-04-01", "SALP", "LPG").stands("PLAIN", "2026-04-01") == AFRESH


def test_r8_an_extra_trip_bars_a_known_road_until_it_is_made():
    pilot = (
        Pilot().knew("PLAIN", "2026-03-01").ordered("PLAIN", "2026-04-01").made_trips("PLAIN", "2026-04-05")
    )
    assert pilot.stands("PLAIN", "2026-04-02") == ("extra_due", "2026-06-01", (1, 1, 0, 0))
    assert pilot.stands("PLAIN", "2026-04-05") == ("current", "2026-07-05", NOTHING)


def test_r8_extra_trips_come_on_top_and_the_ordinary_trip_is_paid_first():
    pilot = (
        Pilot("ALP")
        .knew("PLAIN", "2026-01-10")
        .ordered("PLAIN", "2026-05-01")
        .made_trips("PLAIN", "2026-05-05")
    )
    assert pilot.stands("PLAIN", "2026-05-02") == ("lapsed", "2026-04-10", (2, 2, 0, 0))
    assert pilot.stands("PLAIN", "2026-05-06") == ("extra_due", "2026-08-05", (1, 1, 0, 0))


def test_r8_a_run_pays_an_extra_once_its_own_direction_is_paid():
    pilot = Pilot().knew("PLAIN", "2026-01-10").ordered("PLAIN", "2026-05-01")
    assert pilot.learnt("PLAIN", "2026-05-02").learnt("PLAIN", "2026-05-03").owes("PLAIN", "2026-05-03") == (
        0,
        2,
        0,
        0,
    )


def test_r8_a_line_still_owed_is_no_obstacle():
    pilot = Pilot().learnt_afresh("TRIPLE").ordered("TRIPLE", "2026-03-04").made_trips("TRIPLE", "2026-03-04")
    assert pilot.owes("TRIPLE", "2026-03-04") == (*NOTHING, "3RD")


def test_r8_orders_add_up_and_outlast_a_reset():
    pilot = (
        Pilot().knew("PLAIN", "2026-03-01").ordered("PLAIN", "2026-03-02").ordered("PLAIN", "2026-03-03", 2)
    )
    assert pilot.promoted("2026-04-01", "ALP", "LPG").owes("PLAIN", "2026-04-01") == (6, 6, 1, 1)


def test_r8_work_does_not_pay_an_extra_trip():
    pilot = Pilot().knew("PLAIN", "2026-03-01").ordered("PLAIN", "2026-04-01").ran("PLAIN", "2026-04-01")
    assert pilot.stands("PLAIN", "2026-04-02") == ("extra_due", "2026-07-01", (1, 1, 0, 0))
    assert len(pilot.breaches()) == 1


def test_r11_an_opening_entry_ends_learning_under_way():
    pilot = Pilot().made_trips("PLAIN", "2026-03-01").knew("PLAIN", "2026-03-02")
    assert pilot.stands("PLAIN", "2026-03-02") == ("current", "2026-06-02", NOTHING)


def test_r11_an_entry_follows_a_promotion_of_the_same_day():
    pilot = Pilot().knew("PLAIN", "2026-04-01").promoted("2026-04-01", "ALP", "LPG")
    assert pilot.state("PLAIN", "2026-04-01") == "current"


def test_r11_opening_history_makes_known_just_the_stretches_passed_and_is_no_breach():
    pilot = Pilot().ran("PLA PLB", "2026-03-01", opening=True)
    assert [one.verdict.state for one in pilot.portions("PLAIN", "2026-03-02")] == ["current", "not_learnt"]
    assert pilot.breaches() == []


def test_r11_an_entry_does_not_cancel_extra_trips():
    assert (
        Pilot().ordered("PLAIN", "2026-03-01").knew("PLAIN", "2026-03-05").state("PLAIN", "2026-03-05")
        == "extra_due"
    )
