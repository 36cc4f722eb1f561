"""What a staff list may do to a grade (R16, R17)."""

from datetime import timedelta

import pytest

from crewtrack.rules.doubts import Ruling
from crewtrack.services.road.promotions import promotions_of
from tests.support.learning import first_learning
from tests.support.lobby import ago

BIODATA = "CREW ID,CREW NAME,CREW DESG,PROMOTION DATE"


def grade(lobby, who="LAB1001", days_ago=0):
    return lobby.check(who, on=ago(days_ago)).member.grade


def biodata(lobby, who, listed, days_ago, name="Pilot"):
    return lobby.given("crew", f"{who},{name},{listed},{ago(days_ago):%d-%m-%Y}", headings=BIODATA)


@pytest.fixture
def pilot(lobby):
    """LAB1001, a goods pilot who knows PLAIN."""
    lobby.given("register", f"LAB1001,PLAIN,{ago(20)}")


@pytest.mark.parametrize("listed", ["LPG", "LPP", "LPM", "MMAN"])
def test_a_list_cannot_make_an_assistant_a_pilot_without_the_promotion(lobby, listed):
    summary = lobby.offer("crew", f"LAB1002,Assistant,{listed},LAB", update=True)
    assert "Enter the promotion first" in summary.problems[0]
    assert grade(lobby, "LAB1002") == "ALP"


def test_runs_made_before_the_listed_date_of_promotion_do_not_pass_a_new_goods_pilot(lobby):
    biodata(lobby, "LAB1005", "LPG", 10)
    lobby.given("trips", f"LAB1005,PLA,PLC,{ago(30)},,working", opening=True)
    assert lobby.fit("LAB1005", "PLA", "PLC", on=ago(11))
    assert not lobby.fit("LAB1005", "PLA", "PLC")
    assert lobby.given("promotions", f"LAB1005,{ago(10)},SALP,LPG").known == 1


def test_the_listed_date_promotes_an_assistant_once_and_is_undone_with_its_file(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(20)}")
    first = biodata(lobby, "LAB1002", "LPG", 10, "Assistant")
    second = biodata(lobby, "LAB1002", "LPG", 10, "ASSISTANT")
    assert (first.updated, second.known) == (1, 1)
    lobby.undo(first)
    assert (grade(lobby, "LAB1002"), lobby.fit("LAB1002", "PLA", "PLC")) == ("LPG", False)
    lobby.undo(second)
    assert (grade(lobby, "LAB1002"), lobby.fit("LAB1002", "PLA", "PLC")) == ("ALP", True)


def test_a_date_long_before_they_were_listed_as_an_assistant_promotes_nobody(lobby):
    summary = lobby.offer("crew", "LAB1002,Assistant,LPG,01-02-2021", headings=BIODATA)
    assert "long after 01.02.2021" in summary.problems[0]
    assert grade(lobby, "LAB1002") == "ALP"


def test_the_date_of_promotion_to_any_other_grade_is_not_read(lobby):
    biodata(lobby, "LAB1005", "LPP", 10)
    assert not promotions_of(lobby.ctx, lobby.world.person("LAB1005"))


@pytest.mark.parametrize(("ruling", "is_fit"), [(Ruling.LATER_DATE, False), (Ruling.EARLIER_DATE, True)])
def test_a_later_date_of_promotion_counts_until_it_is_settled(lobby, pilot, ruling, is_fit):
    lobby.given("promotions", f"LAB1001,{ago(40)},ALP,LPG")
    biodata(lobby, "LAB1001", "LPG", 10)
    assert not lobby.fit("LAB1001", "PLA", "PLC")
    lobby.settle(ruling)
    biodata(lobby, "LAB1001", "LPG", 10, "PILOT")
    assert (lobby.fit("LAB1001", "PLA", "PLC"), lobby.doubts()) == (is_fit, [])
    assert len(promotions_of(lobby.ctx, lobby.world.person("LAB1001"))) == 1


def test_two_dates_of_promotion_with_no_road_record_between_them_are_no_question(lobby, pilot):
    lobby.given("promotions", f"LAB1001,{ago(40)},ALP,LPG")
    biodata(lobby, "LAB1001", "LPG", 38)
    assert lobby.fit("LAB1001", "PLA", "PLC")
    assert not [doubt for doubt in lobby.doubts() if doubt.matters]


@pytest.mark.parametrize("listed", ["ALP", "LPS", "MTS"])
def test_a_lower_grade_goes_in_counts_from_today_and_is_asked_about(lobby, pilot, listed):
    assert lobby.given("crew", f"LAB1001,Pilot,{listed},LAB").contradicting == 1
    assert (grade(lobby, days_ago=1), grade(lobby)) == ("LPG", listed)
    assert [doubt.kind for doubt in lobby.doubts()] == ["grade"]
    assert "record_in_doubt" in [advice.code for advice in lobby.check("LAB1001").advice]


@pytest.mark.parametrize("listed", ["ALP", "MTS"])
def test_saying_that_the_record_is_right_gives_back_grade_and_roads_for_good(lobby, pilot, clock, listed):
    lobby.given("crew", f"LAB1001,Pilot,{listed},LAB")
    lobby.settle(Ruling.HIGHER_GRADE)
    clock.shift(timedelta(days=3))
    assert lobby.given("crew", f"LAB1001,PILOT,{listed},LAB").held_back == 1
    assert (grade(lobby, days_ago=-3), lobby.doubts()) == ("LPG", [])
    assert lobby.rows("LAB1001", "section", "state") == [("PLAIN", "current")]


def test_saying_that_the_list_is_right_outlasts_the_undoing_of_that_list(lobby, pilot):
    taken = lobby.given("crew", "LAB1001,Pilot,ALP,LAB")
    lobby.settle(Ruling.LOWER_GRADE)
    lobby.undo(taken)
    assert (grade(lobby), lobby.doubts()) == ("ALP", [])


def test_later_lists_neither_repeat_the_question_nor_answer_it(lobby, pilot, clock):
    first = lobby.given("crew", "LAB1001,Pilot,ALP,LAB")
    clock.shift(timedelta(days=1))
    second = lobby.given("crew", "LAB1001,PILOT,ALP,LAB")
    lobby.given("crew", "LAB1001,Pilot,LPG,LAB", update=True)
    lobby.undo(first)
    assert (grade(lobby), len(lobby.doubts())) == ("ALP", 1)
    lobby.undo(second)
    assert (grade(lobby), lobby.doubts()) == ("LPG", [])


def test_a_pilot_who_is_listed_as_an_assistant_is_not_spared_the_declaration(lobby, clock):
    lobby.given("crew", "LAB1001,Pilot,ALP,LAB")
    clock.shift(timedelta(days=10))
    lobby.given("trips", *first_learning("LAB1001", last_day=-8))
    assert lobby.rows("LAB1001", "state", on=ago(-10)) == [("declaration_due",)]
    lobby.settle(Ruling.LOWER_GRADE)
    assert lobby.rows("LAB1001", "state", on=ago(-10)) == [("current",)]


def test_the_substantive_grade_of_someone_who_officiates_is_no_question(lobby):
    lobby.given("promotions", f"LAB1002,{ago(200)},ALP,LPG,yes", f"LAB1002,{ago(-20)},LPG,ALP")
    for listed in ("ALP", "SALP"):
        assert lobby.given("crew", f"LAB1002,Assistant,{listed},LAB").known == 1
    assert (grade(lobby, "LAB1002"), lobby.doubts()) == ("LPG", [])
