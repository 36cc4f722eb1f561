"""R6: a working run over a stretch that was not current."""

from datetime import date
from typing import NamedTuple

from crewtrack.rules.history import Run
from crewtrack.rules.memory import Groups, groups_over
from crewtrack.rules.network import Path, spans
from crewtrack.rules.terms import State


class Fault(NamedTuple):
    """A part of a run's path, in travelling order, and the state that it was in."""

    state: State
    start: str
    end: str


class Breach(NamedTuple):
    run: Run
    faults: tuple[Fault, ...]


def faults_on(groups: Groups, path: Path, day: date) -> tuple[Fault, ...]:
    parts = sorted(
        (span.first, span.last, state)
        for knowledge, members in groups_over(groups, path.stretches)
        if (state := knowledge.state(day)) is not State.CURRENT
        for span in spans(path, members)
    )
    faults: list[Fault] = []
    for first, last, state in parts:
        start = path.stations[first]
        if faults and (faults[-1].state, faults[-1].end) == (state, start):
            start = faults.pop().start
        faults.append(Fault(state, start, path.stations[last]))
    return tuple(faults)
