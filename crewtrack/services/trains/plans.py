"""A lobby's plan for the month: drawn up without saving anything, then confirmed as bookings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import day_of, from_minute, show_date
from crewtrack.rules.planning import propose
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.cover import Cover, cover
from crewtrack.rules.trains.itineraries import Itinerary, Learner, Planner
from crewtrack.rules.trains.keep_alive import SavingDuty, saving_duties
from crewtrack.rules.trains.travel import dates_away, travel_fault
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk import bookings
from crewtrack.services.desk.planning import learners
from crewtrack.services.desk.travelling import cover_wanted, lobby_planner, travel_of
from crewtrack.services.network.timetables import expiry_warning
from crewtrack.services.standing import lobby_memories
from crewtrack.services.transactions import change
from crewtrack.store.models.staff import Lobby, Person

USUAL_DAYS = 30
MOST_DAYS = 92


class LobbyPlan(NamedTuple):
    first_day: date
    last_day: date
    home: str
    itineraries: Sequence[Itinerary]
    other_trains: Mapping[int, Sequence[Sequence[Booking]]]  # by person, for each of their runs
    keep_alive: Sequence[SavingDuty]
    warnings: Sequence[str]

    @property
    def days_lost(self) -> int:
        return sum(len(dates_away(one.runs, self.home)) for one in self.itineraries)

    def as_data(self) -> dict[str, object]:
        """As the command line gives it. Without a timetable a run has its day, but no train or times."""
        return {
            "runs": [_run_as_data(one.member.crew_id, run) for one in self.itineraries for run in one.runs],
            "unplanned": [
                {"crew_id": one.member.crew_id, "section": section, "reason": reason}
                for one in self.itineraries
                for section, reason in one.unplanned.items()
            ],
            "keep_alive": [
                {"crew_id": duty.member.crew_id, "section": one.section, "by": one.by.isoformat()}
                for duty in self.keep_alive
                for one in duty.saves
            ],
            "days_lost": self.days_lost,
            "warnings": list(self.warnings),
        }


def plan_days(first_day: date | None, days: int) -> tuple[date, date]:
    first_day = checks.day(first_day or clock.today() + timedelta(1), "from")
    if first_day < clock.today():
        raise Invalid(
            _("%(day)s is past. Runs are booked for today or later.", day=show_date(first_day)), "from"
        )
    if not 1 <= days <= MOST_DAYS:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=1, high=MOST_DAYS), "days")
    return first_day, first_day + timedelta(days - 1)


def plan_lobby(
    ctx: Context,
    lobby: Lobby,
    first_day: date | None = None,
    days: int = USUAL_DAYS,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> LobbyPlan:
    first_day, last_day = plan_days(first_day, days)
    people = _running_staff(ctx, lobby)
    planner = lobby_planner(ctx, lobby, first_day, last_day)
    by_id = {one.member.id: one for one in people}
    others = {}
    warnings = []
    if planner is None:
        found = [_by_days(person, first_day, last_day) for person in people]
        warnings.append(_("There is no timetable, so the runs have days but no trains."))
    else:
        found = planner.plan_all(people, progress)
        for member, runs, _unplanned in found:
            others[member.id] = [
                list(planner.other_trains(by_id[member.id], runs, place)) for place in range(len(runs))
            ]
        if planner.rides.timetable.ends_on < last_day:
            warnings.append(expiry_warning(planner.rides.timetable))
    found = sorted((one for one in found if one.runs or one.unplanned), key=lambda one: one.member.crew_id)
    duties = saving_duties(people, ctx.railway, first_day, last_day)
    return LobbyPlan(first_day, last_day, travel_of(ctx, lobby).station, found, others, duties, warnings)


def lobby_keep_alive(ctx: Context, lobby: Lobby) -> list[SavingDuty]:
    today = clock.today()
    return saving_duties(_running_staff(ctx, lobby), ctx.railway, today, today + timedelta(USUAL_DAYS))


def lobby_cover(ctx: Context, lobby: Lobby) -> list[Cover]:
    people = _running_staff(ctx, lobby)
    sections = ctx.railway.network.sections_of(lobby.code)
    return cover(people, sections, cover_wanted(ctx, lobby), ctx.railway, clock.today())


@change
def confirm_plan(ctx: Context, lobby: Lobby, chosen: Mapping[int, Sequence[Booking]]) -> int:
    """By person, as planned or with trains swapped. All is checked again; gives how many runs were booked."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    everything = [run for runs in chosen.values() for run in runs]
    if not everything:
        raise Invalid(_("Tick the people to book first."))
    days = [day_of(minute) for run in everything for minute in (run.departs, run.arrives or run.departs)]
    planner = lobby_planner(ctx, lobby, min(days), max(days))
    people = {one.member.id: one for one in _running_staff(ctx, lobby)}
    rows = {one.id: one for one in ctx.db.scalars(select(Person).where(Person.id.in_(chosen)))}
    for key, runs in chosen.items():
        gone = None if key in people else _("They are no longer of this lobby's running staff.")
        if fault := gone or (planner and runs[0].arrives and next(_faults(planner, people[key], runs), None)):
            raise Conflict(f"{rows[key].name}: {fault}")
    wanted = [bookings.Wanted(rows[key], run) for key, runs in chosen.items() for run in runs]
    try:
        return len(bookings.book(ctx, wanted))
    except bookings.Clashes as clashes:
        place, refusal = min(clashes.refusals.items())
        raise Conflict(f"{wanted[place].person.name}: {refusal.message}") from None


def _faults(planner: Planner, person: Learner, runs: Sequence[Booking]) -> Iterator[str]:
    """If there is none, the runs take their places on the trains."""
    if fault := travel_fault(
        runs, planner.home, planner.limits, planner.free(person, planner.rides.first_day)
    ):
        yield fault
    for run in runs:
        ride = planner.rides.taken_by(run)
        if ride and run.duty is Duty.LEARNING and not planner.occupancy.has_room(ride):
            yield _("Train %(train)s has its learners on %(day)s.", train=run.train, day=show_date(run.day))
    planner.occupancy.add(person.member.id, runs)


def _running_staff(ctx: Context, lobby: Lobby) -> list[Learner]:
    return learners(
        ctx, [one for one in lobby_memories(ctx, lobby, clock.today()) if one.member.grade.is_running]
    )


def _by_days(person: Learner, first_day: date, last_day: date) -> Itinerary:
    diary = person.diary
    unplanned = {}
    for section in person.sections:
        runs = propose(person.forecast, section, diary, first_day, first_day - timedelta(1))
        if runs is None or (runs and runs[-1].day > last_day):
            unplanned[section.name] = _("There are too few free days up to %(day)s.", day=show_date(last_day))
        else:
            diary = replace(diary, booked=[*diary.booked, *runs])
    return Itinerary(
        person.member, sorted(diary.booked[len(person.diary.booked) :], key=lambda run: run.day), unplanned
    )


def _run_as_data(crew_id: str, run: Booking) -> dict[str, object]:
    departure, arrival = (
        from_minute(minute).isoformat(timespec="minutes") if run.arrives and minute else None
        for minute in (run.departs, run.arrives)
    )
    way = {
        "train": run.train,
        "from": run.path.start,
        "to": run.path.end,
        "departure": departure,
        "arrival": arrival,
    }
    return {"crew_id": crew_id, **way, "duty": run.duty.value, "line": run.line, "day": run.day.isoformat()}
