"""A lobby's settings for travel (R18), and a planner that knows its trains and what is booked on them."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.routing import find_station
from crewtrack.rules.trains.itineraries import Learner, Planner
from crewtrack.rules.trains.rides import Rides
from crewtrack.rules.trains.timetable import Timetable, code_on
from crewtrack.rules.trains.travel import Limits
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.desk._learners import LONGEST_TOUR, lobby_learners
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.transactions import change
from crewtrack.store import settings as stored
from crewtrack.store.audit_actions import Action
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.staff import Lobby
from crewtrack.store.station_list import places

RANGES = {
    "minutes_between_runs": (0, 240),
    "spell_hours": (1, 24),
    "rest_away_hours": (4, 48),
    "rest_at_home_hours": (4, 48),
    "learners_on_a_train": (1, 9),
    "most_away": (0, 999),
    "dates_away_in_a_row": (1, 14),
    "most_pilots_away": (0, 999),
    "most_assistants_away": (0, 999),
    "most_managers_away": (0, 999),
}


class Travel(NamedTuple):
    station: str
    limits: Limits


def travel_of(ctx: Context, lobby: Lobby) -> Travel:
    """The lobby's planning settings. Its station is its code until another is set."""
    kept = stored.get(ctx.db, f"travel:{lobby.id}", {})
    return Travel(code_on(ctx.railway.network, kept.pop("station", lobby.code)), Limits(**kept))


@change
def save_travel(ctx: Context, lobby: Lobby, station: str, limits: Limits) -> None:
    ctx.require(Permission.KEEP_REGISTER, lobby)
    for name, (low, high) in RANGES.items():
        if not low <= getattr(limits, name) <= high:
            raise Invalid(_("Give a number from %(low)s to %(high)s.", low=low, high=high), name)
    old = travel_of(ctx, lobby)
    before = {"station": old.station, **old.limits._asdict()}
    if station != old.station:
        station = find_station(ctx.railway.network, station, "station")
    after = {"station": station, **limits._asdict()}
    ctx.audit(Entry(Action.PLANNING_SETTINGS_CHANGED, lobby.code, lobby=lobby, before=before, after=after))
    stored.put(ctx.db, f"travel:{lobby.id}", after)


def cover_wanted(ctx: Context, lobby: Lobby) -> dict[tuple[str, str], int]:
    """How many people the lobby wants to know each section, by section and grade."""
    network = ctx.railway.network
    kept = stored.get(ctx.db, f"cover:{lobby.id}", [])
    return {
        (name if name in network.sections else network.renamed.get(name.upper(), name), grade): number
        for name, grade, number in kept
    }


@change
def save_cover_wanted(ctx: Context, lobby: Lobby, wanted: Mapping[tuple[str, str], int]) -> None:
    ctx.require(Permission.KEEP_REGISTER, lobby)
    kept = [[*key, number] for key, number in wanted.items() if number]
    said = "; ".join(" ".join(map(str, row)) for row in kept)
    ctx.audit(Entry(Action.COVER_SET, lobby.code, lobby=lobby, after={"text": said}))
    stored.put(ctx.db, f"cover:{lobby.id}", kept)


def lobby_planner(ctx: Context, lobby: Lobby, first_day: date, last_day: date) -> Planner | None:
    """A planner for the lobby's timetable and staff, or None if it has no timetable."""
    if timetable_of(ctx, lobby.code) is None:
        return None
    return planner_for(ctx, lobby, first_day, last_day, lobby_learners(ctx, lobby, first_day, last_day))


def planner_for(
    ctx: Context, lobby: Lobby, first_day: date, last_day: date, staff: Sequence[Learner]
) -> Planner:
    """A planner that knows these staff and all that is booked. Without a timetable it plans by dates.

    Other lobbies' learners take places on the trains, but do not count among those away.
    """
    timetable = timetable_of(ctx, lobby.code) or Timetable([])
    station, limits = travel_of(ctx, lobby)
    rides = Rides(timetable, ctx.railway, lobby.code, first_day, last_day, places())
    # A run with no time can be made later today; a train that has left cannot.
    planner = Planner(rides, station, limits, now=to_minute(clock.now()) if timetable.trains else 0)
    for person in staff:
        planner.occupancy.enrol(person)
    near = BookingRow.day.between(first_day - LONGEST_TOUR, last_day + LONGEST_TOUR)
    kept_or_open = in_state(BookingState.BOOKED, BookingState.DONE)
    own = bookings_by_person(ctx.db, ctx.routes, Lobby.id == lobby.id, near, kept_or_open)
    for person_id, runs in own.items():
        planner.occupancy.add(person_id, runs)
    on_trains = (Lobby.id != lobby.id) & BookingRow.train.is_not(None)
    for runs in bookings_by_person(ctx.db, ctx.routes, on_trains, near, kept_or_open).values():
        planner.occupancy.seat(runs)
    return planner
