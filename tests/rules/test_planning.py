from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from crewtrack.rules.absences import Absence, absence_on
from crewtrack.rules.bookings import Booking, clash
from crewtrack.rules.dates import to_minute
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Declaration, ExtraOrder, History, OpeningEntry, Promotion, Run
from crewtrack.rules.network import Network, Section, Stretch, Track
from crewtrack.rules.planning import Diary, propose
from crewtrack.rules.railway import LineChange, Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import OWING_STATES, AbsenceKind, ChangeKind, Duty, State, Territory
from crewtrack.rules.verdicts import portions

TODAY = date(2026, 6, 15)
STATIONS = "ABCDE"
PLAIN, GHAT = Track(), Track(Territory.GHAT)


def on(days):
    return TODAY + timedelta(days=days)


def line_of(tracks, laid_backward=(), **rule_settings):
    """Section MAIN runs UP from A."""
    stations = STATIONS[: len(tracks) + 1]
    stretches = [
        Stretch(number, *(ends[::-1] if number in laid_backward else ends), track)
        for number, (ends, track) in enumerate(zip(pairwise(stations), tracks, strict=True))
    ]
    network = Network(stretches)
    network.sections["MAIN"] = Section("MAIN", network.path(stations))
    return Railway(network, (), Settings(**rule_settings))


def last_ran(railway, days_ago, *more_events):
    return History(
        Grade.LPG, [OpeningEntry(on(-days_ago), railway.network.sections["MAIN"].path), *more_events]
    )


def memory_on(railway, history, day):
    return as_on(replay(history, railway, day).memory, day, railway)


def proposal(railway, history, diary=None, section="MAIN"):
    forecast = Forecast(memory_on(railway, history, TODAY), history, railway)
    return propose(forecast, railway.network.sections[section], diary or Diary(), on(1), on(15))


def sketch(plan):
    return [f"{run.path.start}{run.path.end}{'*' * run.by_night}{run.line or ''}" for run in plan]


def states(railway, history, day):
    found = portions(memory_on(railway, history, day), railway.network.sections["MAIN"], day, railway)
    return {portion.verdict.state for portion in found}


def after_making(railway, history, plan, last_day):
    """The whole history, replayed from nothing, with these runs and a declaration added."""
    runs = []
    for position, booking in enumerate(plan):
        departs = to_minute(booking.day) + 60 * (23 if booking.by_night else 8 + 4 * (position % 2))
        runs.append(Run(departs, departs + 120, Duty.LEARNING, booking.path, booking.line))
    declaration = Declaration(last_day, railway.network.sections["MAIN"].path)
    return states(
        railway, History(history.grade, [*history.events, declaration], [*history.runs, *runs]), last_day
    )


@st.composite
def situations(draw, trip_is_both_ways):
    track = st.builds(
        Track, st.sampled_from(Territory), st.sampled_from([(), (), ("3RD",), ("3RD", "4TH"), ("4TH",)])
    )
    tracks = draw(st.lists(track, min_size=1, max_size=4))
    railway = line_of(tracks, draw(st.sets(st.integers(0, 3))), trip_is_both_ways=trip_is_both_ways)
    stations = STATIONS[: len(tracks) + 1]
    parts = [stations[a : b + 1] for a in range(len(stations)) for b in range(a + 1, len(stations))]
    paths = st.sampled_from([stations, *parts, *(part[::-1] for part in parts)]).map(railway.network.path)
    past = st.one_of(st.integers(-95, 0), st.integers(-200, -80), st.integers(-800, 0)).map(on)
    kinds = st.sampled_from([ChangeKind.NEW_LINE, ChangeKind.AUTOMATIC, ChangeKind.REALIGNMENT])
    changes = draw(st.lists(st.builds(LineChange, past, kinds, paths, st.just("5TH")), max_size=1))
    event = st.one_of(
        st.builds(OpeningEntry, past, paths),
        st.builds(OpeningEntry, past, st.just(railway.network.path(stations))),
        st.builds(Declaration, past, paths),
        st.builds(ExtraOrder, past, paths, st.integers(1, 2)),
        st.builds(Promotion, past, st.just(Grade.ALP), st.just(Grade.LPG)),
    )

    def run(day, hour, duty, path, line):
        return Run(to_minute(day) + hour * 60, to_minute(day) + hour * 60 + 90, duty, path, line)

    duties = st.sampled_from([Duty.LEARNING, *Duty])
    runs = st.builds(
        run, past, st.sampled_from([1, 9, 14]), duties, paths, st.sampled_from([None, "3RD", "4TH"])
    )
    history = History(Grade.LPG, draw(st.lists(event, max_size=4)), draw(st.lists(runs, max_size=10)))
    spells = draw(st.lists(st.tuples(st.integers(0, 12), st.sampled_from([0, 3, 40, 100])), max_size=2))
    absences = [Absence(AbsenceKind.LEAVE, on(first), on(first + length)) for first, length in spells]
    return replace(railway, changes=changes), history, Diary(absences)


@pytest.mark.parametrize("trip_is_both_ways", [True, False])
@settings(max_examples=150)
@given(data=st.data())
def test_the_proposed_runs_leave_the_section_current_and_none_can_be_left_out(trip_is_both_ways, data):
    railway, history, diary = data.draw(situations(trip_is_both_ways))
    assume(states(railway, history, TODAY) & OWING_STATES)

    plan = proposal(railway, history, diary)

    last_day = plan[-1].day
    assert after_making(railway, history, plan, last_day) == {State.CURRENT}
    for position, run in enumerate(plan):
        others = plan[:position] + plan[position + 1 :]
        assert after_making(railway, history, others, last_day) != {State.CURRENT}
        assert run.day > TODAY
        assert not absence_on(diary.absences, run.day)
        assert not clash(run, others)


def test_whole_section_runs_come_first_and_short_ones_cover_the_rest_of_the_ghat():
    railway = line_of([PLAIN, GHAT, PLAIN])
    plan = proposal(railway, last_ran(railway, 120))
    assert sketch(plan) == ["AD", "DA", "BC", "CB", "BC", "CB"]
    assert [run.day for run in plan] == [on(1), on(1), on(2), on(2), on(3), on(3)]


def test_first_learning_takes_each_further_line_and_ends_with_the_night_trip():
    railway = line_of([Track(extra_lines=("3RD", "4TH")), PLAIN])
    assert sketch(proposal(railway, History(Grade.LPG))) == ["AC3RD", "CA4TH", "AC", "CA", "AC*", "CA*"]


def test_where_each_run_is_a_trip_first_learning_takes_three_runs_with_one_by_night():
    railway = line_of([PLAIN], trip_is_both_ways=False)
    assert sketch(proposal(railway, History(Grade.LPG))) == ["AB", "BA", "AB*"]


def test_one_night_trip_serves_the_plain_and_the_ghat():
    plan = proposal(line_of([PLAIN, GHAT]), History(Grade.LPG))
    assert sketch(plan) == ["AC", "CA", "AC", "CA", "AC*", "CA*", *["BC", "CB"] * 3]


def test_runs_booked_over_a_shared_stretch_are_counted_once():
    railway = line_of([PLAIN, PLAIN])
    railway.network.sections["SHORT"] = Section("SHORT", railway.network.path("BA"))
    history = last_ran(railway, 120)
    short = proposal(railway, history, section="SHORT")
    rest = proposal(railway, history, Diary(booked=short))
    assert (sketch(short), sketch(rest)) == (["BA", "AB"], ["BC", "CB"])
    assert rest[0].day == on(2)
    assert proposal(railway, history, Diary(booked=short + rest)) == []


def test_a_road_about_to_lapse_takes_one_run_and_a_fresh_one_none():
    railway = line_of([PLAIN, GHAT])
    assert sketch(proposal(railway, last_ran(railway, 85))) == ["AC"]
    assert proposal(railway, last_ran(railway, 10)) == []


def test_a_debt_that_rises_during_an_absence_is_booked_as_it_will_be():
    railway = line_of([PLAIN])
    history = last_ran(railway, 175)
    assert len(proposal(railway, history)) == 2
    plan = proposal(railway, history, Diary([Absence(AbsenceKind.LEAVE, TODAY, on(20))]))
    assert [run.day for run in plan] == [on(21), on(21), on(22), on(22)]


def test_days_booked_elsewhere_are_passed_over():
    railway = line_of([PLAIN, PLAIN])
    railway.network.sections["SHORT"] = Section("SHORT", railway.network.path("AB"))
    diary = Diary(booked=[Booking(on(1), "MAIN", railway.network.path("BC"))])
    assert proposal(railway, last_ran(railway, 120), diary, "SHORT")[0].day == on(2)


@pytest.mark.parametrize(
    "diary", [Diary([Absence(AbsenceKind.SICKNESS, on(2), None)]), Diary(last_day=on(1))]
)
def test_nothing_is_proposed_when_the_free_days_do_not_suffice(diary):
    assert proposal(line_of([PLAIN]), History(Grade.LPG), diary) is None
