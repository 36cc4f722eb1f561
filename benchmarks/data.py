"""Made-up lobbies: part runs, neglect, spells away, relearning, promotions, breaches and papers."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

from crewtrack import clock
from crewtrack.demo.careers import Career
from crewtrack.demo.names import made_up_names
from crewtrack.demo.staffing import enter_records
from crewtrack.rules.dates import from_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty, Territory
from crewtrack.services.certificates.paper import add_paper_certificate
from crewtrack.services.context import Context
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.other_tests import add_test
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.transactions import change
from crewtrack.store.models.staff import Person

_STATIONS = (19, 13, 26, 24)
_GRADES = (Grade.LPG, Grade.ALP, Grade.TM, Grade.LPP, Grade.SALP)
_DAYS_A_TRIP = 2
_DAYS_A_RUN = 1.12  # spells away included


class Size(NamedTuple):
    staff: int
    runs_each: int

    def __str__(self) -> str:
        return f"{self.staff:,} staff with {self.runs_each:,} runs each"


@change
def open_lobby(ctx: Context, lobby: str, size: Size) -> dict[str, list[Run]]:
    """Enters everything but the runs, which end the day before yesterday, and gives those by crew ID."""
    rng = Random(f"{lobby} {size}")
    for number, count in enumerate(_STATIONS):
        save_section(ctx, f"{lobby}-{number}", _stops(lobby, number, count), [lobby])
    end, names, runs = clock.today() - timedelta(days=1), made_up_names(rng), {}
    for number in range(size.staff):
        crew_id, grade = f"{lobby}{number:04}", _GRADES[number % len(_GRADES)]
        start = end - timedelta(days=size.runs_each * _DAYS_A_RUN)
        career = _career(
            Career(rng, ctx.railway, ctx.railway.network.sections_of(lobby), start), grade, end, rng
        )
        add_person(ctx, crew_id, next(names), grade, lobby)
        person = find_person(ctx, crew_id)
        enter_records(ctx, person, career)
        _give_papers(ctx, person, rng)
        runs[crew_id] = career.runs
    return runs


def _give_papers(ctx: Context, person: Person, rng: Random) -> None:
    """A certificate and three tests, of which a few in a hundred have run out."""
    add_paper_certificate(
        ctx, person, f"P/{person.crew_id}", clock.today() - timedelta(rng.randrange(1, 1130))
    )
    for test in ("PME", "REFT", "ASIG"):
        add_test(ctx, person, test, clock.today() + timedelta(rng.randrange(-10, 1000)))


def _stops(lobby: str, section: int, count: int) -> list[Stop]:
    special = {(1, 6): Territory.GHAT, (1, 7): Territory.GHAT, (1, 8): Territory.GHAT}
    special |= {(2, place): Territory.AUTOMATIC for place in range(4)}
    return [
        Stop(
            f"{lobby}{'ABCD'[section]}{place}" if place else lobby,
            territory=special.get((section, place), Territory.PLAIN),
            extra_lines=("3RD",) if section == 0 and place < 5 else (),
        )
        for place in range(count)
    ]


def _career(career: Career, grade: Grade, end: date, rng: Random) -> Career:
    def after(least: int, most: int) -> date:
        return min(end, career.today + timedelta(days=rng.randint(least, most)))

    career.open_register()
    while career.today < end:
        luck = rng.random()
        if luck < 0.12:
            neglected, *others = rng.sample(list(career.sections), len(career.sections))
            career.work(after(100, 170), others, _DAYS_A_TRIP)
            if luck < 0.02:
                career.run(neglected.path, Duty.WORKING)
            career.learn(neglected, 2, 3)
        elif luck < 0.16:
            career.wait(after(100, 140))
            career.learn_all(1, 3)
        elif luck < 0.22 and grade is Grade.LPG and not career.promotions:
            career.promote(Grade.SALP)
            career.learn_all(3, 6)
        career.work(after(40, 100), days_a_trip=_DAYS_A_TRIP)
    career.cut_off(end)
    return career


def one_more_day(runs: dict[str, list[Run]], count: int) -> Iterator[tuple[str, Run]]:
    """Yesterday's: each person works again the way that they last ran, as often as it takes."""
    people = [crew_id for crew_id, own in runs.items() if own]
    midnight = (clock.today().toordinal() - 1) * 24 * 60
    for number in range(count):
        turn, person = divmod(number, len(people))
        departs = midnight + 7 * 60 + turn * 90
        yield people[person], Run(departs, departs + 80, Duty.WORKING, runs[people[person]][-1].path)


def by_date(runs: dict[str, list[Run]]) -> Sequence[tuple[str, Run]]:
    """As a crew system exports them: everyone's together."""
    return sorted(
        ((crew_id, run) for crew_id, own in runs.items() for run in own), key=lambda row: row[1].departs
    )


def write_trips(file: Path, rows: Iterable[tuple[str, Run]]) -> None:
    with file.open("w", newline="") as output:
        writer = csv.writer(output)
        writer.writerow(("crew_id", "from", "to", "departure", "arrival", "duty", "line", "train"))
        for crew_id, run in rows:
            times = (from_minute(moment or 0).isoformat(" ", "minutes") for moment in run[:2])
            writer.writerow((crew_id, run.path.start, run.path.end, *times, run.duty, run.line, run.train))
