"""A lobby's routine at random, against a plain replay of what truly happened."""

import os
import shutil
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from crewtrack.errors import Conflict
from crewtrack.rules.dates import from_minute, to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History, OpeningEntry, Promotion, Run
from crewtrack.rules.network import Track
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.routing import find_path
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty, Territory
from crewtrack.rules.verdicts import portions
from crewtrack.services.installation import Installation
from crewtrack.services.road.corrections import correct_run
from crewtrack.services.road.person_records import latest_runs
from crewtrack.services.road.promotions import promote
from crewtrack.services.road.rule_settings import save_settings
from crewtrack.services.staff.transfers import transfer
from crewtrack.services.standing import lobby_standings
from crewtrack.store.models.road import RunRow
from tests.support.lobby import Lobby, ago, section
from tests.support.road import network_of
from tests.support.world import World

WHO = "LAB1002"
# Around the turn of the half-year and the edges of three months. Neighbours meet at midnight.
DAYS = [ago(days) for days in (200, 167, 166, 165, 164, 100, 74, 73, 9, 8, 7)]
ASKED = [ago(days) for days in (166, 165, 80, 8, 0, -40)]
SHAPES = ("noted", "signed on", "whole", "legs")  # from the thinnest to the fullest
STATIONS = ("PLA", "PLB", "PLC")


@dataclass
class Journey:
    """One that was truly made, and what has been said of it."""

    day: date
    up: bool
    duty: Duty
    by_night: bool
    said: list = field(default_factory=list)  # the import, or None for a form, and the shape
    barred: bool = False
    was_noted: bool = False

    def parts(self, shape):
        """From, to, departure, arrival."""
        start, halt, end = STATIONS[:: 1 if self.up else -1]
        leaves = (
            to_minute(self.day) + {(1, 0): 9, (0, 0): 14, (1, 1): 4, (0, 1): 22}[self.up, self.by_night] * 60
        )
        return {
            "noted": [(start, end, to_minute(self.day), None)],
            "signed on": [(start, end, leaves - 30, None)],
            "whole": [(start, end, leaves, leaves + 240)],
            "legs": [(start, halt, leaves, leaves + 50), (halt, end, leaves + 160, leaves + 240)],
        }[shape]

    def rows(self, shape, duty):
        for start, end, departs, arrives in self.parts(shape):
            when = self.day if shape == "noted" else f"{from_minute(departs):%Y-%m-%d %H:%M}"
            until = f"{from_minute(arrives):%Y-%m-%d %H:%M}" if arrives else ""
            yield f"{WHO},{start},{end},{when},{until},{duty}"


class Routine(RuleBasedStateMachine):
    def __init__(self, original, folder):
        super().__init__()
        shutil.copytree(original, folder)
        self.world = World(Installation(folder))
        self.lobby = Lobby(self.world, folder)
        self.journeys, self.reported, self.imports = {}, {}, []
        self.openings, self.promotions, self.halts, self.ghats = [], [], [], []
        self.moved_on, self.settings = date.max, Settings()

    def teardown(self):
        with closing(self.world.installation), closing(self.world):
            assert self.lobby.faults() == []

    def taken(self, kind, *rows, **switches):
        self.imports.append(self.lobby.given(kind, *rows, **switches))
        return self.imports[-1].number

    @rule(
        made=st.lists(
            st.tuples(st.sampled_from(DAYS), st.booleans(), st.sampled_from(SHAPES)),
            min_size=1,
            max_size=8,
            unique_by=lambda one: one[:2],
        ),
        learning=st.booleans(),
        by_night=st.booleans(),
    )
    def import_runs(self, made, learning, by_night):
        for day, up, _shape in made:
            duty = self.reported.setdefault((day, up), Duty.LEARNING if learning else Duty.WORKING)
            # A night run lies within six hours of the next or the last date. See `_shape_told`.
            beside = self.journeys.get((day + timedelta(days=-1 if up else 1), up))
            may_be_by_night = not (beside and beside.was_noted)
            self.journeys.setdefault((day, up), Journey(day, up, duty, by_night and may_be_by_night))
        self._import([(self.journeys[day, up], shape) for day, up, shape in made])

    @precondition(lambda self: self.journeys)
    @rule(shape=st.sampled_from(SHAPES))
    def import_all_again_in_one_shape(self, shape):
        self._import([(journey, shape) for journey in self.journeys.values()])

    def _shape_told(self, journey, shape):
        """Without a time, a run could not be told from a night run the same way on the date beside it."""
        beside = self.journeys.get((journey.day + timedelta(days=1 if journey.up else -1), journey.up))
        if shape == "noted" and beside and beside.by_night:
            return "signed on"
        journey.was_noted |= shape == "noted"
        return shape

    def _import(self, shaped):
        shaped = [(journey, self._shape_told(journey, shape)) for journey, shape in shaped]
        rows = [row for one, shape in shaped for row in one.rows(shape, self.reported[one.day, one.up])]
        number = self.taken("trips", *rows)
        for journey, shape in shaped:
            if not journey.barred:
                journey.said.append((number, shape))

    def _standing_journeys(self):
        return [journey for journey in self.journeys.values() if journey.said]

    def _shown(self, journey):
        runs = [one.run for one in latest_runs(self.lobby.ctx, self.world.person(WHO), 0, 99)]
        times = {part[2] for shape in SHAPES for part in journey.parts(shape)}
        return [run for run in runs if run.departs in times and (run.path.start < run.path.end) == journey.up]

    @precondition(_standing_journeys)
    @rule(data=st.data(), and_correct=st.booleans())
    def withdraw_or_correct(self, data, and_correct):
        journey = data.draw(st.sampled_from(self._standing_journeys()))
        last, *others = self._shown(journey)
        for run in others:
            self.lobby.withdraw(RunRow, id=run.id)
        journey.said, journey.barred = [], True
        if not and_correct:
            self.lobby.withdraw(RunRow, id=last.id)
            return
        journey.said = [(None, "whole")]
        journey.duty = next(
            duty for duty in Duty if duty not in (journey.duty, self.reported[journey.day, journey.up])
        )
        ((start, end, departs, arrives),) = journey.parts("whole")
        right = Run(departs, arrives, journey.duty, self.world.path(start, end))
        correct_run(self.lobby.ctx, self.world.person(WHO), last.id, right, "Another duty")

    @precondition(lambda self: self.imports)
    @rule(data=st.data())
    def undo(self, data):
        summary = data.draw(st.sampled_from(self.imports))
        with suppress(Conflict):  # a section that has been corrected again; nothing may have changed then
            self.lobby.undo(summary)
            self.imports.remove(summary)
            for sourced in (
                self.openings,
                self.promotions,
                self.halts,
                self.ghats,
                *(one.said for one in self.journeys.values()),
            ):
                sourced[:] = [one for one in sourced if one[0] != summary.number]

    @rule(day=st.sampled_from(DAYS))
    def open_the_register(self, day):
        with self.leaving_alone_days_before(day):
            self.openings.append((self.taken("register", f"{WHO},PLAIN,{day}"), day))

    @precondition(lambda self: not self.promotions)
    @rule(day=st.sampled_from([*DAYS, ago(-20)]), by_file=st.booleans())
    def promote(self, day, by_file):
        with self.leaving_alone_days_before(day):
            number = self.taken("promotions", f"{WHO},{day},ALP,LPG") if by_file else None
            if not by_file:
                promote(self.lobby.ctx, self.world.person(WHO), day, Grade.ALP, Grade.LPG)
        self.promotions.append((number, day))

    @precondition(lambda self: self.moved_on == date.max)
    @rule(day=st.sampled_from([*DAYS, ago(-20)]))
    def transfer(self, day):
        with self.leaving_alone_days_before(day):
            transfer(self.lobby.ctx, self.world.person(WHO), "FAR", "FAR1002", day, ["PLAIN"])
        self.moved_on = day

    @precondition(lambda self: not (self.halts and self.ghats))
    @rule(halt=st.booleans())
    def edit_the_section(self, halt):
        edits = self.halts if (halt and not self.halts) or self.ghats else self.ghats
        edits.append((None,))
        stations = ["PLA", *["PLX"] * len(self.halts), "PLB,ghat" if self.ghats else "PLB", "PLC"]
        edits[:] = [(self.taken("sections", *section("PLAIN", *stations), update=True),)]

    @rule(both_ways=st.booleans(), night_starts=st.sampled_from([21 * 60, 22 * 60]), declare=st.booleans())
    def change_settings(self, both_ways, night_starts, declare):
        self.settings = Settings(both_ways, night_starts, assistants_declare=declare)
        save_settings(self.lobby.ctx, self.settings, "As the zone has it")

    @contextmanager
    def leaving_alone_days_before(self, day):
        before = self.answers(day - timedelta(days=1))
        yield
        assert self.answers(day - timedelta(days=1)) == before

    def answers(self, on):
        """The lobby, the portions and the breaches, through the caches that the pages use."""
        found = []
        for code in ("LAB", "FAR"):
            standings = lobby_standings(self.lobby.ctx, self.world.lobby(code), on)
            found += [(code, one.portions) for one in standings if one.member.name == "Assistant"]
        breaches = {
            (code, one.breach.run.departs, one.breach.faults)
            for code in ("LAB", "FAR")
            for one in self.lobby.breaches(code, on)
        }
        return found, breaches

    def truth(self, on):
        stations = ["PLA", *["PLX"] * len(self.halts), "PLB", "PLC"]
        network = network_of(
            {"PLAIN": " ".join(stations)}, {("PLB", "PLC"): Track(Territory.GHAT)} if self.ghats else {}
        )
        railway, whole = Railway(network, (), self.settings), network.sections["PLAIN"]
        runs = [
            Run(departs, arrives, journey.duty, find_path(network, start, end))
            for journey in self._standing_journeys()
            for start, end, departs, arrives in journey.parts(
                max((one[1] for one in journey.said), key=SHAPES.index)
            )
        ]
        events = [OpeningEntry(day, whole.path) for day in {day for _source, day in self.openings}]
        events += [Promotion(day, Grade.ALP, Grade.LPG) for _source, day in self.promotions]
        memory, breaches = replay(History(Grade.ALP, events, runs), railway, on)

        def lobby_on(day):
            return "LAB" if day < self.moved_on else "FAR"

        standing = tuple(portions(as_on(memory, on, railway), whole, on, railway))
        return [(lobby_on(on), standing)], {
            (lobby_on(run.day), run.departs, faults) for run, faults in breaches
        }

    @invariant()
    def every_answer_is_that_of_the_true_history(self):
        for on in ASKED:
            assert self.answers(on) == self.truth(on), on


def test_whatever_the_routine_the_answers_are_those_of_the_true_history(original, clock, tmp_path):
    """ROUTINES=300 makes a longer search."""
    numbers, laid = count(), original("sqlite", True)
    run_state_machine_as_test(
        lambda: Routine(laid, tmp_path / str(next(numbers))),
        settings=settings(max_examples=int(os.environ.get("ROUTINES", "6")), stateful_step_count=25),
    )
