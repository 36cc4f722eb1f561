from itertools import permutations

import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.doubts import Ruling
from crewtrack.services.other_tests import add_test, lobby_tests, person_tests
from crewtrack.store.models.desk import OtherTestRow
from tests.support.lobby import ago
from tests.support.world import TODAY, day


def record(world, due, tested=None, crew_id="LAB1001"):
    return add_test(world.ctx, world.person(crew_id), "pme", day(due), tested and day(tested))


def due_on(world, on=TODAY, crew_id="LAB1001"):
    return [test.due_date.isoformat() for test in person_tests(world.ctx, world.person(crew_id), on)]


def test_a_renewal_counts_only_from_the_day_of_its_test(world):
    world.hire()
    record(world, "2026-05-01")
    record(world, "2030-05-09", "2026-05-10")
    assert due_on(world, day("2026-05-09")) == ["2026-05-01"]
    assert due_on(world, day("2026-05-10")) == ["2030-05-09"]


def test_a_later_examination_that_gives_less_time_governs_in_any_order(world):
    papers = [("2028-01-01", "2024-01-02"), ("2028-01-01", None), ("2026-06-01", "2026-03-01")]
    for number, order in enumerate(permutations(papers)):
        crew_id = world.hire(f"LAB{number}").crew_id
        for due, tested in order:
            record(world, due, tested, crew_id)
        assert due_on(world, crew_id=crew_id) == ["2026-06-01"]


def test_a_repeat_adds_nothing_and_a_disagreement_is_refused(world):
    world.hire()
    assert record(world, "2027-01-01", "2026-01-01")
    assert record(world, "2027-01-01", "2026-01-01") is None
    assert record(world, "2027-01-01") is None
    with pytest.raises(Conflict, match=r"due on 01\.01\.2027"):
        record(world, "2028-01-01", "2026-01-01")


@pytest.mark.parametrize(
    ("due", "tested", "why"),
    [("2026-01-01", "2026-01-02", "before the day"), ("2027-01-01", "2026-06-16", "future")],
)
def test_impossible_dates_are_refused(world, due, tested, why):
    world.hire()
    with pytest.raises(Invalid, match=why):
        record(world, due, tested)


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_gap_between_medicals_shows_in_any_row_order(lobby, order):
    rows = [f"{ago(100)},{ago(1500)}", f"{ago(-1400)},", f"{ago(-1400)},{ago(20)}"]
    lobby.given("tests", *(f"LAB1001,PME,{rows[place]}" for place in order))
    assert [lobby.fit("LAB1001", on=ago(days)) for days in (100, 50, 20)] == [True, False, True]


@pytest.mark.parametrize(("ruling", "fit"), [(Ruling.EARLIER_DATE, False), (Ruling.LATER_DATE, True)])
def test_a_medical_brought_forward_bars_duty_until_the_supervisor_says_which_date_is_right(
    lobby, ruling, fit
):
    reports = [f"LAB1001,PME,{due}" for due in (ago(-400), ago(7))]
    for report in reports:
        lobby.given("tests", report)
    answer = lobby.check("LAB1001")
    assert (answer.fit, [advice.code for advice in answer.advice]) == (False, ["record_in_doubt"])
    lobby.settle(ruling)
    lobby.given("tests", *reports)
    assert (lobby.fit("LAB1001"), lobby.doubts()) == (fit, [])


def test_history_in_one_report_or_from_before_an_examination_or_since_renewed_is_no_doubt(lobby):
    lobby.given(
        "tests", f"LAB1001,PME,{ago(-400)}", f"LAB1001,PME,{ago(7)}", f"LAB1001,REFT,{ago(-400)},{ago(5)}"
    )
    lobby.given("tests", f"LAB1002,PME,{ago(-400)}")
    lobby.given("tests", f"LAB1001,REFT,{ago(6)}", f"LAB1002,PME,{ago(7)}")
    lobby.given("tests", f"LAB1002,PME,{ago(-1400)}")
    assert (lobby.fit("LAB1001"), lobby.fit("LAB1002"), lobby.doubts()) == (True, True, [])


def test_a_withdrawn_test_counts_for_nothing_in_the_lobbys_list_or_a_check(lobby):
    lobby.given("tests", f"LAB1001,PME,{ago(-400)}", f"LAB1001,PME,{ago(7)}")
    lobby.withdraw(OtherTestRow)
    assert [one.test.due_date for one in lobby_tests(lobby.ctx, lobby.world.lobby(), TODAY)] == [ago(7)]
    assert not lobby.fit("LAB1001")
