import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.grades import Grade
from crewtrack.services.road.consequences import consequences
from crewtrack.services.road.corrections import correct_day
from crewtrack.services.road.promotions import promote, promotions_of, withdraw_promotion
from crewtrack.store.models.road import PromotionRow
from tests.support.learning import first_learning
from tests.support.lobby import ago
from tests.support.world import day

ALP, LPG, LPP = Grade.ALP, Grade.LPG, Grade.LPP


@pytest.fixture
def assistant(world):
    person = world.hire(grade="ALP", sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-05-01")
    return person


def test_promotion_resets_the_road_and_moves_the_grade_until_it_is_withdrawn(world, assistant):
    promote(world.ctx, assistant, day("2026-06-01"), ALP, LPG)
    assert (assistant.grade, world.states("LAB1001", "PLAIN")) == (LPG, ["not_learnt"])
    withdraw_promotion(world.ctx, promotions_of(world.ctx, assistant)[0], "The wrong person")
    assert (assistant.grade, world.states("LAB1001", "PLAIN")) == (ALP, ["current"])


def test_the_preview_shows_the_reset_and_saves_nothing(world, assistant):
    found = consequences(
        world.ctx, lambda: promote(world.ctx, assistant, day("2026-06-01"), ALP, LPG), assistant
    )
    (shift,) = found.shifts
    assert (shift.before[0].verdict.state, shift.after[0].verdict.state) == ("current", "not_learnt")
    assert (assistant.grade, world.states("LAB1001", "PLAIN")) == (ALP, ["current"])


def test_a_spell_that_is_over_resets_the_road_and_leaves_the_grade(world, assistant):
    promote(world.ctx, assistant, day("2026-06-01"), ALP, LPG, True, until=day("2026-06-14"))
    assert [(row.day.day, row.to_grade) for row in promotions_of(world.ctx, assistant)] == [
        (1, LPG),
        (15, ALP),
    ]
    assert (assistant.grade, world.states("LAB1001", "PLAIN")) == (ALP, ["not_learnt"])


@pytest.mark.parametrize(("from_grade", "state"), [(LPG, "current"), (ALP, "not_learnt")])
def test_confirmation_in_the_grade_resets_nothing_but_a_new_spell_does(world, assistant, from_grade, state):
    promote(world.ctx, assistant, day("2026-04-01"), ALP, LPG, officiating=True)
    promote(world.ctx, assistant, day("2026-06-01"), from_grade, LPG)
    assert world.states("LAB1001", "PLAIN") == [state]


def test_an_earlier_promotion_entered_late_leaves_todays_grade(world):
    person = world.hire(grade="LPG")
    promote(world.ctx, person, day("2026-01-01"), LPG, LPP)
    promote(world.ctx, person, day("2020-01-01"), ALP, LPG)
    assert person.grade is LPP
    withdraw_promotion(world.ctx, promotions_of(world.ctx, person)[0], "The wrong year")
    assert person.grade is LPP


def test_a_move_to_a_station_grade_clears_the_roster(world, assistant):
    promote(world.ctx, assistant, day("2026-06-01"), ALP, Grade.SM)
    assert (assistant.grade, assistant.roster) == (Grade.SM, [])


def test_a_change_of_grade_that_does_not_fit_the_records_is_refused(world, assistant):
    first = day("2026-06-01")
    for field, offered in (
        ("from_grade", (first, LPP, LPG)),
        ("to_grade", (first, ALP, ALP)),
        ("date", (day("2096-06-16"), ALP, LPG)),
        ("until", (first, ALP, LPG, False, day("2026-06-05"))),
        ("until", (first, ALP, LPG, True, day("2026-05-31"))),
    ):
        with pytest.raises((Invalid, Conflict)) as refusal:
            promote(world.ctx, assistant, *offered)
        assert refusal.value.field == field
    assert not promotions_of(world.ctx, assistant)


def grades(lobby, *days_ago, who="LAB1002"):
    return [lobby.check(who, on=ago(days)).member.grade for days in days_ago]


@pytest.fixture
def spell(lobby):
    """LAB1002 is to officiate from five days ahead to thirty-five. Gives the start and the end."""
    person = lobby.world.person("LAB1002")
    promote(lobby.ctx, person, ago(-5), ALP, LPG, officiating=True, until=ago(-35))
    return promotions_of(lobby.ctx, person)


@pytest.mark.parametrize("end", [0, 1])
def test_a_spell_is_withdrawn_as_a_whole_from_either_end(lobby, spell, end):
    withdraw_promotion(lobby.ctx, spell[end], "The order was cancelled")
    assert grades(lobby, 0, -10, -40) == [ALP] * 3
    assert not promotions_of(lobby.ctx, lobby.world.person("LAB1002"))


def test_the_end_of_a_spell_moves_with_its_start(lobby, spell):
    correct_day(lobby.ctx, lobby.world.person("LAB1002"), spell[0], ago(-50), "Put off")
    assert grades(lobby, 0, -49, -50, -80, -81) == [ALP, ALP, LPG, LPG, ALP]


def test_a_spell_can_be_cut_short_but_cannot_end_before_it_begins(lobby, spell):
    person = lobby.world.person("LAB1002")
    with pytest.raises(Invalid, match="after the spell began"):
        correct_day(lobby.ctx, person, spell[1], ago(-5), "Cut short")
    correct_day(lobby.ctx, person, spell[1], ago(-10), "Cut short")
    assert grades(lobby, -4, -5, -9, -10) == [ALP, LPG, LPG, ALP]


def test_a_promotion_that_a_later_one_rests_on_can_be_moved_but_not_withdrawn_or_undone(lobby):
    first = lobby.given("promotions", f"LAB1002,{ago(20)},ALP,LPG")
    lobby.given("promotions", f"LAB1002,{ago(10)},LPG,LPP")
    for take_away in (lambda: lobby.withdraw(PromotionRow), lambda: lobby.undo(first)):
        with pytest.raises(Conflict, match="LPG to LPP"):
            take_away()
    person = lobby.world.person("LAB1002")
    with pytest.raises(Conflict, match="does not fit"):
        correct_day(lobby.ctx, person, promotions_of(lobby.ctx, person)[0], ago(5), "Misread")
    correct_day(lobby.ctx, person, promotions_of(lobby.ctx, person)[0], ago(15), "Misread")
    assert grades(lobby, 16, 15, 10) == [ALP, LPG, LPP]


def test_undoing_the_start_of_a_spell_does_not_leave_its_end_behind(lobby):
    start = lobby.given("promotions", f"LAB1002,{ago(20)},ALP,LPG,yes")
    lobby.given("promotions", f"LAB1002,{ago(10)},LPG,ALP")
    with pytest.raises(Conflict, match="LPG to ALP"):
        lobby.undo(start)


def test_a_file_is_refused_a_promotion_from_a_grade_that_was_never_reached(lobby):
    summary = lobby.offer("promotions", f"LAB1002,{ago(-20)},LPG,LPP", f"LAB1001,{ago(-20)},LPG,LPP")
    assert summary.number is None
    (problem,) = summary.problems
    assert problem.startswith("Row 2")
    assert "gives their grade as ALP" in problem


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0, 1)])
def test_a_files_rows_are_judged_together_and_are_undone_together(lobby, order):
    rows = [f"LAB1002,{ago(-10)},ALP,SALP", f"LAB1002,{ago(-20)},SALP,LPG", f"LAB1002,{ago(-30)},LPG,LPP"]
    taken = lobby.given("promotions", *(rows[place] for place in order))
    assert (taken.new, grades(lobby, 0, -20, -30)) == (3, [ALP, LPG, LPP])
    lobby.undo(taken)
    assert grades(lobby, 0, -30) == [ALP, ALP]


def test_a_spell_that_ended_long_ago_does_not_turn_a_listed_pilot_into_an_assistant(lobby):
    lobby.given("promotions", "LAB1001,2024-02-01,ALP,LPG,yes", "LAB1001,2024-04-01,LPG,ALP")
    lobby.given("trips", *first_learning("LAB1001"))
    answer = lobby.check("LAB1001", "PLA", "PLC")
    assert (answer.member.grade, [bar.code for bar in answer.reasons]) == (LPG, ["declaration_due"])


def test_someone_moved_to_a_station_grade_is_not_fit_for_a_road_that_they_still_know(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(20)}")
    lobby.given("promotions", f"LAB1001,{ago(10)},LPG,MTS")
    assert lobby.fit("LAB1001", "PLA", "PLC", on=ago(11))
    assert lobby.check("LAB1001", "PLA", "PLC").reasons[0].code == "not_running_staff"
