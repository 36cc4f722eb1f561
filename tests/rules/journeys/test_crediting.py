from itertools import permutations

import pytest

from crewtrack.rules.history import Run
from crewtrack.rules.journeys.admitting import OnRecord, admit
from crewtrack.rules.journeys.crediting import credit_once
from crewtrack.rules.network import same_way
from crewtrack.rules.terms import Duty
from tests.support.road import path
from tests.support.world import minute

NOW = minute("2026-06-15 12:00")


def run(departs="", arrives="", way="PLA PLC", on=1, duty="learning", **details):
    """An hour past 24 lies on the next day."""

    def at(time):
        hours, minutes = map(int, (time or "0:0").split(":"))
        return minute(f"2026-06-{on:02}") + hours * 60 + minutes

    return Run(at(departs), at(arrives) if arrives else None, Duty(duty), path(way), **details)


def legs(first, second, **details):
    return run(*first.split("-"), "PLA PLB", **details), run(*second.split("-"), "PLB PLC", **details)


def numbered(runs):
    return [one._replace(id=number) for number, one in enumerate(runs, 1)]


def credits(*runs, said_two=()):
    """On PLA-PLB and on PLB-PLC, which must be the same in every order."""
    found = {
        tuple(
            sum(bool(same_way(one.path, path(way))) for one in credit_once(order, said_two).runs)
            for way in ("PLA PLB", "PLB PLC")
        )
        for order in permutations(numbered(runs))
    }
    (only,) = found
    return only


@pytest.mark.parametrize(
    "records",
    [
        (run(), run()),
        (run(), *legs("8:00-9:00", "9:05-10:00")),
        (run(), *legs("23:00-23:50", "25:50-27:00")),
        (run("8:00", "10:00"), *legs("8:30-10:05", "10:10-11:30")),
        (run("8:00", "12:00"), run("10:30", "12:00", "PLB PLC")),
        (run("8:00"), run("9:00", "11:00")),
        (run("8:00", train="101"), run("14:00", "16:00", train="101")),
        (run("23:40"), run("24:20", "27:00")),
        (run(train="01234"), run(train="1234")),
        (run(train="bcn/e"), run(train="BCN/E")),
        (run(), run("8:00", "9:00", "PLA PLB")),
    ],
)
def test_one_journey_is_credited_once_on_every_stretch_that_any_record_covers(records):
    assert credits(*records) == (1, 1)


@pytest.mark.parametrize(
    "records",
    [
        (run("8:00", "9:00", train="101"), run("9:00", "10:00", train="101")),
        (run(train="101"), run(train="103")),
        (run(), run(on=2)),
        (run(on=2), *legs("23:00-23:50", "24:10-25:00")),
        (run("8:00"), run("9:01", "11:00")),
        (run("23:00", train="101"), run("24:30", "26:00", train="101")),
        (run(), run("8:00", "10:00"), run("16:00", "18:00")),
        (run(train="101"), run(train="103"), run("8:00", "10:00")),
    ],
)
def test_times_trains_and_dates_tell_two_journeys_apart(records):
    assert credits(*records) == (2, 2)


def test_a_leg_after_a_halt_of_over_two_hours_starts_a_journey_of_its_own_day():
    assert credits(run(), *legs("23:00-23:50", "25:51-27:00")) == (1, 2)


def test_the_supervisors_word_makes_two_and_one_fuller_record_stands_for_only_one_of_them():
    two = [frozenset((1, 2))]
    assert credits(run(), run(), said_two=two) == (2, 2)
    assert credits(run(), run(), run("8:00", "10:00"), said_two=two) == (2, 2)


def test_legs_stand_before_a_whole_run_and_take_its_line_only_as_far_as_it_goes():
    whole = run(way="PLA PLB", line="3RD")
    credited = credit_once(numbered([whole, run("8:00", "10:00")])).runs
    assert {(one.line, one.path.stretches, one.id) for one in credited} == {
        ("3RD", path("PLA PLB").stretches, 2),
        (None, path("PLB PLC").stretches, 2),
    }
    parts = legs("20:00-21:00", "21:05-23:00")
    assert [one.id for one in credit_once(numbered([run("20:00", "23:00"), *parts])).runs] == [2, 3]


def test_of_two_duties_stored_for_one_journey_the_lesser_credit_stands():
    credited = credit_once(numbered([run("8:00", "10:00"), run(duty="working")]))
    assert [one.duty for one in credited.runs] == [Duty.WORKING]
    assert [one.in_doubt for one in credited.repeats] == [True]


@pytest.mark.parametrize(
    ("other", "in_doubt"),
    [(run(), True), (run(train="101"), False), (run("8:10"), False)],
)
def test_only_records_that_neither_time_nor_train_ties_together_are_in_doubt(other, in_doubt):
    (repeat,) = credit_once(numbered([run("8:00", "10:00", train="101"), other])).repeats
    assert repeat.in_doubt is in_doubt


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (run(), run("8:00", "10:00", duty="working")),
        (run("20:00", "21:50"), run("20:10", "22:10")),
        (run(line="3RD"), run(line="4TH")),
    ],
)
def test_a_record_that_contradicts_another_is_kept_and_counted(first, second):
    for stored, offered in (numbered([first, second]), numbered([second, first])):
        admission = admit([offered], OnRecord([stored]), NOW)
        assert (admission.contradicting, admission.refused) == ([offered], [])


def test_of_two_rows_that_put_a_person_in_two_places_the_later_is_refused():
    out, back = numbered([run("8:00", "11:00"), run("10:00", "12:00", "PLC PLA")])
    assert [objection.run for objection in admit([back, out], OnRecord([]), NOW).refused] == [back]


def test_a_run_without_times_is_no_conflict_for_another_duty_once_its_own_is_there():
    noted, *offered = numbered([run(), run("8:00", "10:00", duty="working"), run("16:00", "18:00")])
    admission = admit(offered, OnRecord([noted]), NOW)
    assert (admission.new, admission.fuller, admission.refused) == (offered[:1], offered[1:], [])


def test_a_withdrawn_run_holds_back_its_other_shapes_but_not_the_days_other_run():
    gone, *offered = numbered(
        [run("8:00", "10:00"), run(), *legs("8:00-9:00", "9:05-10:00"), run("16:00", "18:00")]
    )
    admission = admit(offered, OnRecord([], [gone]), NOW)
    assert ([row for row, _bar in admission.held_back], admission.new) == (offered[:3], offered[3:])
