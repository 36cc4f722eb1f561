from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from crewtrack.rules.dates import day_of
from crewtrack.rules.milestones import half_year, replay_with_milestones
from crewtrack.rules.replay import replay
from tests.support.histories import days_to_ask, pilots
from tests.support.road import Pilot
from tests.support.world import day


def test_a_milestone_closes_each_half_year_that_has_records_but_the_last():
    pilot = Pilot().knew("PLAIN", "2024-05-01")
    for departs in ("2024-06-30 23:59", "2024-07-01 00:00", "2025-12-31 23:59", "2026-01-01 00:00"):
        pilot.ran("PLA PLC", departs, "working")
    milestones = replay_with_milestones(pilot.history, pilot.railway).milestones
    assert [str(day_of(one.through)) for one in milestones] == ["2024-06-30", "2024-07-01", "2025-12-31"]


@given(pilots())
def test_milestones_and_the_outcome_equal_replays_from_nothing(pilot):
    history, railway = pilot.history, pilot.railway
    milestones, *outcome = replay_with_milestones(history, railway)
    assert outcome == list(replay(history, railway))
    ends = [half_year(day_of(one.through))[1] for one in milestones]
    assert milestones == [replay(history, railway, end).memory for end in ends]


@given(pilots(), st.data())
def test_records_that_come_in_two_parts_leave_the_same_milestones(pilot, data):
    history, railway = pilot.history, pilot.railway
    cut = day(data.draw(st.sampled_from(days_to_ask(pilot))))
    start = replay(history, railway, cut).memory
    whole = replay_with_milestones(history, railway).milestones
    later = replace(history, runs=[run for run in history.runs if run.day > cut])
    added = replay_with_milestones(later, railway, start).milestones
    assert added == [one for one in whole if one.through >= start.through]
