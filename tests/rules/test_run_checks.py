from itertools import permutations

import pytest

from crewtrack.rules.history import Run
from crewtrack.rules.run_checks import sort_out
from crewtrack.rules.terms import Duty
from tests.support.road import path
from tests.support.world import minute

NOW = minute("2026-06-15 12:00")


def run(departs, arrives=None, way="PLA PLC", duty="working", **details):
    return Run(minute(departs), arrives and minute(arrives), Duty(duty), path(way), **details)


OVERNIGHT = run("2026-06-01 22:00", "2026-06-02 02:00", train="101")


def outcomes(offered, stored=()):
    sorting = sort_out(offered, stored, NOW)
    return len(sorting.new), len(sorting.known), [objection.message for objection in sorting.refused]


@pytest.mark.parametrize(
    "again", [OVERNIGHT, OVERNIGHT._replace(train="102"), run("2026-06-01 22:00"), run("2026-06-01")]
)
def test_a_run_that_tells_nothing_new_is_already_known(again):
    assert outcomes([again], [OVERNIGHT]) == (0, 1, [])


def test_a_row_repeated_in_one_file_counts_once_and_the_fuller_is_kept():
    sorting = sort_out([run("2026-06-01 22:00"), OVERNIGHT, OVERNIGHT], [], NOW)
    assert (sorting.new, len(sorting.known)) == ([OVERNIGHT], 2)


@pytest.mark.parametrize("in_one_file", [False, True])
@pytest.mark.parametrize(
    ("other", "words"),
    [
        (run("2026-06-02 01:59", "2026-06-02 05:00", "PLC PLA"), "overlaps"),
        (run("2026-06-02 01:00", way="PLC PLA"), "overlaps"),
        (run("2026-06-01 19:00", "2026-06-01 22:01", "PLC PLA"), "overlaps"),
        (OVERNIGHT._replace(duty=Duty.LEARNING), "disagrees"),
    ],
)
def test_runs_that_cannot_both_be_true_are_refused(other, words, in_one_file):
    *_counts, (message,) = outcomes([other, OVERNIGHT]) if in_one_file else outcomes([other], [OVERNIGHT])
    assert words in message


def test_one_run_may_start_as_the_last_ends():
    assert outcomes([run("2026-06-02 02:00", "2026-06-02 05:00", "PLC PLA")], [OVERNIGHT]) == (1, 0, [])


def test_out_and_back_on_one_day_need_no_times():
    assert outcomes([run("2026-06-02"), run("2026-06-02", way="PLC PLA")], [OVERNIGHT]) == (2, 0, [])


def test_an_ordinary_run_is_not_silently_taken_as_opening_history():
    assert "not as opening history" in outcomes([OVERNIGHT._replace(opening=True)], [OVERNIGHT])[2][0]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (run("2026-06-15 12:01"), "in the future"),
        (run("2026-06-01 10:00", "2026-06-01 09:59"), "before the departure"),
        (run("2026-05-01 10:00", "2026-06-01 12:00"), "more than 3 days"),
    ],
)
def test_an_impossible_run_is_refused(wrong, words):
    assert words in outcomes([wrong])[2][0]


def test_a_run_noted_by_its_date_gives_way_to_the_same_with_times_but_stands_for_one_run_only():
    noted = run("2026-06-01", duty="learning", line="3RD")
    morning = run("2026-06-01 08:00", "2026-06-01 10:00", duty="learning")
    evening = run("2026-06-01 16:00", "2026-06-01 18:00", duty="learning")
    sorting = sort_out([morning, evening], [noted], NOW)
    assert sorting.new == [morning._replace(line="3RD"), evening]
    assert sorting.supersedes == {sorting.new[0]: noted}


@pytest.mark.parametrize("in_one_file", [False, True])
def test_records_of_one_run_come_to_the_fullest_in_any_order(in_one_file):
    records = [run("2026-06-01", line="3RD"), run("2026-06-01 22:00"), OVERNIGHT]
    for order in permutations(records):
        stored = []
        for offered in [order] if in_one_file else [[one] for one in order]:
            sorting = sort_out(offered, stored, NOW)
            assert sorting.refused == []
            stored = [one for one in stored if one not in sorting.supersedes.values()] + sorting.new
        assert stored == [OVERNIGHT._replace(line="3RD")]


def test_opening_history_is_not_added_to():
    assert outcomes([OVERNIGHT], [run("2026-06-01", opening=True)]) == (0, 1, [])


def test_train_numbers_tell_apart_runs_without_times():
    twice = [run("2026-06-01", train="101"), run("2026-06-01", train="103")]
    assert outcomes(twice) == (2, 0, [])
    assert outcomes(twice, twice) == (0, 2, [])
    assert outcomes([*twice, run("2026-06-01")]) == (2, 1, [])
