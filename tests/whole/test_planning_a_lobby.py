"""A lobby's plan (R18): who goes when, what it foresees, and why someone is left out."""

from collections import Counter

import pytest

from crewtrack.errors import Conflict
from crewtrack.rules.bookings import Booking
from crewtrack.rules.trains import search
from crewtrack.services.desk import bookings
from crewtrack.services.desk.planning import draw_up
from crewtrack.services.desk.travelling import save_cover_wanted
from crewtrack.services.staff.transfers import retire, transfer
from crewtrack.services.trains.plans import confirm_plan
from tests.support.lobby import ago, section
from tests.support.trains import (
    BY_DAY,
    BY_NIGHT,
    confirm,
    days_of,
    last_ran,
    plan,
    reasons,
    run_daily,
    runs_of,
)

HOURLY = [
    f"{hour}{way} {start} {hour}:00 {end} {hour}:50"
    for hour in range(10, 20)
    for way, (start, end) in enumerate((("PLA", "PLC"), ("PLC", "PLA")))
]


@pytest.fixture
def owing(lobby):
    """The pilot owes one trip, and the assistant none."""
    last_ran(lobby, LAB1001=105, LAB1002=2)
    run_daily(lobby, *BY_DAY, *BY_NIGHT)
    return lobby


def hire_pilots(lobby, *days_since_plain, grade="LPG", first=2000):
    """Each is needed on HILL, and last ran PLAIN that many days ago."""
    since = {f"LAB{first + number}": days for number, days in enumerate(days_since_plain)}
    lobby.given("crew", *(f"{who},Made-up,{grade},LAB" for who in since))
    last_ran(lobby, **since)
    last_ran(lobby, "HILL", **dict.fromkeys(since, 2))
    return list(since)


@pytest.fixture
def others_current(lobby):
    last_ran(lobby, LAB1001=2, LAB1002=2)
    return lobby


@pytest.mark.parametrize(("limits", "most"), [({}, 3), ({"most_pilots_away": 5}, 5), ({"most_away": 2}, 2)])
def test_a_fifth_of_the_pilots_are_away_unless_the_lobby_says_otherwise(others_current, limits, most):
    pilots = hire_pilots(others_current, *[105] * 18)
    run_daily(others_current, *HOURLY, **limits)
    drawn = plan(others_current)
    away = Counter(day for who in pilots for day in days_of(drawn, who))
    assert (away.total(), max(away.values())) == (18, most)


def test_each_group_has_its_own_limit_and_whoever_can_work_nothing_is_not_counted(lobby):
    last_ran(lobby, LAB1001=105, LAB1002=2)
    people = hire_pilots(lobby, 105, 105) + hire_pilots(lobby, 105, grade="TM", first=3000)
    run_daily(lobby, *HOURLY)
    drawn = plan(lobby)
    assert [days_of(drawn, who) for who in ("LAB1001", *people)] == [[1], [1], [2], [1]]


def test_those_who_can_work_nothing_go_first_then_rising_debts_then_sections_short_of_cover(lobby):
    last_ran(lobby, LAB1001=2, LAB1002=105)
    ordinary, rising = hire_pilots(lobby, 105, 170)
    (short,) = hire_pilots(lobby, 105, grade="LPM", first=3000)
    save_cover_wanted(lobby.ctx, lobby.world.lobby(), {("PLAIN", "LPM"): 1})
    run_daily(lobby, *BY_DAY, most_away=1)
    drawn = plan(lobby)
    assert [days_of(drawn, who) for who in ("LAB1002", rising, short, ordinary)] == [[1], [2], [3], [4]]


def test_those_booked_already_count_and_whoever_does_not_fit_is_told_so(others_current):
    first, second = hire_pilots(others_current, 105, 105)
    run_daily(others_current, *BY_DAY)
    confirm(others_current, plan(others_current), first)
    assert "too many others are away" in reasons(plan(others_current, days=1), second)
    assert days_of(plan(others_current), second) == [2]


@pytest.mark.parametrize(
    ("kind", "row", "words"),
    [
        ("tests", f"LAB1001,PME,{ago(5)},", "PME"),
        ("certificates", "LAB1001,OLD/1,2020-01-01", "OLD/1"),
        ("absences", f"LAB1001,{ago(5)},,sickness", "until further notice"),
    ],
)
def test_whoever_is_not_planned_is_given_the_true_reason(owing, kind, row, words):
    owing.given(kind, row)
    drawn = plan(owing)
    assert (runs_of(drawn), words in reasons(drawn)) == ([], True)


def test_a_road_is_not_learnt_just_before_it_becomes_new(lobby):
    last_ran(lobby, LAB1001=2, LAB1002=105)
    lobby.given("promotions", f"LAB1002,{ago(-6)},ALP,LPG,")
    run_daily(lobby, *BY_DAY)
    assert "makes this road new" in reasons(plan(lobby, days=5), "LAB1002")


def test_full_trains_and_a_last_day_of_service_are_reasons_too(lobby):
    last_ran(lobby, LAB1001=105, LAB1002=105)
    run_daily(lobby, *BY_DAY, learners_on_a_train=1)
    assert "no place for another learner" in reasons(plan(lobby, days=1), "LAB1002")
    lobby.world.hire("LAB1003", sections=["PLAIN"])
    run_daily(lobby, *BY_DAY, *BY_NIGHT)
    retire(lobby.ctx, lobby.world.person("LAB1003"), ago(-1))
    assert "last day in this lobby" in reasons(plan(lobby), "LAB1003")


def test_runs_end_before_a_medical_falls_due(lobby):
    last_ran(lobby, LAB1001=2, LAB1002=2)
    _other, hurried = hire_pilots(lobby, 105, 105)
    lobby.given("tests", f"{hurried},PME,{ago(-1)},")
    run_daily(lobby, *BY_DAY)
    assert days_of(plan(lobby), hurried) == [1]


def test_a_test_of_automatic_signalling_bars_only_automatic_sections(owing):
    owing.given("tests", f"LAB1001,ASIG,{ago(5)},")
    assert days_of(plan(owing)) == [1]
    owing.given("changes", f"{ago(3)},automatic,PLA,PLB")
    assert "automatic stretches" in reasons(plan(owing))


def test_a_night_trip_lies_at_least_half_in_the_night(lobby):
    last_ran(lobby, LAB1002=2)
    barely = ("5 PLA 05:55 PLC 07:00", "6 PLC 21:00 PLA 22:05")
    run_daily(lobby, *BY_DAY, *barely)
    assert "mostly by night" in reasons(plan(lobby))
    run_daily(lobby, *BY_DAY, *barely, "7 PLA 05:00 PLC 07:00", "8 PLC 21:00 PLA 23:00")
    assert {run.train for run in runs_of(plan(lobby)) if run.by_night} == {"7", "8"}


@pytest.mark.parametrize("trains", [BY_DAY, ()], ids=["on trains", "on days"])
def test_a_date_at_home_follows_six_away(lobby, trains):
    last_ran(lobby, LAB1001=105, LAB1002=2)
    lobby.given("extra-trips", f"LAB1001,{ago(1)},PLA,PLC,7,DOM")
    if trains:
        run_daily(lobby, *trains)
    assert days_of(plan(lobby)) == [1, 2, 3, 4, 5, 6, 8, 9]


def test_without_a_timetable_the_limit_and_the_bars_still_hold(others_current):
    *pilots, barred = hire_pilots(others_current, 105, 105, 105)
    others_current.given("tests", f"{barred},PME,{ago(5)},")
    drawn = plan(others_current)
    assert [days_of(drawn, who) for who in (*pilots, barred)] == [[1], [2], []]


def test_a_road_that_lapses_during_leave_is_planned_for_the_return(lobby):
    last_ran(lobby, LAB1001=86, LAB1002=86)
    lobby.given("absences", f"LAB1001,{ago(2)},{ago(-10)},leave")
    run_daily(lobby, *BY_DAY)
    drawn = plan(lobby)
    assert (days_of(drawn), days_of(drawn, "LAB1002")) == ([11], [])
    assert [duty.member.crew_id for duty in drawn.keep_alive] == ["LAB1002"]


def test_the_last_days_on_which_a_road_can_be_kept_are_left_free(others_current):
    others_current.world.hire("LAB1003")
    last_ran(others_current, LAB1003=105)
    last_ran(others_current, "HILL", LAB1003=90)  # known until the day after tomorrow
    run_daily(others_current, *BY_DAY)
    assert days_of(plan(others_current), "LAB1003") == [3]
    assert "keep HILL" in reasons(plan(others_current, days=2), "LAB1003")


def test_an_officiating_pilot_learns_the_road_within_the_spell(owing):
    owing.given("promotions", f"LAB1002,{ago(-2)},ALP,LPG,yes", f"LAB1002,{ago(-23)},LPG,ALP,")
    days = days_of(plan(owing), "LAB1002")
    assert (days[0], days[-1] < 23) == (2, True)


@pytest.mark.parametrize(("grade", "lessons"), [("SALP", 2), ("LPG", 8)])
def test_the_days_before_a_promotion_are_used_and_a_reset_is_learnt_again(lobby, grade, lessons):
    last_ran(lobby, LAB1001=2, LAB1002=105)
    lobby.given("promotions", f"LAB1002,{ago(-20)},ALP,{grade},")
    run_daily(lobby, *BY_DAY, *BY_NIGHT)
    runs = runs_of(plan(lobby), "LAB1002")
    assert (runs[0].day, len(runs)) == (ago(-1), lessons)
    assert all(run.day >= ago(-20) for run in runs[2:])


def test_runs_before_a_reset_do_not_hide_that_the_new_road_is_unplanned(lobby):
    last_ran(lobby, LAB1001=2, LAB1002=105)
    lobby.given("promotions", f"LAB1002,{ago(-20)},ALP,LPG,")
    run_daily(lobby, *BY_DAY)
    drawn = plan(lobby)
    assert (days_of(drawn, "LAB1002"), "by night" in reasons(drawn, "LAB1002")) == ([1], True)


def test_a_realignment_is_foreseen(others_current):
    others_current.given("changes", f"{ago(-12)},realignment,PLB,PLC")
    run_daily(others_current, *BY_DAY, *BY_NIGHT)
    assert days_of(plan(others_current))[0] == 12


def test_the_days_before_a_booking_pay_the_rest_of_its_debt(lobby):
    last_ran(lobby, LAB1001=250, LAB1002=2)
    run_daily(lobby, *BY_DAY)
    trip = [Booking(ago(-20), "PLAIN", lobby.world.path(*ends)) for ends in (("PLA", "PLC"), ("PLC", "PLA"))]
    bookings.book(lobby.ctx, [bookings.Wanted(lobby.world.person("LAB1001"), run) for run in trip])
    assert days_of(plan(lobby)) == [1]


@pytest.mark.databases
def test_someone_transferred_in_is_planned_and_booked_by_their_new_lobby(others_current):
    world = others_current.world
    transfer(world.ctx, world.hire("FAR1001", lobby="FAR"), "LAB", "FAR1001", ago(-9), ["PLAIN"])
    run_daily(others_current, *BY_DAY, *BY_NIGHT)
    drawn = plan(others_current)
    assert days_of(drawn, "FAR1001")[0] == 9
    (member, runs, _unplanned), *_rest = drawn.itineraries
    assert confirm_plan(world.acting_as("lobby_supervisor"), world.lobby(), {member.id: runs}) == 6


def test_a_plan_from_today_takes_no_train_that_has_left(owing):
    assert runs_of(plan(owing, first_day=ago(0), days=1)) == []  # it is noon
    assert days_of(plan(owing, first_day=ago(0)))[0] == 1


def test_a_section_end_that_no_train_serves_is_named_without_a_search(owing, monkeypatch):
    owing.given("sections", *section("ONWARD", "PLC", "NOWHERE"))
    owing.world.hire("LAB1003", sections=["ONWARD"])
    last_ran(owing, LAB1001=1)
    monkeypatch.delattr(search.ItinerarySearch, "best")
    drawn = plan(owing)
    assert "halts at NOWHERE" in reasons(drawn, "LAB1003")
    assert any("NOWHERE" in warning for warning in drawn.warnings)


def test_an_end_that_trains_only_pass_is_learnt_by_riding_beyond_it(others_current):
    others_current.given("sections", *section("TO-CABIN", "PLA", "PLB"))
    others_current.world.hire("LAB1003", sections=["TO-CABIN"])
    run_daily(others_current, *BY_DAY, *BY_NIGHT)
    assert len(runs_of(plan(others_current), "LAB1003")) == 6


def test_a_search_gives_up_at_its_limit_and_says_so(owing, monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 1)
    assert "too many ways" in reasons(plan(owing))


def test_confirming_a_plan_never_overfills_a_train(lobby):
    """Each of three is given the only trains of the day, as by three plans made before any was booked."""
    lobby.world.hire("LAB1003", sections=["PLAIN"])
    last_ran(lobby, LAB1001=105, LAB1002=105, LAB1003=105)
    run_daily(lobby, *BY_DAY)
    drawn = plan(lobby)
    same_trains = {member.id: runs_of(drawn) for member, _runs, _unplanned in drawn.itineraries}
    with pytest.raises(Conflict, match="Train 1 has its learners"):
        confirm_plan(lobby.ctx, lobby.world.lobby(), same_trains)
    *first_two, third = same_trains
    assert confirm_plan(lobby.ctx, lobby.world.lobby(), {key: same_trains[key] for key in first_two}) == 4
    with pytest.raises(Conflict, match="Train 1 has its learners"):
        confirm_plan(lobby.ctx, lobby.world.lobby(), {third: same_trains[third]})


def test_confirming_checks_the_limit_the_bars_and_the_debt_again(others_current):
    first, second = hire_pilots(others_current, 105, 105)
    run_daily(others_current, *HOURLY, most_pilots_away=2)
    together = plan(others_current)
    later = plan(others_current, first_day=ago(-9))
    run_daily(others_current, *HOURLY)
    with pytest.raises(Conflict, match="Too many others"):
        confirm(others_current, together)
    confirm(others_current, together, first)
    with pytest.raises(Conflict, match="no longer owe"):
        confirm(others_current, later, first)
    others_current.given("tests", f"{second},PME,{ago(-3)},")
    with pytest.raises(Conflict, match="PME"):
        confirm(others_current, later, second)


def test_booking_one_person_keeps_to_the_limit_and_gives_no_runs_to_the_barred(others_current):
    first, second, barred = hire_pilots(others_current, 105, 105, 105)
    others_current.given("tests", f"{barred},PME,{ago(5)},")
    run_daily(others_current, *BY_DAY)
    confirm(others_current, plan(others_current), first)
    world = others_current.world
    free, refused = draw_up(
        world.ctx, {world.person(who): [world.section("PLAIN")] for who in (second, barred)}
    )
    assert {run.day for run in free.sections[0].runs} == {ago(-2)}
    assert (refused.sections[0].runs, "PME" in refused.sections[0].reason) == (None, True)
