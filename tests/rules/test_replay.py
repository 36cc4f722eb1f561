"""Properties of the replay, and its shortcuts held equal to the plainest way of doing it."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.rules import transitions
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.knowledge import NOTHING, Lesson
from crewtrack.rules.memory import groups_over
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.steps import apply_event, event_order
from tests.support.histories import days_to_ask, pilots
from tests.support.road import NETWORK, SECTIONS
from tests.support.world import day


def answers(pilot):
    standing = [found for on in days_to_ask(pilot) for found in pilot.portions_by_section(on).values()]
    return standing, pilot.breaches()


def plain_replay(pilot, stretch, until):
    """One stretch, one record at a time: what is known of it, and the runs that were breaches on it."""
    railway, knowledge, breaches = pilot.railway, NOTHING, set()
    records = [
        ((to_minute(one.day), *event_order(one)[1:]), one) for one in (*pilot.events, *railway.effects)
    ]
    records += [((run.departs, 99), run) for run in pilot.runs if run.path.stretches & stretch]
    for _order, record in sorted(records, key=lambda pair: pair[0]):
        on = record.day
        if on > until:
            break
        if not isinstance(record, Run):
            ((knowledge, _),) = groups_over(
                apply_event({knowledge: stretch}, record, pilot.settings), stretch
            )
        elif record.duty == "working":
            knowledge = (transitions.after_opening if record.opening else transitions.after_working)(
                knowledge, on
            )
            if knowledge.state(on) != "current":
                breaches.add(record)
        elif record.duty == "learning":
            night = pilot.settings.is_by_night(record.departs, record.arrives)
            lesson = Lesson(on, bool(record.path.forward & stretch), night, record.line)
            declares = pilot.settings.assistants_declare or not pilot.history.surely_an_assistant_on(on)
            track = railway.track_of(stretch, on)
            knowledge = transitions.after_learning(knowledge, lesson, track, declares, pilot.settings)
    return knowledge, breaches


@settings(max_examples=300)
@given(pilots(), st.data())
def test_the_quick_replay_equals_the_plain_one(pilot, data):
    on = day(data.draw(st.sampled_from(days_to_ask(pilot))))
    memory, breaches = replay(pilot.history, pilot.railway, on)
    groups, expected_breaches = as_on(memory, on, pilot.railway).groups, set()
    for stretch in (1 << one.number for one in NETWORK.stretches):
        knowledge, on_this_stretch = plain_replay(pilot, stretch, on)
        assert list(groups_over(groups, stretch)) == [(knowledge, stretch)]
        expected_breaches |= on_this_stretch
    assert {breach.run for breach in breaches} == expected_breaches


@given(pilots(), st.data())
def test_carrying_on_from_a_stored_memory_equals_a_replay_from_nothing(pilot, data):
    history, railway = pilot.history, pilot.railway
    first = replay(history, railway, day(data.draw(st.sampled_from(days_to_ask(pilot)))))
    later = replace(history, runs=[run for run in history.runs if run.departs > first.memory.through])
    second, whole = replay(later, railway, start=first.memory), replay(history, railway)
    assert second.memory == whole.memory
    assert first.breaches + second.breaches == whole.breaches


@given(pilots(), st.randoms())
def test_the_order_of_records_never_changes_an_answer(pilot, rng):
    before = answers(pilot)
    for records in (pilot.events, pilot.runs, pilot.changes):
        rng.shuffle(records)
    assert answers(pilot) == before


@given(pilots())
def test_a_spare_run_changes_nothing(pilot):
    pilot.ran("PLA PLC", f"{pilot.last_day} 07:00", "spare")
    with_spares = answers(pilot)
    pilot.runs = [run for run in pilot.runs if run.duty != "spare"]
    assert answers(pilot) == with_spares


@given(pilots(without=("learn", "knew", "opening")))
def test_no_history_without_learning_or_an_opening_entry_yields_current(pilot):
    standing, breaches = answers(pilot)
    assert {one.verdict.state for found in standing for one in found} == {"not_learnt"}
    assert len(breaches) == sum(run.duty == "working" for run in pilot.runs)


@given(pilots())
def test_portions_cover_each_section_and_an_unknown_road_always_owes_something(pilot):
    for on in days_to_ask(pilot):
        for name, found in pilot.portions_by_section(on).items():
            stations = SECTIONS[name]
            assert [one.start for one in found] == [stations[:3], *(one.end for one in found[:-1])]
            assert found[-1].end == stations[-3:]
            for *_where, verdict in found:
                assert verdict.debt.is_paid == (verdict.state in ("current", "declaration_due"))
                assert verdict.debt.night_up <= verdict.debt.up
                assert verdict.debt.night_down <= verdict.debt.down
