"""Finding days for one person's runs, in a lobby that has no timetable."""

from dataclasses import replace
from datetime import timedelta

from crewtrack.rules.dates import day_of, last_minute, to_minute
from crewtrack.rules.planning import propose
from crewtrack.rules.trains._debts import Debts
from crewtrack.rules.trains._on_trains import Found, Room
from crewtrack.rules.trains._time_away import dates_away, dates_between, first_date_too_many
from crewtrack.rules.trains.travel import Limits

_A_DAY = timedelta(days=1)


class DayFinder:
    """Finds runs that have a date but no train."""

    def __init__(self, home: str, limits: Limits) -> None:
        self._home = home
        self._limits = limits

    def obstacle(self, debts: Debts) -> str | None:
        """Without a timetable, nothing rules a section out."""
        return None

    def find(self, debts: Debts, room: Room) -> Found:
        """The fewest runs that pay the debts of one section, on days that are wholly free."""
        if len(debts.sections) > 1 or not room.free:
            return Found([])
        first_day = day_of(room.free[0].opens)
        last_day = day_of(room.free[-1].closes)
        closed = {
            day
            for day in dates_between(first_day, last_day + _A_DAY)
            if not any(opens <= to_minute(day) and last_minute(day) <= closes for opens, closes in room.free)
        }
        keep_until = debts.keep_until or first_day - _A_DAY
        at_home = set(closed)
        # Each round rules out one more day, so the rounds come to an end.
        while True:
            diary = replace(debts.person.diary, closed=closed, last_day=last_day)
            runs = propose(debts.person.forecast, debts.sections[0], diary, first_day, keep_until)
            if not runs:
                return Found([])
            dates = dates_away(runs, self._home)
            one_too_many = first_date_too_many(dates, room.also_away, self._limits.dates_away_in_a_row)
            # A night run ends on the next date, which must be free too.
            overrun = min(dates & at_home, default=None)
            if overrun:
                closed.add(overrun - _A_DAY)
            elif one_too_many:
                closed.add(one_too_many)
                at_home.add(one_too_many)
            else:
                return Found(runs)
