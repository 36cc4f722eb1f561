"""Finding the trains that pay one person's debts, or saying which trains the timetable lacks."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import last_minute, to_minute
from crewtrack.rules.memory import groups_over
from crewtrack.rules.network import Section, spans, union
from crewtrack.rules.routing import find_path
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._debts import Debts
from crewtrack.rules.trains.ledger import Ledger, Payment, Piece
from crewtrack.rules.trains.rides import LikeRides, Ride, Rides
from crewtrack.rules.trains.search import ItinerarySearch
from crewtrack.rules.trains.travel import Limits, Window

_FEW_STATIONS = 4  # a section with no more halts than this is searched over all of them
_MOST_STATIONS = 12


class Room(NamedTuple):
    """What a search may use: the person's free time, and places on trains."""

    free: Sequence[Window]
    also_away: Collection[date]  # the dates that their other runs take
    may_learn_on: Callable[[Ride], bool]


class Found(NamedTuple):
    runs: list[Booking]  # empty if the debts cannot be paid
    gave_up: bool = False  # a search stopped at its limit, so there may be a way after all


def unserved_ends(rides: Rides, sections: Sequence[Section]) -> list[str]:
    """The ends of these sections at which no train halts, and beyond which none halts on another section."""
    ends = ((section, code) for section in sections for code in (section.path.start, section.path.end))
    unserved = (
        code
        for section, code in ends
        if not rides.trains_at(code) and not _halts_beyond(rides, section, code)
    )
    return list(dict.fromkeys(unserved))


def no_train_halts_at(station: str) -> str:
    return _(
        "No train of the timetable halts at %(station)s. Check the station's code, or book by hand.",
        station=station,
    )


class TrainFinder:
    """Finds runs on the trains of a timetable."""

    def __init__(self, rides: Rides, home: str, limits: Limits) -> None:
        self._rides = rides
        self._home = home
        self._limits = limits
        self._settings = rides.railway.settings

    def obstacle(self, debts: Debts) -> str | None:
        """Why the timetable cannot pay these debts on any day, if that shows without a search."""
        if not self._rides.trains_at(self._home):
            return _(
                "No train of the timetable halts at %(station)s. Set the lobby's station.", station=self._home
            )
        for widely in (False, True):
            stations = self._stations(debts, widely=widely)
            missing = self._missing_trains(debts, stations, self._pieces(debts, stations))
            if missing is None:
                break
        return missing

    def find(self, debts: Debts, room: Room) -> Found:
        """The runs that pay the debts with the fewest dates away. The rule engine checks them."""
        if not room.free:
            return Found([])
        few = self._stations(debts, widely=False)
        many = self._stations(debts, widely=True)
        found = self._search(debts, few, room)
        if found.runs or few == many:
            return found
        # A search over many stations is slow. It mends a lack of trains, but seldom a lack of free days.
        whole = Window(to_minute(debts.chance.first_day), last_minute(self._rides.last_day))
        if self._search(debts, few, Room([whole], (), lambda ride: True)).runs:
            return found
        wider = self._search(debts, many, room)
        return Found(wider.runs, found.gave_up or wider.gave_up)

    def _search(self, debts: Debts, stations: Sequence[str], room: Room) -> Found:
        pieces = self._pieces(debts, stations)
        if self._missing_trains(debts, stations, pieces):
            return Found([])
        # Earlier lessons may fade on the way. If so, a second try leaves out those that will.
        lasting = [self._without_fading(piece) for piece in pieces]
        gave_up = False
        for tried in [pieces] if lasting == pieces else [pieces, lasting]:
            ledger = Ledger(tried, self._settings, debts.chance.first_day, self._horizon(debts))
            search = ItinerarySearch(
                ledger, self._rides, stations, room.free, self._limits, room.may_learn_on, room.also_away
            )
            runs = [_as_booking(ride, payment, debts) for ride, payment in search.best() or ()]
            if runs and debts.are_paid_by(runs):
                return Found(runs)
            gave_up = gave_up or search.gave_up
        return Found([], gave_up)

    def _horizon(self, debts: Debts) -> date:
        """The day on which every part of the sections must still be known.

        A part that is about to lapse is thus given a run while the rest of its section is learnt.
        """
        return max(self._rides.last_day, debts.keep_until or date.min) + timedelta(days=1)

    def _stations(self, debts: Debts, *, widely: bool) -> tuple[str, ...]:
        """Home, the junctions on the way out, and the halts that most closely enclose what is owed."""
        trains_at = self._rides.trains_at
        found = [self._home]
        for section in debts.sections:
            stations = section.path.stations
            found += [*self._junctions_towards(section), stations[0], stations[-1]]
            for end in (stations[0], stations[-1]):
                if not trains_at(end):
                    found += _halts_beyond(self._rides, section, end)
            halts = sorted(filter(trains_at, stations), key=trains_at, reverse=True)
            if widely or len(halts) <= _FEW_STATIONS:
                found += halts
            busy = {code for code in halts if 4 * trains_at(code) >= trains_at(halts[0])}
            for portion in debts.portions_of(section):
                if not portion.verdict.debt.is_paid:
                    before = stations[stations.index(portion.start) :: -1]
                    beyond = stations[stations.index(portion.end) :]
                    found += [code for code in before if code in busy][:1]
                    found += [code for code in beyond if code in busy][:1]
        served = [code for code in dict.fromkeys(found) if code == self._home or trains_at(code)]
        return tuple(served[:_MOST_STATIONS])

    def _junctions_towards(self, section: Section) -> list[str]:
        """The ends of sections that lie between home and this section."""
        network = self._rides.railway.network
        if self._home not in section.path.stations:
            ends = {
                code for other in network.sections.values() for code in (other.path.start, other.path.end)
            }
            with suppress(Invalid):
                way = find_path(network, self._home, section.path.start, offer_choices=False)
                return [code for code in way.stations if code in ends]
        return []

    def _pieces(self, debts: Debts, stations: Sequence[str]) -> list[Piece]:
        """The stretches that need a run, in parts that a ride between these stations passes whole."""
        day = debts.chance.first_day
        tracks = self._rides.railway.tracks_on(day)
        pieces = []
        seen = 0
        for section in debts.sections:
            path = section.path
            halts = (place for place, code in enumerate(path.stations) if code in stations)
            for first, last in pairwise(sorted({0, len(path.steps), *halts})):
                for one_way in (path.forward, path.backward):
                    part = union(path.steps[first:last]) & one_way & ~seen
                    for knowledge, members in groups_over(debts.memory.groups, part):
                        for track, of_that_track in tracks.items():
                            if members & of_that_track:
                                pieces.append(Piece(section.name, members & of_that_track, knowledge, track))
            seen |= path.stretches
        # What stays known and owes nothing would only multiply the ways of owing the rest.
        return [
            piece
            for piece in pieces
            if not piece.knowledge.is_known(self._horizon(debts), self._settings.book)
            or piece.knowledge.extra.total
            or piece.knowledge.new_lines_owed(day)
        ]

    def _without_fading(self, piece: Piece) -> Piece:
        lasting = piece.knowledge.lessons_that_count(self._rides.last_day, self._settings)
        return piece._replace(knowledge=piece.knowledge._replace(lessons=lasting))

    def _missing_trains(self, debts: Debts, stations: Sequence[str], pieces: Sequence[Piece]) -> str | None:
        """Names the first part of a debt that no train between these stations can pay."""
        ways = [
            alike
            for start in stations
            for end in stations
            if start != end
            for alike in self._rides.between(start, end)
        ]
        reached = self._reached_and_left(ways)
        usable = [way for way in ways if way.path.start in reached and way.path.end in reached]
        for piece in pieces:
            if reason := self._why_unpayable(piece, debts, ways):
                return reason
            if self._why_unpayable(piece, debts, usable):
                return _(
                    "No trains of the timetable take them from %(station)s to %(section)s and back.",
                    station=self._home,
                    section=piece.section,
                )
        return None

    def _reached_and_left(self, ways: Sequence[LikeRides]) -> set[str]:
        """The stations that trains lead to from home, and from which trains lead home again."""
        reached = {self._home}
        left = {self._home}
        links = {(way.path.start, way.path.end) for way in ways}
        found = 0
        while found < len(reached) + len(left):
            found = len(reached) + len(left)
            reached |= {end for start, end in links if start in reached}
            left |= {start for start, end in links if end in left}
        return reached & left

    def _why_unpayable(self, piece: Piece, debts: Debts, ways: Sequence[LikeRides]) -> str | None:
        section = next(section for section in debts.sections if section.name == piece.section)
        parts = spans(section.path, piece.stretches)
        ends = [section.path.stations[parts[0].first], section.path.stations[parts[-1].last]]
        if not parts[0].forward:
            ends.reverse()  # they are now in the order of the stretches' own UP
        passing = [way for way in ways if not piece.stretches & ~way.path.stretches]
        if not passing:
            for station in self._ends_near(piece, section):
                return no_train_halts_at(station)
        owed = piece.knowledge.learning_owed(piece.track, debts.chance.first_day, self._settings)
        runs = owed.runs.plus(piece.knowledge.extra)
        going_up = [way for way in passing if way.path.forward & piece.stretches]
        going_down = [way for way in passing if way.path.backward & piece.stretches]
        for (start, end), trains, is_owed, nights in (
            (ends, passing, True, owed.nights.either),
            (ends, going_up, runs.up, owed.nights.up),
            (ends[::-1], going_down, runs.down, owed.nights.down),
        ):
            if is_owed and not trains:
                return _("No train of the timetable runs from %(start)s to %(end)s.", start=start, end=end)
            if nights and not any(way.by_night for way in trains):
                return _(
                    "A night trip is owed, but no train from %(start)s to %(end)s runs mostly by night.",
                    start=start,
                    end=end,
                )
        return None

    def _ends_near(self, piece: Piece, section: Section) -> Iterator[str]:
        """The section's ends that have no train, and no halt between them and this piece."""
        stations = section.path.stations
        parts = spans(section.path, piece.stretches)
        for outward in (stations[parts[0].first :: -1], stations[parts[-1].last :]):
            if not any(map(self._rides.trains_at, outward)):
                yield outward[-1]


def _halts_beyond(rides: Rides, section: Section, end: str) -> list[str]:
    """The nearest halts past that end of the section, along the other sections that meet it there."""
    found = []
    for other in rides.railway.network.sections.values():
        stations = other.path.stations
        if other is not section and end in stations:
            place = stations.index(end)
            for outward in (stations[place::-1], stations[place:]):
                halts = [code for code in outward if rides.trains_at(code)]
                found += [code for code in halts[:1] if code not in section.path.stations]
    return found


def _as_booking(ride: Ride, payment: Payment, debts: Debts) -> Booking:
    """A ride that pays nothing is travelled spare, and is listed under the first section."""
    section = payment.section or debts.sections[0].name
    duty = Duty.LEARNING if payment.section else Duty.SPARE
    return ride.into(Booking(date.min, section, ride.path, payment.pays_night, payment.line, duty))
