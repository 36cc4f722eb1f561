"""Planning on a busy made-up line, or on your own: python -m benchmarks.planning SECTIONS TIMETABLE LOBBY."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.measuring import apart, cost, report
from crewtrack import clock
from crewtrack.importing.importer import Order, import_file
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Territory
from crewtrack.rules.trains.itineraries import Planner
from crewtrack.rules.trains.timetable import Calendar, Halt, Train
from crewtrack.rules.trains.travel import dates_away
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.desk._learners import lobby_learners
from crewtrack.services.desk.travelling import planner_for
from crewtrack.services.installation import Installation
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.network.timetables import save_timetable
from crewtrack.services.road.records import add_opening_entry
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.trains.plans import LobbyPlan, plan_lobby
from crewtrack.services.transactions import change
from crewtrack.services.upkeep.upgrading import upgrade

# Days since the last run on a section; None if it was never learnt.
_AWAY = (10, 10, 10, 100, 120, 170, 250, 800, None)
_UNSERVED = "NOWHERE"


def main(files: Sequence[str] = (), code: str = "HOME") -> None:
    print("\nPlanning 30 days for people with mixed debts")
    with _lobby_of(40, files, code) as ctx:
        plan = plan_lobby(ctx, find_lobby(ctx, code))
        bound = _lower_bound(ctx, code, plan)
        beside = f"each alone, with no limits: {bound}; {plan.days_lost / bound - 1:.1%} more"
        report("40 people: days of duty lost", plan.days_lost, beside)
        report("40 people: sections not planned", _not_planned(plan))
    report("100 people", *apart(_hundred_people, files, code, with_unserved_end=False))
    title = "100 people, and a section end that no train serves"
    report(title, *apart(_hundred_people, files, code, with_unserved_end=True))


def _hundred_people(files: Sequence[str], code: str, *, with_unserved_end: bool) -> tuple[str, str]:
    """The time and memory that their plan takes, and a remark."""
    with _lobby_of(100, files, code, with_unserved_end=with_unserved_end) as ctx:
        plans: list[LobbyPlan] = []
        started = time.process_time()
        taken = cost(lambda: plans.append(plan_lobby(ctx, find_lobby(ctx, code))))
        processor_time = time.process_time() - started
    return str(taken), f"processor {processor_time:.1f} s; {_not_planned(plans[0])} sections not planned"


def _not_planned(plan: LobbyPlan) -> int:
    return sum(len(itinerary.unplanned) for itinerary in plan.itineraries)


def _lower_bound(ctx: Context, code: str, plan: LobbyPlan) -> int:
    """The days lost if each person were planned alone, with every seat free and nobody else away.

    Sections that the plan left out are left out here too, so that leaving one out never flatters the plan.
    """
    lobby = find_lobby(ctx, code)
    shared = planner_for(ctx, lobby, plan.first_day, plan.last_day, [])
    people = {
        person.member.id: person for person in lobby_learners(ctx, lobby, plan.first_day, plan.last_day)
    }
    days = 0
    for member, runs, unplanned in plan.itineraries:
        sections = [section for section in people[member.id].sections if section.name not in unplanned]
        alone = Planner(shared.rides, shared.home, shared.limits).plan(
            people[member.id]._replace(sections=sections)
        )
        # The search does not try every train, so the lobby's plan now and then finds the shorter way.
        days += min(len(dates_away(own, shared.home)) for own in (alone.runs, runs))
    return days


@contextmanager
def _lobby_of(
    people: int, files: Sequence[str], code: str, *, with_unserved_end: bool = False
) -> Iterator[Context]:
    """A throwaway installation with that many goods loco pilots."""
    with TemporaryDirectory() as folder, closing(Installation(Path(folder))) as installation:
        upgrade(installation)
        with Context(installation, OPERATOR) as ctx:
            for file in files:
                if not import_file(ctx, Path(file), Order(file)).number:
                    sys.exit(f"{file} was refused. See why with crewtrack import --dry-run.")
            if not files:
                _lay_line(ctx, code)
            if with_unserved_end:
                _add_unserved_end(ctx, code)
            _hire(ctx, code, people)
            yield ctx


def _lay_line(ctx: Context, home: str) -> None:
    """Two sections that meet at the lobby, one with a ghat, and 60 trains each way."""
    rng = Random(18)
    codes = [*(f"N{place}" for place in range(12)), home, *(f"S{place}" for place in range(10))]
    stops = [
        Stop(code, territory=Territory.GHAT if code in ("S3", "S4") else Territory.PLAIN) for code in codes
    ]
    save_section(ctx, "NORTH", stops[:13], [home])
    save_section(ctx, "SOUTH", stops[12:], [home])
    trains = []
    for number in range(120):
        leaves = rng.randrange(1440)
        pace = rng.randint(8, 13)
        way = codes if number % 2 else codes[::-1]
        halts = tuple(
            Halt(code, leaves + place * pace, leaves + place * pace + 2)
            for place, code in enumerate(way)
            if code in (way[0], home, way[-1]) or rng.random() < 0.2
        )
        weekdays = frozenset(rng.sample(range(7), rng.choice((1, 2, 7, 7))))
        trains.append(Train(str(90001 + number), halts, Calendar(weekdays)))
    save_timetable(ctx, trains)


def _add_unserved_end(ctx: Context, home: str) -> None:
    """A further section: along the line from the lobby, and then on to a station that has no trains."""
    sections = ctx.railway.network.sections_of(home)
    path = next(section.path for section in sections if section.path.start == home)
    stops = [
        Stop(code, territory=ctx.railway.track_of(step, clock.today()).territory)
        for code, step in zip(path.stations, path.steps, strict=False)
    ]
    save_section(ctx, f"TO-{_UNSERVED}", [*stops, Stop(path.end), Stop(_UNSERVED)], [home])


@change
def _hire(ctx: Context, lobby: str, people: int) -> None:
    """Each is rostered on the sections that end at the lobby, and owes runs on at least one."""
    all_sections = ctx.railway.network.sections_of(lobby)
    sections = [section for section in all_sections if lobby in (section.path.start, section.path.end)]
    served = [section for section in sections if section.path.end != _UNSERVED]
    for number in range(people):
        rng = Random(number)
        away: list[int | None] = [10]
        while set(away) == {10}:
            away = [rng.choice(_AWAY) for _section in served]
        crew_id = f"P{number:03}"
        add_person(
            ctx, crew_id, f"Made-up {number}", Grade.LPG, lobby, [section.name for section in sections]
        )
        for section, days in zip(served, away, strict=True):
            if days:
                add_opening_entry(ctx, find_person(ctx, crew_id), section, clock.today() - timedelta(days))


if __name__ == "__main__":
    main(sys.argv[1:3], sys.argv[3])
