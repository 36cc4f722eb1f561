"""Seeded plans, held to R18 as written here afresh, to the rule engine, and to an exhaustive search."""

from collections import Counter
from datetime import date, timedelta
from itertools import combinations, pairwise
from random import Random

import pytest

from crewtrack.rules.absences import Absence
from crewtrack.rules.dates import day_of, to_minute
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.history import Run
from crewtrack.rules.planning import Diary
from crewtrack.rules.replay import replay
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import AbsenceKind, Duty
from crewtrack.rules.trains.itineraries import Learner, Planner
from crewtrack.rules.trains.rides import Rides
from crewtrack.rules.trains.timetable import Calendar, Halt, Timetable, Train
from crewtrack.rules.trains.travel import Limits
from tests.support.road import NETWORK, Pilot, path

FIRST = date(2026, 6, 16)
DAY = 24 * 60
# Home, the sections, and the lines that trains run along.
LOBBIES = (
    ("HLA", ["HILL"], ["HLA HLB HLC HLD"]),
    ("HLC", ["HILL"], ["HLA HLB HLC HLD"]),
    ("TRB", ["TRIPLE"], ["TRA TRB"]),
    ("PLA", ["PLAIN", "BRANCH", "BACKWARD"], ["PLA PLB PLC BRD", "BKA PLC PLB"]),
)


def timetable(rng, lines, each_way):
    trains = []
    for way in [line.split()[::turn] for line in lines for turn in (1, -1)] * each_way:
        leaves, pace = rng.randrange(2 * DAY), rng.choice((40, 70, 110, 250))
        halts = [
            Halt(code, leaves + place * pace, leaves + place * pace + 5)
            for place, code in enumerate(way)
            if code in (way[0], way[-1]) or rng.random() < 0.6
        ]
        weekdays = frozenset(rng.sample(range(7), rng.choice((2, 7, 7))))
        trains.append(Train(str(len(trains) + 1), tuple(halts), Calendar(weekdays)))
    return Timetable(trains)


def learner(number, pilot, sections, absences=()):
    forecast = Forecast(replay(pilot.history, pilot.railway).memory, pilot.history, pilot.railway)
    member = Member(number, str(number), "", pilot.grade, "LAB")
    return Learner(member, [NETWORK.sections[name] for name in sections], forecast, Diary(absences))


def random_pilot(rng, sections, **settings):
    pilot = Pilot(**settings)
    for name in sections:
        if away := rng.choice((0, 20, 85, 100, 175, 300, 900)):
            pilot.knew(name, str(FIRST - timedelta(away)))
        if rng.random() < 0.25:
            pilot.ordered(name, str(FIRST - timedelta(3)))
        if rng.random() < 0.3:
            pilot.learnt(name, str(FIRST - timedelta(rng.choice((5, 88)))))
    return pilot


def planner_for(table, pilot, home, days, **limits):
    return Planner(
        Rides(table, pilot.railway, "LAB", FIRST, FIRST + timedelta(days - 1), {}), home, Limits(**limits)
    )


def legs_of(table, days):
    """Every ride there is: departure, arrival, from, to, train, the train's day."""
    return sorted(
        (
            to_minute(day) + one.departs,
            to_minute(day) + other.arrives,
            one.station,
            other.station,
            train.number,
            day,
        )
        for train in table.trains
        for day in (FIRST + timedelta(ahead) for ahead in range(-3, days))
        if day.weekday() in train.calendar.weekdays
        for one, other in combinations(train.halts, 2)
        if to_minute(FIRST) <= to_minute(day) + one.departs
        and day + timedelta(other.arrives // DAY) < FIRST + timedelta(days)
    )


def may_follow(legs, leg, home):
    if not legs:
        return leg[2] == home
    chain = [*legs, leg]
    began = chain[0][0]
    for last, following in pairwise(chain):
        if following[0] - last[1] >= (16 if last[3] == home else 8) * 60:
            began = following[0]
    return leg[2] == legs[-1][3] and leg[0] - legs[-1][1] >= 30 and (began == leg[0] or leg[1] - began <= 600)


def dates_of(legs, home):
    spans = [leg[:2] for leg in legs] + [(last[1], leg[0]) for last, leg in pairwise(legs) if last[3] != home]
    return {date.fromordinal(day) for start, end in spans for day in range(start // DAY, end // DAY + 1)}


def is_cleared(pilot, runs, sections):
    before, pilot.runs = pilot.runs, [*pilot.runs, *runs]
    on = str(runs[-1].day)
    cleared = all(one.verdict.debt.is_paid for name in sections for one in pilot.portions(name, on))
    pilot.runs = before
    return cleared


@pytest.mark.parametrize("seed", range(20))
def test_every_plan_can_be_travelled_and_clears_the_debt(seed):
    rng, (home, sections, lines) = Random(seed), LOBBIES[seed % len(LOBBIES)]
    table = timetable(rng, lines, 8)
    pilots = [random_pilot(rng, sections, trip_is_both_ways=seed % 3 > 0) for _person in range(6)]
    pilots[0] = Pilot(trip_is_both_ways=seed % 3 > 0)  # who has everything to learn
    leave = [FIRST + timedelta(rng.randrange(10)) for _pilot in pilots]
    people = [
        learner(number, pilot, sections, [Absence(AbsenceKind.LEAVE, first, first + timedelta(2))])
        for number, (pilot, first) in enumerate(zip(pilots, leave, strict=True))
    ]
    found = planner_for(table, pilots[0], home, 45, most_away=3).plan_all(people, lambda *told: None)
    real, aboard, away = {leg[:5]: leg for leg in legs_of(table, 45)}, Counter(), Counter()
    for member, runs, unplanned in (one for one in found if one.runs):
        legs = [real[run.departs, run.arrives, run.path.start, run.path.end, run.train] for run in runs]
        assert all(may_follow(legs[:place], leg, home) for place, leg in enumerate(legs))
        assert legs[-1][3] == home
        assert not any(people[member.id].diary.absences[0].covers(day) for day in dates_of(legs, home))
        away.update(dates_of(legs, home))
        for run, leg in zip(runs, legs, strict=True):
            aboard.update((*leg[4:], step) for step in run.path.steps if run.duty is Duty.LEARNING)
        made = [Run(run.departs, run.arrives, run.duty, run.path, run.line) for run in runs]
        owed = [
            name
            for name in sections
            if not all(one.verdict.debt.is_paid for one in pilots[member.id].portions(name, str(FIRST)))
        ]
        assert is_cleared(pilots[member.id], made, set(owed) - unplanned.keys())
    assert max(aboard.values()) <= 2
    assert max(away.values()) <= 3


def fewest_days(pilot, table, home, days):
    """By trying every itinerary of up to four runs."""
    everything, best = legs_of(table, days), days + 1

    def extend(legs):
        nonlocal best
        if len(dates_of(legs, home)) >= best:
            return
        runs = [Run(*leg[:2], Duty.LEARNING, path(f"{leg[2]} {leg[3]}")) for leg in legs]
        if legs and legs[-1][3] == home and is_cleared(pilot, runs, ["PLAIN"]):
            best = len(dates_of(legs, home))
        elif len(legs) < 4:
            for leg in everything:
                if (not legs or leg[0] > legs[-1][1]) and may_follow(legs, leg, home):
                    extend([*legs, leg])

    extend([])
    return best if best <= days else None


def test_small_plans_are_within_five_per_cent_of_an_exhaustive_search():
    planned = least = 0
    for seed in range(40):
        rng = Random(seed)
        home, table = rng.choice(("PLA", "PLB")), timetable(rng, ["PLA PLB PLC"], 3)
        pilot = Pilot().knew("PLAIN", str(FIRST - timedelta(rng.choice((100, 250)))))
        if best := fewest_days(pilot, table, home, 6):
            runs = planner_for(table, pilot, home, 6).plan(learner(1, pilot, ["PLAIN"])).runs
            assert runs, seed
            planned += len(
                dates_of([(run.departs, run.arrives, run.path.start, run.path.end) for run in runs], home)
            )
            least += best
    assert least > 40
    assert planned <= 1.05 * least


def shuttle(*weekdays_and_hours):
    return Timetable(
        [
            Train(
                str(number),
                (Halt(start, None, int(hour * 60)), Halt(end, int(hour * 60) + 120)),
                Calendar(frozenset(days)),
            )
            for number, (start, end, days, hour) in enumerate(weekdays_and_hours, 1)
        ]
    )


def test_a_day_more_is_spent_rather_than_let_the_debt_rise():
    """On Tuesday the way back is next morning; Friday has two trips in one day, and by then both are owed."""
    out = [("PLA", "PLC", {1, 4}, 6), ("PLA", "PLC", {4}, 11)]
    table = shuttle(*out, ("PLC", "PLA", {2}, 9), ("PLC", "PLA", {4}, 8.5), ("PLC", "PLA", {4}, 13.5))
    pilot = Pilot().knew("PLAIN", "2025-12-18")
    runs = planner_for(table, pilot, "PLA", 7).plan(learner(1, pilot, ["PLAIN"])).runs
    assert [day_of(run.departs).day for run in runs] == [16, 17]


@pytest.mark.parametrize(
    ("home", "absent_until", "words"),
    [
        ("HLA", FIRST, "No train of the timetable halts at HLA"),
        ("PLA", FIRST, "no train from PLA to PLC runs mostly by night"),
    ],
)
def test_whoever_cannot_be_planned_is_given_the_reason(home, absent_until, words):
    pilot = Pilot()  # first learning needs a run by night
    person = learner(1, pilot, ["PLAIN"], [Absence(AbsenceKind.SICKNESS, FIRST, absent_until)])
    table = shuttle(("PLA", "PLC", range(7), 8), ("PLC", "PLA", range(7), 12))
    assert words in planner_for(table, pilot, home, 30).plan(person).unplanned["PLAIN"]
