"""A working run over a stretch that was not current (R6), or made outside service (R16)."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.history import Leaving, Run
from crewtrack.rules.memory import Groups, groups_over
from crewtrack.rules.network import Path, spans
from crewtrack.rules.terms import Duty, State, Term


class OffService(Term):
    """The fault of a run made outside the person's service."""

    RETIRED = "retired", N_("Not in service")


class Fault(NamedTuple):
    """A part of a run's path, in travelling order, and the state that it was in."""

    state: State | OffService
    start: str
    end: str


class Breach(NamedTuple):
    """A working run that should not have been made, with what was wrong on each part of it."""

    run: Run
    faults: tuple[Fault, ...]


def faults_on(groups: Groups, path: Path, day: date, book: RuleBook = DEFAULT_BOOK) -> tuple[Fault, ...]:
    """The parts of a path that were not current on that day, in travelling order."""
    parts = sorted(
        (span.first, span.last, state)
        for knowledge, members in groups_over(groups, path.stretches)
        if (state := knowledge.state(day, book)) is not State.CURRENT
        for span in spans(path, members)
    )
    faults: list[Fault] = []
    for first, last, state in parts:
        start = path.stations[first]
        if faults and (faults[-1].state, faults[-1].end) == (state, start):
            start = faults.pop().start
        faults.append(Fault(state, start, path.stations[last]))
    return tuple(faults)


def with_runs_outside_service(
    breaches: Sequence[Breach], runs: Sequence[Run], leavings: Sequence[Leaving]
) -> list[Breach]:
    """Adds the working runs made outside service to the breaches of the road, in the order of `runs`."""
    of_the_road = dict(breaches)
    found = []
    for run in runs:
        faults = of_the_road.get(run, ())
        if run.duty is Duty.WORKING and any(leaving.keeps_out(run.day) for leaving in leavings):
            faults = (Fault(OffService.RETIRED, run.path.start, run.path.end), *faults)
        if faults:
            found.append(Breach(run, faults))
    return found
