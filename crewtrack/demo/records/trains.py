"""A made-up timetable, and the cover that one lobby wants."""

from collections.abc import Iterator
from itertools import count

from crewtrack.demo.division import Division
from crewtrack.rules.network import Section
from crewtrack.rules.trains.timetable import EVERY_DAY, Calendar, Halt, Train
from crewtrack.rules.trains.travel import Limits
from crewtrack.services.desk.travelling import save_cover_wanted, save_travel
from crewtrack.services.network.timetables import save_timetable
from crewtrack.services.staff.lobbies import find_lobby

# The hour at which each leaves, whether it halts everywhere, and its weekdays.
_SERVICES = (
    (1.5, False, EVERY_DAY),
    (5.25, True, EVERY_DAY),
    (8.5, False, EVERY_DAY),
    (11, False, frozenset({0, 2, 4})),
    (13.75, True, EVERY_DAY - {6}),
    (17.5, False, EVERY_DAY),
    (21.25, False, frozenset({1, 3, 5, 6})),
)


def add(division: Division) -> None:
    ctx = division.ctx
    numbers = count(90001)
    sections = list(ctx.railway.network.sections.values())
    save_timetable(ctx, [train for section in sections for train in _trains(section, numbers)])
    save_travel(ctx, find_lobby(ctx, "AMG"), "AMG", Limits(most_away=5))
    wanted = {("AMG-NLP", "LPG"): 16, ("AMG-HRV", "LPG"): 12, ("AMG-NLP", "TM"): 8}
    save_cover_wanted(ctx, find_lobby(ctx, "AMG"), wanted)


def _trains(section: Section, numbers: Iterator[int]) -> Iterator[Train]:
    stops = [(code, km or 0) for code, km in zip(section.path.stations, section.km, strict=True)]
    for hour, is_slow, weekdays in _SERVICES:
        for way, later in ((stops, 0), (stops[::-1], 100)):
            leaves = int(hour * 60) + later
            minutes_a_km = 1.8 if is_slow else 1.2
            times = [(code, leaves + int(abs(km - way[0][1]) * minutes_a_km)) for code, km in way]
            halts = tuple(
                Halt(code, at, at + 2) for code, at in (times if is_slow else (times[0], times[-1]))
            )
            yield Train(str(next(numbers)), halts, Calendar(weekdays))
