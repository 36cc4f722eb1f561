"""A person's records, replayed in date order into their memory and their breaches.

Nearly every run is routine: it moves the date of the last run and does nothing else. Until the
next lapse or other record, those are only noted, and then applied together.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from crewtrack.rules.breaches import Breach, Fault, faults_on, with_runs_outside_service
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of, last_minute, to_minute
from crewtrack.rules.editions import LAST_DAY
from crewtrack.rules.history import Event, History, Promotion, Run, departure, in_order
from crewtrack.rules.knowledge import valid_until
from crewtrack.rules.memory import Memory, changed
from crewtrack.rules.network import Path, Stretches
from crewtrack.rules.railway import EasierEdition, Effect, Railway
from crewtrack.rules.steps import apply_dated, apply_run, event_order
from crewtrack.rules.terms import Duty, State
from crewtrack.rules.transitions import kept_alive


class Outcome(NamedTuple):
    memory: Memory
    breaches: list[Breach]


def replay(
    history: History, railway: Railway, until: date = LAST_DAY, start: Memory | None = None
) -> Outcome:
    """Works out the memory and the breaches from the records dated up to and including `until`.

    With `start`, the history's runs must all be later than that memory. Its events of that
    memory's last day or before are taken as already in it.
    """
    start = start or Memory()
    end = last_minute(until)
    runs = in_order(history.runs)
    del runs[bisect_right(runs, end, key=departure) :]
    events = [event for event in history.events if start.through < to_minute(event.day) <= end]
    through = max([start.through, *map(departure, runs[-1:]), *(to_minute(event.day) for event in events)])
    effects = [effect for effect in railway.for_everyone if start.through < to_minute(effect.day) <= through]
    dated: list[Event | Effect | EasierEdition] = [*events, *effects]

    replayer = _Replayer(start, history, railway)
    done = 0
    for event in sorted(dated, key=event_order):
        before = bisect_left(runs, to_minute(event.day), key=departure)
        replayer.take_runs(runs[done:before])
        replayer.groups = apply_dated(replayer.groups, event, railway)
        done = before
    replayer.take_runs(runs[done:])

    passed = start.passed
    for path in {run.path for run in runs} | {e.path for e in events if not isinstance(e, Promotion)}:
        passed |= path.stretches
    breaches = replayer.breaches
    if history.leavings:
        breaches = with_runs_outside_service(breaches, runs, history.leavings)
    return Outcome(Memory(replayer.groups, through, passed), breaches)


def as_on(memory: Memory, day: date, railway: Railway) -> Memory:
    """The memory once the line's changes since its last record, up to that day, have been applied to it."""
    for effect in railway.for_everyone:
        if effect.stretches & memory.passed and effect.day <= day and to_minute(effect.day) > memory.through:
            memory = replace(memory, groups=apply_dated(memory.groups, effect, railway))
    return memory


class _Replayer:
    def __init__(self, start: Memory, history: History, railway: Railway) -> None:
        self.groups = start.groups
        self.breaches: list[Breach] = []
        self._history = history
        self._railway = railway
        self._book = railway.settings.book
        self._latest: dict[Path, Minute] = {}
        self._faults: dict[Path, tuple[Fault, ...]] = {}
        self._known: Stretches = 0

    def take_runs(self, runs: Sequence[Run]) -> None:
        latest = self._latest
        working = Duty.WORKING
        spare = Duty.SPARE
        steady_until = 0
        not_current = 0
        for run in runs:
            departs = run.departs
            duty = run.duty
            path = run.path
            if duty is spare:
                continue
            if departs >= steady_until:
                self._apply_noted_runs()
                steady_until, not_current = self._steady_period(run.day)
            if run.rivals:
                self._take_in_full(run)
                steady_until = 0
            elif not path.stretches & not_current:
                latest[path] = departs
            elif duty is working and not run.opening:
                latest[path] = departs
                self._note_breach(run)
            else:
                self._take_in_full(run)
                steady_until = 0
        self._apply_noted_runs()

    def _steady_period(self, day: date) -> tuple[Minute, Stretches]:
        """When a state may next change by itself, and the stretches that are not current till then."""
        last_steady_day = date.max.toordinal()
        current = 0
        self._known = 0
        for knowledge, members in self.groups.items():
            if knowledge.last_run and (last_day := valid_until(knowledge.last_run, self._book)) >= day:
                self._known |= members
                last_steady_day = min(last_steady_day, last_day.toordinal())
                for debt in knowledge.line_debts:
                    if debt.waived_from and debt.stands(day):
                        last_steady_day = min(last_steady_day, debt.waived_from.toordinal() - 1)
                if knowledge.state(day, self._book) is State.CURRENT:
                    current |= members
        return (last_steady_day + 1) * MINUTES_A_DAY, ~current

    def _apply_noted_runs(self) -> None:
        """Gives each known stretch the date of the latest noted run over it."""
        waiting = self._known
        for path in sorted(self._latest, key=self._latest.__getitem__, reverse=True):
            if reached := path.stretches & waiting:
                waiting ^= reached
                self.groups = changed(
                    self.groups, reached, partial(kept_alive, day=day_of(self._latest[path]))
                )
        self._latest.clear()
        self._faults.clear()

    def _take_in_full(self, run: Run) -> None:
        self._apply_noted_runs()
        self.groups = apply_run(self.groups, run, self._history, self._railway)
        if run.duty is Duty.WORKING and (faults := faults_on(self.groups, run.path, run.day, self._book)):
            self.breaches.append(Breach(run, faults))

    def _note_breach(self, run: Run) -> None:
        if run.path not in self._faults:
            self._faults[run.path] = faults_on(self.groups, run.path, run.day, self._book)
        self.breaches.append(Breach(run, self._faults[run.path]))
