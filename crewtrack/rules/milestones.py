"""A replay that keeps the memory at the end of each half-year, as a milestone.

A question about a past date then needs one milestone and at most six months of runs.
"""

from bisect import bisect_right
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from crewtrack.rules.breaches import Breach
from crewtrack.rules.dates import day_of, last_minute, to_minute
from crewtrack.rules.history import History, departure
from crewtrack.rules.memory import Memory
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import replay


class Replayed(NamedTuple):
    milestones: list[Memory]  # at the end of each half-year that has records, but for the last
    memory: Memory
    breaches: list[Breach]


def half_year(day: date) -> tuple[date, date]:
    """The first and last day of the half-year in which that day lies."""
    if day.month <= 6:
        return date(day.year, 1, 1), date(day.year, 6, 30)
    return date(day.year, 7, 1), date(day.year, 12, 31)


def replay_with_milestones(history: History, railway: Railway, start: Memory | None = None) -> Replayed:
    """Replays the history as `replay` does, and keeps the memory at the end of each half-year.

    If `start` is from an earlier half-year than the new records, it is the first milestone.
    """
    memory = start or Memory()
    milestones = []
    breaches = []
    runs = sorted(history.runs, key=departure)
    events = [minute for event in history.events if (minute := to_minute(event.day)) > memory.through]
    while waiting := [*map(departure, runs[:1]), *events]:
        first_day, last_day = half_year(day_of(min(waiting)))
        if 0 < memory.through < to_minute(first_day):
            milestones.append(memory)
        end = last_minute(last_day)
        within = bisect_right(runs, end, key=departure)
        memory, found = replay(replace(history, runs=runs[:within]), railway, last_day, memory)
        breaches += found
        runs = runs[within:]
        events = [minute for minute in events if minute > end]
    return Replayed(milestones, memory, breaches)
