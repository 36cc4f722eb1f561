"""A lobby's plan for the month: drawn up without saving anything, then confirmed as bookings."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import from_minute, show_date
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._on_trains import no_train_halts_at, unserved_ends
from crewtrack.rules.trains.cover import Cover, cover
from crewtrack.rules.trains.itineraries import Itinerary, Learner
from crewtrack.rules.trains.keep_alive import SavingDuty, saving_duties
from crewtrack.rules.trains.rides import Rides
from crewtrack.rules.trains.travel import dates_away
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk import bookings
from crewtrack.services.desk._learners import learners, lobby_learners
from crewtrack.services.desk.travelling import cover_wanted, planner_for, travel_of
from crewtrack.services.network.timetables import coverage_warnings, timetable_of
from crewtrack.services.standing import lobby_memories
from crewtrack.services.trains._grid import Band, draw_grid
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.station_list import places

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
    grid: Sequence[Band] = ()
    unrecorded: Sequence[Member] = ()  # those with past bookings that are still open

    @property
    def days_lost(self) -> int:
        """The dates on which each person is away, added up over everyone."""
        return sum(len(dates_away(itinerary.runs, self.home)) for itinerary in self.itineraries)

    def as_data(self) -> dict[str, object]:
        """The plan as the command line gives it. Without a timetable a run has no train or times."""
        return {
            "runs": [
                _run_as_data(member.crew_id, run)
                for member, runs, _unplanned in self.itineraries
                for run in runs
            ],
            "unplanned": [
                {"crew_id": member.crew_id, "section": section, "reason": reason}
                for member, _runs, unplanned in self.itineraries
                for section, reason in unplanned.items()
            ],
            "keep_alive": [
                {"crew_id": duty.member.crew_id, "section": saved.section, "by": saved.by.isoformat()}
                for duty in self.keep_alive
                for saved in duty.saves
            ],
            "days_lost": self.days_lost,
            "warnings": list(self.warnings),
        }


def plan_days(first_day: date | None, days: int) -> tuple[date, date]:
    """The first and last day of a plan. It starts tomorrow unless a day is given."""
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
    """Plans all that the lobby's running staff owe in those days (R18). Nothing is saved."""
    first_day, last_day = plan_days(first_day, days)
    people = lobby_learners(ctx, lobby, first_day, last_day)
    planner = planner_for(ctx, lobby, first_day, last_day, people)
    if cover_wanted(ctx, lobby):
        short = (row for row in lobby_cover(ctx, lobby) if min(row.knowing[:2]) < row.wanted)
        planner.short_of_cover = {(row.section, row.grade) for row in short}
    itineraries = sorted(planner.plan_all(people, progress), key=lambda found: found.member.crew_id)
    by_id = {person.member.id: person for person in people}
    other_trains = {
        member.id: [list(planner.other_trains(by_id[member.id], runs, place)) for place in range(len(runs))]
        for member, runs, _unplanned in itineraries
    }
    here_already = [person for person in people if not person.diary.first_day]
    unrecorded = [
        member for member, _runs, _unplanned in itineraries if _has_unrecorded_runs(by_id[member.id])
    ]
    warnings = timetable_warnings(ctx, lobby, first_day, last_day)
    if unrecorded:
        warnings.append(
            _(
                "Record the past runs of these people first, or they may be booked twice: %(names)s.",
                names=", ".join(member.name for member in unrecorded),
            )
        )
    return LobbyPlan(
        first_day,
        last_day,
        planner.home,
        itineraries,
        other_trains,
        keep_alive=saving_duties(here_already, ctx.railway, first_day, last_day),
        warnings=warnings,
        grid=draw_grid(planner, people, itineraries),
        unrecorded=unrecorded,
    )


def _has_unrecorded_runs(person: Learner) -> bool:
    return any(run.state is BookingState.BOOKED and run.duty is Duty.LEARNING for run in person.diary.recent)


def timetable_warnings(ctx: Context, lobby: Lobby, first_day: date, last_day: date) -> list[str]:
    """What the timetable lacks for a plan of those days: dates, and halts at the ends of sections."""
    ctx.require(Permission.READ, lobby)
    timetable = timetable_of(ctx, lobby.code)
    if timetable is None:
        return [_("There is no timetable, so the runs have days but no trains.")]
    rides = Rides(timetable, ctx.railway, lobby.code, first_day, last_day, places())
    unserved = unserved_ends(rides, ctx.railway.network.sections_of(lobby.code))
    return [*coverage_warnings(timetable, first_day, last_day), *map(no_train_halts_at, unserved)]


def lobby_keep_alive(ctx: Context, lobby: Lobby) -> list[SavingDuty]:
    """The working runs that would save the roads that lapse within the next 30 days."""
    today = clock.today()
    return saving_duties(_running_staff(ctx, lobby), ctx.railway, today, today + timedelta(USUAL_DAYS))


def lobby_cover(ctx: Context, lobby: Lobby) -> list[Cover]:
    """How many of each grade know each of the lobby's sections, now and ahead."""
    people = _running_staff(ctx, lobby)
    sections = ctx.railway.network.sections_of(lobby.code)
    return cover(people, sections, cover_wanted(ctx, lobby), ctx.railway, clock.today())


@change
def confirm_plan(ctx: Context, lobby: Lobby, chosen: Mapping[int, Sequence[Booking]]) -> int:
    """Books each person's runs, as planned or with trains swapped, and gives how many.

    Everything is checked again against the records of this moment. All are booked, or none.
    """
    ctx.require(Permission.KEEP_REGISTER, lobby)
    chosen = {person_id: runs for person_id, runs in chosen.items() if runs}
    if not chosen:
        raise Invalid(_("Tick the people to book first."))
    home = travel_of(ctx, lobby).station
    dates = {day for runs in chosen.values() for day in dates_away(runs, home)}
    if min(dates) < clock.today():
        raise Conflict(_("The first runs of this plan are past. Make the plan again."))
    people = {person.member.id: person for person in lobby_learners(ctx, lobby, clock.today(), max(dates))}
    planner = planner_for(ctx, lobby, min(dates), max(dates), list(people.values()))
    rows = {row.id: row for row in ctx.db.scalars(select(Person).where(Person.id.in_(chosen)))}
    for person_id, runs in chosen.items():
        if person_id not in people:
            raise _refusal(rows[person_id], _("They are no longer of this lobby's running staff."))
        if fault := planner.fault(people[person_id], runs):
            raise _refusal(rows[person_id], fault)
        planner.occupancy.add(person_id, runs)
    wanted = [bookings.Wanted(rows[person_id], run) for person_id, runs in chosen.items() for run in runs]
    entry = Entry(Action.PLAN_BOOKED, lobby.code, lobby=lobby, after={"runs": len(wanted)}, is_summary=True)
    try:
        return len(bookings.book(ctx, wanted, lobby=lobby, plan=ctx.audit(entry)))
    except bookings.Clashes as clashes:
        place = min(clashes.refusals)
        raise _refusal(wanted[place].person, clashes.refusals[place].message) from None


def _refusal(person: Person, reason: str) -> Conflict:
    return Conflict(f"{person.name}: {reason} " + _("Untick them, or make the plan again."))


def _running_staff(ctx: Context, lobby: Lobby) -> list[Learner]:
    everyone = lobby_memories(ctx, lobby, clock.today())
    return learners(ctx, [person for person in everyone if person.member.grade.is_running])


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
