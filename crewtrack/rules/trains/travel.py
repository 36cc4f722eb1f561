"""When a person's runs can be travelled, and how many people a train or a date can take (R18)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import day_of, last_minute, show_date, to_minute
from crewtrack.rules.network import Stretches
from crewtrack.rules.planning import Diary
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._groups import Group
from crewtrack.rules.trains._learner import Learner, Prospects
from crewtrack.rules.trains._time_away import Window as Window
from crewtrack.rules.trains._time_away import dates_away as dates_away
from crewtrack.rules.trains._time_away import first_date_too_many
from crewtrack.rules.trains._time_away import times_away as times_away
from crewtrack.rules.trains.rides import Ride, Rides

_ONE_IN = 5  # of a group may be away, unless the lobby sets its own number


class Limits(NamedTuple):
    """A lobby's planning settings. They are aids, not the hours-of-work rules."""

    minutes_between_runs: int = 30
    spell_hours: int = 10
    rest_away_hours: int = 8
    rest_at_home_hours: int = 16
    learners_on_a_train: int = 2
    most_away: int = 0  # of the whole lobby on one date; 0 for no limit
    dates_away_in_a_row: int = 6
    # Of each group on one date; 0 for a fifth of the group.
    most_pilots_away: int = 0
    most_assistants_away: int = 0
    most_managers_away: int = 0

    def rest_minutes(self, at_home: bool) -> int:
        """The length of the rest that ends a spell."""
        return 60 * (self.rest_at_home_hours if at_home else self.rest_away_hours)

    def most_of(self, group: Group, size: int) -> int:
        """How many of a group of that size may be away learning on one date."""
        own: int = getattr(self, group.setting)
        return own or max(1, size // _ONE_IN)


def free_windows(
    diary: Diary, home: str, limits: Limits, whole: Window, crowded: Iterable[date] = ()
) -> list[Window]:
    """The parts of `whole` that are clear of absences and `crowded` dates, and a rest from any booking."""
    rest = limits.rest_minutes(at_home=True)
    booked = times_away([*diary.recent, *diary.booked], home)
    taken = [Window(opens - rest + 1, closes + rest - 1) for opens, closes in booked]
    for absence in diary.absences:
        taken.append(Window(to_minute(absence.first_day), last_minute(absence.last_day or date.max)))
    taken += [Window(to_minute(day), last_minute(day)) for day in (*crowded, *diary.closed)]
    free = []
    opens = max(whole.opens, to_minute(diary.first_day or date.min))
    closes = min(whole.closes, last_minute(diary.last_day or date.max))
    for busy in sorted(taken):
        free.append(Window(opens, min(busy.opens - 1, closes)))
        opens = max(opens, busy.closes + 1)
    return [window for window in (*free, Window(opens, closes)) if window.opens < window.closes]


def travel_fault(
    runs: Sequence[Booking],
    home: str,
    limits: Limits,
    free: Sequence[Window],
    also_away: Collection[date] = (),
) -> str | None:
    """Why one person could not make these timed runs in their order, or None if they could.

    `also_away` has the dates that their other bookings take.
    """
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
    if day := first_date_too_many(dates_away(runs, home), also_away, limits.dates_away_in_a_row):
        return _(
            "With %(day)s they would be away on more than %(most)s dates in a row.",
            day=show_date(day),
            most=limits.dates_away_in_a_row,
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
        self._away: dict[date, set[int]] = defaultdict(set)
        self._staff: dict[int, Prospects] = {}
        self._sizes: dict[date, Counter[Group | None]] = {}

    def enrol(self, person: Learner) -> Prospects:
        """Counts the person among the lobby's staff, if they are not yet, and gives their prospects."""
        if person.member.id not in self._staff:
            prospects = Prospects(person, self._home, self._rides.first_day, self._rides.last_day)
            self._staff[person.member.id] = prospects
            self._sizes.clear()
        return self._staff[person.member.id]

    def add(self, person_id: int, runs: Sequence[Booking]) -> None:
        """Notes the dates and the places on trains that these runs of one of the lobby's people take."""
        for day in dates_away([run for run in runs if run.duty is not Duty.WORKING], self._home):
            self._away[day].add(person_id)
        self.seat(runs)

    def seat(self, runs: Sequence[Booking]) -> None:
        """Notes only the places on trains, as for another lobby's learners."""
        for run in runs:
            if run.duty is Duty.LEARNING and (ride := self._rides.taken_by(run)):
                empty = [0] * self._limits.learners_on_a_train
                levels = self._learners.setdefault((ride.train, ride.train_day), empty)
                rising = ride.path.stretches
                for level, taken in enumerate(levels):
                    levels[level] = taken | rising
                    rising = taken & rising

    def has_room(self, ride: Ride) -> bool:
        """Whether the train can take one more learner over the whole of that ride."""
        levels = self._learners.get((ride.train, ride.train_day))
        return not (levels and levels[-1] & ride.path.stretches)

    def size(self, group: Group, day: date) -> int:
        """How many people the group has on that date."""
        if day not in self._sizes:
            self._sizes[day] = Counter(prospects.group_on(day) for prospects in self._staff.values())
        return self._sizes[day][group]

    def limit(self, group: Group, day: date) -> int:
        """How many of the group may be away learning on that date."""
        return self._limits.most_of(group, self.size(group, day))

    def away(self, group: Group, day: date) -> int:
        """How many of the group are away learning on that date and count toward its limit."""
        return sum(1 for person_id in self._away.get(day, ()) if self.counts_in(person_id, day) is group)

    def counts_in(self, person_id: int, day: date) -> Group | None:
        """The group whose limit they count toward. None for someone who may work no section that day."""
        prospects = self._staff.get(person_id)
        return prospects.group_on(day) if prospects and prospects.can_work_on(day) else None

    def lobby_is_full(self, day: date) -> bool:
        """Whether the lobby's own limit for all groups together is reached on that date."""
        return 0 < self._limits.most_away <= len(self._away.get(day, ()))

    def crowded_for(self, person_id: int) -> list[date]:
        """The dates on which this person cannot be spared, because enough others are away."""
        return [
            day
            for day, people in self._away.items()
            if self._rides.first_day <= day <= self._rides.last_day
            and person_id not in people
            and self._is_full_for(person_id, day)
        ]

    def _is_full_for(self, person_id: int, day: date) -> bool:
        if self.lobby_is_full(day):
            return True
        group = self.counts_in(person_id, day)
        return group is not None and self.away(group, day) >= self.limit(group, day)
