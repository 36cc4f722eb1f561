"""A plain replay of what truly happened, one stretch and one run at a time.

It imports nothing from the product. It has no matching to do, since the truth has each journey once.
"""

import calendar
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

HOME = "HOM"


class Section(NamedTuple):
    """Two stretches: from home to the halt, and from the halt to the end."""

    name: str
    halt: str
    end: str
    has_ghat: bool  # beyond the halt
    extra_line: str | None  # as far as the halt


class Trip(NamedTuple):
    """One run over a whole section."""

    section: Section
    is_up: bool
    departs: datetime
    arrives: datetime
    duty: str
    train: str
    line: str | None = None

    @property
    def stations(self) -> tuple[str, ...]:
        up = (HOME, self.section.halt, self.section.end)
        return up if self.is_up else up[::-1]

    @property
    def legs(self) -> list[tuple[datetime, datetime]]:
        """The times of its two legs, in travelling order."""
        at_halt = self.departs + (self.arrives - self.departs) / 2
        return [(self.departs, at_halt), (at_halt, self.arrives)]

    def moved_by(self, shift: timedelta) -> "Trip":
        return self._replace(departs=self.departs + shift, arrives=self.arrives + shift)


def is_by_night(departs: datetime, arrives: datetime) -> bool:
    """Whether some part of the time lies between 22:00 and 06:00."""
    dawn = departs.replace(hour=6, minute=0)
    return departs < dawn or arrives > departs.replace(hour=22, minute=0)


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class _Lesson(NamedTuple):
    day: date
    is_up: bool
    by_night: bool
    line: str | None


@dataclass
class Stretch:
    """What one person knows of one stretch."""

    is_ghat: bool
    extra_line: str | None
    last_run: date | None = None
    valid_until: date = date.min
    is_declared: bool = True
    lessons: list[_Lesson] = field(default_factory=list)

    def is_known(self, day: date) -> bool:
        return day <= self.valid_until

    def is_current(self, day: date) -> bool:
        return self.is_known(day) and self.is_declared

    def keep(self, day: date) -> None:
        self.last_run = day
        self.valid_until = months_after(day, 3)
        self.lessons = []

    def learn(self, lesson: _Lesson, must_declare: bool) -> None:
        counting = [earlier for earlier in self.lessons if lesson.day <= months_after(earlier.day, 3)]
        self.lessons = [*counting, lesson]
        if self._has_learnt():
            self.keep(lesson.day)
            self.is_declared = not must_declare

    def _has_learnt(self) -> bool:
        each_way = [[lesson for lesson in self.lessons if lesson.is_up is way] for way in (True, False)]
        if min(map(len, each_way)) < self._trips_asked():
            return False
        if self.last_run:
            return True
        by_night = all(any(lesson.by_night for lesson in lessons) for lessons in each_way)
        return by_night and self.extra_line in {None, *(lesson.line for lesson in self.lessons)}

    def _trips_asked(self) -> int:
        back_on = self.lessons[0].day
        if self.last_run is None or back_on > months_after(self.last_run, 24):
            return 6 if self.is_ghat else 3
        if self.is_ghat:
            return 3
        return 1 if back_on < months_after(self.last_run, 6) else 2


class Roads:
    """What one person knows of every section. Tell it their runs in order."""

    def __init__(self, sections: list[Section], last_trips: dict[Section, date], must_declare: bool) -> None:
        self._must_declare = must_declare
        self._stretches = {
            section: (Stretch(False, section.extra_line), Stretch(section.has_ghat, None))
            for section in sections
        }
        for section, day in last_trips.items():
            for stretch in self._stretches[section]:
                stretch.keep(day)

    def run(self, trip: Trip) -> None:
        stretches = self._stretches[trip.section]
        for stretch, (departs, arrives) in zip(stretches[:: 1 if trip.is_up else -1], trip.legs, strict=True):
            day = departs.date()
            if trip.duty != "spare" and stretch.is_known(day):
                stretch.keep(day)
            elif trip.duty == "learning":
                lesson = _Lesson(day, trip.is_up, is_by_night(departs, arrives), trip.line)
                stretch.learn(lesson, self._must_declare)

    def declare(self, section: Section) -> None:
        for stretch in self._stretches[section]:
            stretch.is_declared = True

    def knows(self, section: Section, day: date) -> bool:
        return all(stretch.is_known(day) for stretch in self._stretches[section])

    def may_work(self, section: Section, day: date) -> bool:
        return all(stretch.is_current(day) for stretch in self._stretches[section])

    def current_stretches(self, day: date) -> set[tuple[str, str]]:
        """Each by its section and the station at which it starts."""
        return {
            (section.name, start)
            for section, stretches in self._stretches.items()
            for start, stretch in zip((HOME, section.halt), stretches, strict=True)
            if stretch.is_current(day)
        }
