"""A made-up working life: runs over whole sections and parts of them, spells away, and learning."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import cycle
from random import Random

from crewtrack.rules.dates import MINUTES_A_DAY, day_of, to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Promotion, Run
from crewtrack.rules.network import Path, Section, spans, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.terms import Duty, Territory

_MINUTES_A_STRETCH = (9, 14)
_SHORTEST_REST = 3 * 60
_PART_RUN_SHARE = 0.3
_SPARE_SHARE = 0.05


class Career:
    """One made-up person's working life. Call its methods in order: each starts where the last one ended."""

    def __init__(self, rng: Random, railway: Railway, sections: Sequence[Section], start: date) -> None:
        self.sections = sections
        self.runs: list[Run] = []
        self.openings: list[tuple[Section, date]] = []
        self.declarations: list[tuple[Section, date]] = []
        self.promotions: list[Promotion] = []
        self._rng = rng
        self._railway = railway
        self._now = to_minute(start)

    @property
    def today(self) -> date:
        return day_of(self._now)

    def open_register(self) -> None:
        for section in self.sections:
            self.openings.append((section, self.today - timedelta(days=self._rng.randint(1, 40))))

    def wait(self, until: date) -> None:
        self._now = max(self._now, to_minute(until))

    def work(self, until: date, sections: Sequence[Section] | None = None, days_a_trip: float = 3) -> None:
        """Works each section out and back in turn, until that day.

        Each is run whole often enough to stay known.
        """
        end = to_minute(until)
        rng = self._rng
        last_whole: dict[Section, int] = {}
        for section in cycle(sections or self.sections):
            started = self._now
            longest = 2 * len(section.path.steps) * _MINUTES_A_STRETCH[1] + 4 * _SHORTEST_REST
            if started + longest >= end:
                break
            path = section.path
            if started - last_whole.get(section, 0) < 20 * MINUTES_A_DAY and rng.random() < _PART_RUN_SHARE:
                path = self._part(path)
            else:
                last_whole[section] = started
            self.run(path, Duty.WORKING)
            self.run(self._back(path), Duty.SPARE if rng.random() < _SPARE_SHARE else Duty.WORKING)
            self._now = max(self._now, started + int(days_a_trip * MINUTES_A_DAY * rng.uniform(0.5, 1.5)))
        self._now = max(self._now, end + rng.randint(5 * 60, 11 * 60))

    def learn(self, section: Section, trips: int, steep_trips: int, declare: bool = True) -> None:
        """Learns a section by whole trips, and then by short ones over its ghat or automatic parts.

        The first trip is by night, and one is made on each further line.
        """
        tracks = self._railway.tracks_on(self.today).items()
        lines = sorted({line for t, on in tracks if on & section.path.stretches for line in t.extra_lines})
        for number in range(trips):
            self.learning_trip(section.path, by_night=number == 0, line=lines.pop() if lines else None)
        steep = union(stretches for track, stretches in tracks if track.territory is not Territory.PLAIN)
        for first, last, _forward in spans(section.path, steep):
            for _trip in range(steep_trips - trips):
                self.learning_trip(self._railway.network.path(section.path.stations[first : last + 1]))
        if declare:
            self.declarations.append((section, self.today))

    def learn_all(self, trips: int, steep_trips: int) -> None:
        for section in self.sections:
            self.learn(section, trips, steep_trips)

    def learning_trip(self, path: Path, by_night: bool = False, line: str | None = None) -> None:
        for way in (path, self._back(path)):
            if by_night:
                self._now += (22 * 60 + 30 - self._now) % MINUTES_A_DAY
            self.run(way, Duty.LEARNING, line)

    def promote(self, from_grade: Grade) -> None:
        self.wait(self.today + timedelta(days=1))
        self.promotions.append(Promotion(self.today, from_grade, Grade.LPG))

    def run(self, path: Path, duty: Duty, line: str | None = None) -> None:
        departs = self._now + -self._now % 5
        arrives = departs + len(path.steps) * self._rng.randint(*_MINUTES_A_STRETCH)
        self.runs.append(Run(departs, arrives, duty, path, line, train=str(self._rng.randint(90001, 90400))))
        self._now = arrives + self._rng.randint(_SHORTEST_REST, 2 * _SHORTEST_REST)

    def cut_off(self, end: date) -> None:
        """Forgets whatever falls on that day or later, leaving some learning half done."""
        self.runs = [run for run in self.runs if run.day < end]
        self.declarations = [(section, day) for section, day in self.declarations if day < end]
        self.promotions = [promotion for promotion in self.promotions if promotion.day < end]

    def first_stretches(self, section: Section, count: int) -> Path:
        return self._railway.network.path(section.path.stations[: count + 1])

    def _back(self, path: Path) -> Path:
        return self._railway.network.path(path.stations[::-1])

    def _part(self, path: Path) -> Path:
        """A part of the path, from one end to one of the few stations where crews are relieved."""
        cut = max(1, len(path.steps) * self._rng.randint(1, 4) // 5)
        stations = (
            path.stations[: cut + 1]
            if self._rng.random() < 0.7 or cut == len(path.steps)
            else path.stations[cut:]
        )
        return self._railway.network.path(stations)
