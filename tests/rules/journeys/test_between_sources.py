"""R14 between sources: journeys that lie near each other are one, unless something proves two."""

from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.rules.journeys._evidence import Evidence, Source, SourceKind
from crewtrack.rules.journeys._one_source import as_one_source
from crewtrack.rules.journeys.crediting import credit_once, reconcile
from crewtrack.rules.journeys.sameness import tangles
from crewtrack.rules.network import same_way
from crewtrack.rules.railway import Railway
from crewtrack.rules.settings import Settings
from tests.rules.journeys.test_crediting import legs, run
from tests.support.road import NETWORK, path


def back(*times, **details):
    return run(*times, way="PLC PLA", **details)


def told_by(*files, **answers):
    """The records of these files, and their evidence. Equal rows in two files are one record."""
    records = list(dict.fromkeys(row for rows in files for row in rows))
    sources = {
        number: frozenset(
            Source(SourceKind.IMPORT, place) for place, rows in enumerate(files) if record in rows
        )
        for number, record in enumerate(records, 1)
    }
    numbered = [record._replace(id=number) for number, record in enumerate(records, 1)]
    return numbered, Evidence(find_sources=lambda _numbers: sources, **answers)


def credited(*files, **answers):
    return reconcile(*told_by(*files, **answers)).runs


def runs_up(runs, way="PLA PLB"):
    return sum(bool(same_way(found.path, path(way))) for found in runs if found.duty == "learning")


def count(*files):
    (only,) = {runs_up(credited(*order)) for order in permutations(files)}
    return only


@pytest.mark.parametrize(
    ("first", "second", "journeys"),
    [
        (run("8:00", "9:30", train="101"), run("9:40", "11:10", train="101"), 1),
        (run("0:30", "2:00", train="101"), run("22:00", "23:30", train="103"), 1),
        (run("20:00", "21:00"), run("26:00", "27:00"), 1),
        (run("20:00", "21:00"), run("26:01", "27:00"), 2),
        (run(train="101"), run("30:00", "31:00", train="103"), 1),
        (run(train="101"), run("30:01", "31:00", train="101"), 2),
        (run("18:00", "19:00"), run(on=2), 1),
        (run("17:59", "19:00"), run(on=2), 2),
        (run(train="101"), run(train="103"), 1),
        (run(train="101"), run(on=2, train="101"), 2),
    ],
)
def test_journeys_are_one_on_the_same_date_or_within_six_hours(first, second, journeys):
    assert count([first], [second]) == journeys


def test_punctuation_in_a_trains_name_tells_nothing_apart_even_in_one_source():
    assert count([run(train="BCNE"), run("9:00", "12:00", train="bcn/e")]) == 1


MORNING, EVENING = run("8:00", "10:00"), run("15:00", "17:00")
NOON_BACK, NIGHT_BACK = back("12:00", "14:00"), back("19:00", "21:00")


@pytest.mark.parametrize(
    ("files", "journeys"),
    [
        ([[MORNING], [NOON_BACK], [EVENING]], 2),
        ([[MORNING, NOON_BACK], [EVENING]], 2),
        ([[MORNING], [back("12:00", "14:00", duty="spare")], [EVENING]], 2),
        ([[MORNING], [NOON_BACK], [EVENING], [NIGHT_BACK]], 2),
        ([[MORNING, NOON_BACK], [NOON_BACK, EVENING, NIGHT_BACK]], 2),
        ([[MORNING], [back()], [EVENING]], 1),
        ([[MORNING], [back("12:00", "15:01")], [EVENING]], 1),
        ([[MORNING, NOON_BACK], [EVENING, NIGHT_BACK]], 1),
        ([[MORNING, NOON_BACK], [EVENING], [NIGHT_BACK]], 1),
    ],
)
def test_a_run_back_between_them_proves_two_unless_one_round_trip_may_be_told_twice(files, journeys):
    assert count(*files) == journeys


def test_a_source_that_holds_both_proves_two_in_whatever_shape():
    assert count([MORNING], [EVENING], [MORNING, EVENING]) == 2
    assert count([MORNING], [EVENING], [*legs("8:05-9:00", "9:05-10:00"), run("15:10", "17:00")]) == 2


def test_a_train_that_leaves_after_midnight_two_nights_running_makes_two_runs_and_not_three():
    booked = [run(train="101"), run(on=2, train="101")]
    assert count(booked, [run("24:30", "26:00", train="101")], [run("48:30", "50:00", train="101")]) == 2


def test_a_night_is_credited_only_if_every_record_that_is_as_full_proves_it():
    by_day, by_night = run("19:00", "21:55"), run("19:10", "22:05")
    for files in permutations([[by_day], [by_night]]):
        assert [found.is_by_night(Settings()) for found in credited(*files)] == [False]
    (said_right,) = credited([by_day], [by_night], said_right=[(2, 1)])
    assert said_right.is_by_night(Settings())


@pytest.mark.parametrize(("train", "line"), [("101", "3RD"), (None, "3RD"), ("103", None)])
def test_a_line_is_taken_over_only_from_the_same_train_or_from_none(train, line):
    (found,) = credited([run(line="3RD", train="101")], [run("8:00", "10:00", train=train)])
    assert found.line == line


def test_an_answer_about_the_times_leaves_the_line():
    slip, listed = run("20:10", "22:10", line="3RD", train="101"), run("18:00", "20:00", train="101")
    assert [found.line for found in credited([slip], [listed], said_right=[(2, 1)])] == ["3RD"]


def test_runs_that_put_a_person_in_two_places_earn_nothing_unless_another_record_explains_it():
    elsewhere = run("8:30", "11:00", way="HLA HLD")
    assert credited([MORNING], [elsewhere]) == []
    assert len(credited([MORNING], [elsewhere], [EVENING])) == 2


_ROWS = st.builds(
    lambda hour, length, way, duty, train, timed: run(
        *((f"{hour}:10", f"{hour + length}:00") if timed else (f"{hour // 24 * 24}:00",)),
        way=way,
        duty=duty,
        train=train,
    ),
    st.integers(0, 40),
    st.integers(1, 3),
    st.sampled_from(["PLA PLC", "PLC PLA", "PLA PLB", "PLB PLC"]),
    st.sampled_from(["learning", "learning", "working", "spare"]),
    st.sampled_from([None, "101", "103"]),
    st.booleans(),
)
_FILES = st.lists(st.lists(_ROWS, min_size=1, max_size=3), min_size=2, max_size=4)


def what_is_earned(runs):
    return sorted((found.departs, found.duty, found.path.stretches, found.path.forward) for found in runs)


@settings(max_examples=150)
@given(_FILES, st.randoms())
def test_the_order_of_files_and_rows_changes_no_credit(files, rng):
    shuffled = [rng.sample(rows, len(rows)) for rows in rng.sample(files, len(files))]
    assert what_is_earned(credited(*shuffled)) == what_is_earned(credited(*files))


@settings(max_examples=150)
@given(_FILES)
def test_an_export_earns_no_more_than_the_sources_did(files):
    records, evidence = told_by(*files)
    runs = reconcile(records, evidence).runs
    again = credit_once(as_one_source(records, runs, Railway(NETWORK))).runs
    for way in ("PLA PLB", "PLB PLC", "PLB PLA"):
        assert runs_up(again, way) <= runs_up(runs, way)


def test_days_of_runs_without_times_are_sorted_out_day_by_day():
    """Or a year of them would be compared each with each."""
    daily = [run(on=day) for day in (1, 2, 3)]
    assert [len(tangle) for tangle in tangles(daily)] == [1, 1, 1]
    assert [len(tangle) for tangle in tangles([*daily, run("5:00", "6:00", on=3)])] == [1, 3]


def test_a_journey_is_dated_by_its_first_leg_unless_the_other_starts_further_on():
    overnight = legs("22:00-23:00", "24:30-25:30")
    assert runs_up(credited(overnight, [run("14:00", "16:00", on=2)]), "PLB PLC") == 2
    assert runs_up(credited(overnight, [run("14:00", "15:00", "PLB PLC", on=2)]), "PLB PLC") == 1
