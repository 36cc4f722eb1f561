import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.grades import Grade
from crewtrack.services.road.consequences import consequences
from crewtrack.services.road.promotions import promote, promotions_of, withdraw_promotion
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
