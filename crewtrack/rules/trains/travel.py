"""R18: when a person's runs can be travelled, and how many people a train or a day can take."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import Minute, day_of, last_minute, show_date, to_minute
from crewtrack.rules.network import Stretches
from crewtrack.rules.planning import Diary
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.rides import Ride, Rides


class Limits(NamedTuple):
    """Planning aids, not the hours-of-work rules."""

    minutes_between_runs: int = 30
    spell_hours: int = 10
    rest_away_hours: int = 8
    rest_at_home_hours: int = 16
    learners_on_a_train: int = 2
    most_away: int = 0  # on one date; 0 for no limit

    def rest_minutes(self, at_home: bool) -> int:
        return 60 * (self.rest_at_home_hours if at_home else self.rest_away_hours)


class Window(NamedTuple):
    """A time in which the person is free to leave home, provided that they are back by its end."""

    opens: Minute
    closes: Minute


def times_away(runs: Sequence[Booking], home: str) -> list[Window]:
    """From leaving home to coming back. A run with no times takes its whole day."""
    away: list[Window] = []
    is_out = False
    for run in sorted(runs, key=lambda run: run.departs):
        opens = run.departs
        closes = run.arrives or last_minute(run.day + timedelta(run.by_night))
        away.append(Window(away.pop().opens if is_out and run.arrives else opens, closes))
        is_out = run.path.end != home and run.arrives is not None
    return away


def dates_away(runs: Sequence[Booking], home: str) -> set[date]:
    return {
        day_of(opens) + timedelta(ahead)
        for opens, closes in times_away(runs, home)
        for ahead in range((day_of(closes) - day_of(opens)).days + 1)
    }


def free_windows(
    diary: Diary, home: str, limits: Limits, whole: Window, crowded: Iterable[date] = ()
) -> list[Window]:
    """Clear of absences and crowded dates, and a full rest from anything that is booked."""
    rest = limits.rest_minutes(at_home=True)
    taken = [Window(opens - rest + 1, closes + rest - 1) for opens, closes in times_away(diary.booked, home)]
    taken += [
        Window(to_minute(one.first_day), last_minute(one.last_day or date.max)) for one in diary.absences
    ]
    taken += [Window(to_minute(day), last_minute(day)) for day in crowded]
    free = []
    opens = whole.opens
    closes = min(whole.closes, last_minute(diary.last_day or date.max))
    for busy in sorted(taken):
        free.append(Window(opens, min(busy.opens - 1, closes)))
        opens = max(opens, busy.closes + 1)
    return [window for window in (*free, Window(opens, closes)) if window.opens < window.closes]


def travel_fault(runs: Sequence[Booking], home: str, limits: Limits, free: Sequence[Window]) -> str | None:
    """Why one person could not make these timed runs, in their order."""
    if (runs[0].path.start, runs[-1].path.end) != (home, home):
        return _("The runs must start and end at %(station)s.", station=home)
    spell_began = runs[0].departs
    for last, run in pairwise(runs):
        wait = run.departs - (last.arrives or last.departs)
        if run.path.start != last.path.end or wait < limits.minutes_between_runs:
            return _("%(run)s cannot be reached from the run before it.", run=run.describe())
        if wait >= limits.rest_minutes(run.path.start == home):
            spell_began = run.departs
        elif (run.arrives or run.departs) - spell_began > 60 * limits.spell_hours:
            return _(
                "%(run)s makes a spell of over %(hours)s hours.", run=run.describe(), hours=limits.spell_hours
            )
    for opens, closes in times_away(runs, home):
        if not any(window.opens <= opens and closes <= window.closes for window in free):
            return _(
                "They are absent or booked about %(day)s, or too many are away.", day=show_date(day_of(opens))
            )
    return None


class Occupancy:
    """Who has been given which trains and dates so far."""

    def __init__(self, rides: Rides, home: str, limits: Limits) -> None:
        self._rides = rides
        self._home = home
        self._limits = limits
        # For each train: the stretches with at least one learner, at least two, and so on.
        self._learners: dict[tuple[str, date], list[Stretches]] = {}
        self._away: dict[int, set[date]] = defaultdict(set)

    def add(self, person_id: int, runs: Sequence[Booking]) -> None:
        self._away[person_id] |= dates_away([run for run in runs if run.duty is not Duty.WORKING], self._home)
        self.seat(runs)

    def seat(self, runs: Sequence[Booking]) -> None:
        for run in runs:
            if run.duty is Duty.LEARNING and (ride := self._rides.taken_by(run)):
                levels = self._learners.setdefault(
                    (ride.train, ride.train_day), [0] * self._limits.learners_on_a_train
                )
                rising = ride.path.stretches
                for level, taken in enumerate(levels):
                    levels[level] = taken | rising
                    rising = taken & rising

    def has_room(self, ride: Ride) -> bool:
        levels = self._learners.get((ride.train, ride.train_day))
        return not (levels and levels[-1] & ride.path.stretches)

    def crowded_for(self, person_id: int) -> list[date]:
        others = Counter(day for key, days in self._away.items() if key != person_id for day in days)
        return [day for day, count in others.items() if 0 < self._limits.most_away <= count]
