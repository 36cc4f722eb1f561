"""Planning on a busy made-up line, or on your own: python -m benchmarks.planning SECTIONS TIMETABLE LOBBY."""

import sys
from collections.abc import Sequence
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.measuring import report, seconds
from crewtrack import clock
from crewtrack.importing.importer import Order, import_file
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Territory
from crewtrack.rules.trains.itineraries import Learner, Planner
from crewtrack.rules.trains.timetable import Calendar, Halt, Train
from crewtrack.rules.trains.travel import Window, dates_away, travel_fault
from crewtrack.rules.verdicts import portions
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.desk.planning import learners
from crewtrack.services.desk.travelling import lobby_planner
from crewtrack.services.installation import Installation
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.network.timetables import save_timetable
from crewtrack.services.road.records import add_opening_entry
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.standing import lobby_memories
from crewtrack.services.trains.plans import LobbyPlan, plan_lobby
from crewtrack.services.transactions import change
from crewtrack.services.upkeep.upgrading import upgrade

# Days since the last run on a section; none if it was never learnt.
_AWAY = (10, 10, 10, 100, 120, 170, 250, 800, None)


def main(files: Sequence[str] = (), code: str = "HOME") -> None:
    print("\nPlanning 30 days for people with mixed debts")
    with TemporaryDirectory() as folder, closing(Installation(Path(folder))) as installation:
        upgrade(installation)
        with Context(installation, OPERATOR) as ctx:
            for file in files:
                if not import_file(ctx, Path(file), Order(file)).number:
                    sys.exit(f"{file} was refused. See why with crewtrack import --dry-run.")
            if not files:
                _lay_line(ctx, code)
            _hire(ctx, code, range(24))
            plan = plan_lobby(ctx, find_lobby(ctx, code))
            baseline = _first_trains(ctx, code, plan)
            saved = f"first allowed train {baseline}; {1 - plan.days_lost / baseline:.0%} fewer"
            report("24 people: days of duty lost", plan.days_lost, saved)
            _hire(ctx, code, range(24, 100))
            plans: list[LobbyPlan] = []
            taken = seconds(lambda: plans.append(plan_lobby(ctx, find_lobby(ctx, code))))
            planned = sum(not one.unplanned for one in plans[0].itineraries)
            report("100 people", f"{taken:.1f} s", f"{planned} wholly planned")


def _lay_line(ctx: Context, home: str) -> None:
    """Two sections that meet at the lobby, one with a ghat, and 60 trains each way."""
    rng, codes = (
        Random(18),
        [*(f"N{place}" for place in range(12)), home, *(f"S{place}" for place in range(10))],
    )
    stops = [
        Stop(code, territory=Territory.GHAT if code in ("S3", "S4") else Territory.PLAIN) for code in codes
    ]
    save_section(ctx, "NORTH", stops[:13], [home])
    save_section(ctx, "SOUTH", stops[12:], [home])
    trains = []
    for number in range(120):
        leaves, pace, way = rng.randrange(1440), rng.randint(8, 13), codes[:: 1 if number % 2 else -1]
        halting = [
            (place, code)
            for place, code in enumerate(way)
            if code in (way[0], home, way[-1]) or rng.random() < 0.2
        ]
        halts = tuple(Halt(code, leaves + place * pace, leaves + place * pace + 2) for place, code in halting)
        trains.append(
            Train(
                str(90001 + number),
                halts,
                Calendar(frozenset(rng.sample(range(7), rng.choice((1, 2, 7, 7))))),
            )
        )
    save_timetable(ctx, trains)


@change
def _hire(ctx: Context, lobby: str, numbers: range) -> None:
    sections = [
        one for one in ctx.railway.network.sections_of(lobby) if lobby in (one.path.start, one.path.end)
    ]
    for number in numbers:
        rng, away = Random(number), [10] * len(sections)
        while set(away) == {10}:
            away = [rng.choice(_AWAY) or 0 for _section in sections]
        add_person(
            ctx, f"P{number:03}", f"Made-up {number}", Grade.LPG, lobby, [one.name for one in sections]
        )
        for section, days in zip(sections, away, strict=True):
            if days:
                add_opening_entry(
                    ctx, find_person(ctx, f"P{number:03}"), section, clock.today() - timedelta(days)
                )


def _first_trains(ctx: Context, code: str, plan: LobbyPlan) -> int:
    """The days lost by always taking the first train that R18 allows, from end to end of each section."""
    lobby, lost = find_lobby(ctx, code), 0
    planner = lobby_planner(ctx, lobby, plan.first_day, plan.last_day + timedelta(60))
    assert planner
    for person in learners(ctx, lobby_memories(ctx, lobby, clock.today())):
        runs: list[Booking] = []
        for section in person.sections:
            far = ({section.path.start, section.path.end} - {planner.home}).pop()
            at = planner.home
            while (
                owed := _still_owed(person, section.name, runs, plan.first_day, at)
            ) is not None or at != planner.home:
                to = far if at == planner.home else planner.home
                runs.append(_first_allowed(planner, runs, section.name, at, to, by_night=bool(owed)))
                at = to
        planner.occupancy.add(person.member.id, runs)
        lost += len(dates_away(runs, planner.home))
    return lost


def _still_owed(person: Learner, name: str, runs: Sequence[Booking], first_day: date, at: str) -> bool | None:
    """None when nothing is; otherwise whether the next run from there must be by night."""
    railway, day = person.forecast.railway, runs[-1].day if runs else first_day
    section = railway.network.sections[name]
    debts = [one.verdict.debt for one in portions(person.forecast.on(day, runs), section, day, railway)]
    left = [
        (one.up, one.night_up) if at == section.path.start else (one.down, one.night_down) for one in debts
    ]
    return None if all(one.is_paid for one in debts) else any(0 < total <= nights for total, nights in left)


def _first_allowed(
    planner: Planner, runs: list[Booking], section: str, at: str, to: str, by_night: bool
) -> Booking:
    rides = (
        ride for alike in planner.rides.between(at, to) if alike.by_night >= by_night for ride in alike.rides
    )
    always = [Window(0, to_minute(date.max))]
    for ride in sorted(rides, key=lambda one: one.departs):
        run = ride.into(Booking(date.min, section, ride.path))
        # A run home, long after, lets the rules be asked of an itinerary that is not yet complete.
        home = run._replace(day=date.max, arrives=to_minute(date.max), leaves_at=None)
        back = (
            []
            if to == planner.home
            else [home._replace(path=planner.rides.railway.network.path(ride.path.stations[::-1]))]
        )
        if planner.occupancy.has_room(ride) and not travel_fault(
            [*runs, run, *back], planner.home, planner.limits, always
        ):
            return run
    raise LookupError(f"No train from {at} to {to}.")


if __name__ == "__main__":
    main(sys.argv[1:3], sys.argv[3])
