"""A plan made in the background, and kept with its job in plain values until it is confirmed."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from datetime import date
from typing import Any

from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import day_of, from_minute
from crewtrack.rules.network import Network
from crewtrack.rules.terms import Duty
from crewtrack.services.access import Actor
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.trains.plans import plan_lobby


def plan_as_job(
    installation: Installation, actor: Actor, lobby: str, first_day: date, days: int, progress: Progress
) -> Result:
    """The work of a planning job. Its result has all that the plan's page shows."""
    step = _("Finding trains for each person")
    with closing(installation), Context(installation, actor) as ctx:
        progress(0, 0, _("Reading the records and the timetable"))
        plan = plan_lobby(
            ctx, find_lobby(ctx, lobby), first_day, days, lambda done, total: progress(done, total, step)
        )
    people = [
        {
            "member": member._asdict(),
            "unplanned": unplanned,
            "has_unrecorded_runs": member in plan.unrecorded,
            # Each run as planned, then on the other trains that it could take.
            "runs": [
                list(map(_plain, (run, *others)))
                for run, others in zip(runs, plan.other_trains[member.id], strict=True)
            ],
        }
        for member, runs, unplanned in plan.itineraries
    ]
    about = {"lobby": lobby, "home": plan.home, "first_day": first_day.isoformat(), "days": days}
    shown = {"people": people, "warnings": plan.warnings, "grid": plan.grid, "days_lost": plan.days_lost}
    return Result(data=about | shown)


def kept_runs(person: Mapping[str, Any], network: Network) -> list[list[Booking]]:
    """One person's runs from a kept plan: each as planned, and then on the other trains."""
    return [[_booking(option, network) for option in options] for options in person["runs"]]


def _plain(run: Booking) -> list[object]:
    return [
        run.departs,
        run.arrives,
        run.section,
        run.path.stations,
        run.by_night,
        run.line,
        run.duty,
        run.train,
    ]


def _booking(plain: Sequence[Any], network: Network) -> Booking:
    departs, arrives, section, stations, by_night, line, duty, train = plain
    leaves_at = from_minute(departs).time() if arrives else None
    way = network.path(stations), by_night, line, Duty(duty)
    return Booking(day_of(departs), section, *way, leaves_at, train, arrives=arrives)
