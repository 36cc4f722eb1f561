"""Itineraries on real trains that clear what people owe, held to the rule engine's verdict."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import last_minute, show_date, to_minute
from crewtrack.rules.delay import next_rise
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.memory import Memory, groups_over
from crewtrack.rules.network import Section, union
from crewtrack.rules.planning import Diary
from crewtrack.rules.routing import find_path
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.ledger import Ledger, Piece
from crewtrack.rules.trains.rides import Ride, Rides
from crewtrack.rules.trains.search import ItinerarySearch
from crewtrack.rules.trains.travel import Limits, Occupancy, Window, free_windows, travel_fault
from crewtrack.rules.verdicts import Portion, portions

_PLANNED_TOGETHER_RUNS = 18  # beyond that, a person's sections are taken one at a time
_FEW_STATIONS = 4  # a section with no more halts than this is searched over all of them
_MOST_STATIONS = 12


class Learner(NamedTuple):
    member: Member
    sections: Sequence[Section]
    forecast: Forecast
    diary: Diary


class Itinerary(NamedTuple):
    member: Member
    runs: list[Booking]  # in order
    unplanned: dict[str, str]  # the reason, by section


@dataclass
class Planner:
    rides: Rides
    home: str
    limits: Limits
    keep_until: date | None = None  # a known road that would lapse by then gets a run too
    occupancy: Occupancy = field(init=False)

    def __post_init__(self) -> None:
        self.occupancy = Occupancy(self.rides, self.home, self.limits)

    def plan_all(self, people: Sequence[Learner], progress: Callable[[int, int], None]) -> list[Itinerary]:
        """Whoever's debt would rise first chooses first. Those who owe nothing are left out."""
        owing = [person for person in people if self._owing(person)]
        found = []
        for done, person in enumerate(sorted(owing, key=lambda one: self._first_rise(one, self._owing(one)))):
            progress(done, len(owing))
            found.append(self.plan(person))
        return found

    def plan(self, person: Learner) -> Itinerary:
        """What it gives is entered in `occupancy`."""
        sections = sorted(self._owing(person), key=lambda one: self._first_rise(person, [one]))
        runs, unplanned = self._by_sections(person, sections, self.keep_until)
        if runs and not self._clears(person, [one for one in sections if one.name not in unplanned], runs):
            # Part of a section that was put right first has lapsed while the next was being learnt.
            runs, unplanned = self._by_sections(person, sections, self.rides.last_day)
        self.occupancy.add(person.member.id, runs)
        return Itinerary(person.member, runs, unplanned)

    def _by_sections(
        self, person: Learner, sections: list[Section], keep_until: date | None
    ) -> tuple[list[Booking], dict[str, str]]:
        runs = list[Booking]()
        unplanned = dict[str, str]()
        is_little = sum(self._most_owed(person, one) for one in sections) <= _PLANNED_TOGETHER_RUNS
        for wanted in [sections] * (is_little and len(sections) > 1) + [[one] for one in sections]:
            if self._owing(person._replace(sections=wanted)):
                found = self._itinerary(person, wanted, keep_until)
                if found is None and len(wanted) == 1:
                    unplanned[wanted[0].name] = self._why_not(person, wanted[0])
                person = person._replace(
                    diary=replace(person.diary, booked=[*person.diary.booked, *(found or ())])
                )
                runs += found or ()
        return sorted(runs, key=lambda run: run.departs), unplanned

    def free(self, person: Learner, since: date) -> list[Window]:
        whole = Window(to_minute(since), last_minute(self.rides.last_day))
        return free_windows(
            person.diary, self.home, self.limits, whole, self.occupancy.crowded_for(person.member.id)
        )

    def other_trains(self, person: Learner, runs: Sequence[Booking], place: int) -> Iterator[Booking]:
        """For one of the runs: those of the same day that earn as much and leave the rest as they are."""
        run = runs[place]
        free = self.free(person, self.rides.first_day)
        for path, by_night, rides, departures in self.rides.between(run.path.start, run.path.end):
            that_day = rides[
                bisect_left(departures, to_minute(run.day)) : bisect_right(departures, last_minute(run.day))
            ]
            for ride in that_day if path is run.path and by_night >= run.by_night else ():
                if (ride.departs, ride.train) != (run.departs, run.train):
                    swapped = [*runs[:place], ride.into(run), *runs[place + 1 :]]
                    has_room = run.duty is Duty.SPARE or self.occupancy.has_room(ride)
                    if (
                        has_room
                        and _fits_between(ride, runs, place)
                        and not travel_fault(swapped, self.home, self.limits, free)
                    ):
                        yield swapped[place]

    def _start(self, person: Learner, sections: Sequence[Section]) -> date:
        """Runs booked on these roads come first, and so does a promotion that would wipe the slate."""
        road = union(section.path.stretches for section in sections)
        booked = (
            one.day for one in person.diary.booked if one.path.stretches & road and one.duty is not Duty.SPARE
        )
        events = (one.day for one in person.forecast.history.events if one.day <= self.rides.last_day)
        return max([self.rides.first_day, *booked, *events])

    def _standing(self, person: Learner, section: Section) -> tuple[Memory, list[Portion], date]:
        day = self._start(person, [section])
        memory = person.forecast.on(day, person.diary.booked)
        return memory, portions(memory, section, day, self.rides.railway), day

    def _owing(self, person: Learner) -> list[Section]:
        def needs_a_run(portion: Portion) -> bool:
            is_fading = self.keep_until and (portion.verdict.valid_until or date.max) <= self.keep_until
            return bool(is_fading) or not portion.verdict.debt.is_paid

        return [one for one in person.sections if any(map(needs_a_run, self._standing(person, one)[1]))]

    def _most_owed(self, person: Learner, section: Section) -> int:
        return max(portion.verdict.debt.runs.total for portion in self._standing(person, section)[1])

    def _first_rise(self, person: Learner, sections: Sequence[Section]) -> date:
        days = [date.max]
        for section in sections:
            memory, parts, day = self._standing(person, section)
            rises = (next_rise(memory, section, part, day, self.rides.railway) for part in parts)
            days += [rise.day for rise in rises if rise]
        return min(days)

    def _itinerary(
        self, person: Learner, sections: Sequence[Section], keep_until: date | None
    ) -> list[Booking] | None:
        start = self._start(person, sections)
        settings = self.rides.railway.settings
        memory = person.forecast.on(start, person.diary.booked)
        free = self.free(person, start)
        beyond = keep_until and keep_until + timedelta(1)
        few, many = (self._stations(person, sections, widely) for widely in (False, True))
        for stations in dict.fromkeys((few, many)):
            pieces = self._pieces(memory, sections, stations, start)
            # If earlier lessons fade on the way, plan again without those that will.
            lasting = [_without_fading(piece, self.rides) for piece in pieces]
            for tried in (pieces, lasting)[: 1 + (lasting != pieces)]:
                ledger = Ledger(tried, settings, start, beyond)
                found = ItinerarySearch(
                    ledger, self.rides, stations, free, self.limits, self.occupancy.has_room
                ).best()
                runs = [
                    ride.into(
                        Booking(
                            start, paid.section or sections[0].name, ride.path, paid.pays_night, paid.line
                        )
                    )._replace(duty=Duty.LEARNING if paid.section else Duty.SPARE)
                    for ride, paid in found or ()
                ]
                if runs and self._clears(person, sections, runs):
                    return runs
        return None

    def _clears(self, person: Learner, sections: Sequence[Section], runs: Sequence[Booking]) -> bool:
        day = runs[-1].day
        memory = person.forecast.on(day, [*person.diary.booked, *runs])
        parts = (part for section in sections for part in portions(memory, section, day, self.rides.railway))
        return all(part.verdict.debt.is_paid for part in parts)

    def _stations(self, person: Learner, sections: Sequence[Section], widely: bool) -> tuple[str, ...]:
        """Home, the junctions on the way out, and the halts that most closely hold what is owed."""
        found = [self.home]
        for section in sections:
            stations = section.path.stations
            trains = dict(zip(stations, map(self.rides.trains_at, stations), strict=True))
            halts = sorted(filter(trains.get, stations), key=lambda code: -trains[code])
            found += [*self._junctions_towards(section), stations[0], stations[-1]]
            found += halts if widely or len(halts) <= _FEW_STATIONS else []
            for part in self._standing(person, section)[1]:
                before = stations[stations.index(part.start) :: -1]
                beyond = stations[stations.index(part.end) :]
                for outward in () if part.verdict.debt.is_paid or not halts else (before, beyond):
                    found += [code for code in outward if trains[code] * 4 >= trains[halts[0]]][:1]
        return (
            self.home,
            *(code for code in dict.fromkeys(found) if code != self.home and self.rides.trains_at(code)),
        )[:_MOST_STATIONS]

    def _junctions_towards(self, section: Section) -> list[str]:
        network = self.rides.railway.network
        if self.home not in section.path.stations:
            ends = {code for one in network.sections.values() for code in (one.path.start, one.path.end)}
            with suppress(Invalid):
                return [
                    code
                    for code in find_path(network, self.home, section.path.start).stations
                    if code in ends
                ]
        return []

    def _pieces(
        self, memory: Memory, sections: Sequence[Section], stations: Sequence[str], day: date
    ) -> list[Piece]:
        pieces = []
        seen = 0
        for section in sections:
            path = section.path
            cuts = {
                0,
                len(path.steps),
                *(place for place, code in enumerate(path.stations) if code in stations),
            }
            for first, last in pairwise(sorted(cuts)):
                for alike in (path.forward, path.backward):
                    part = union(path.steps[first:last]) & alike & ~seen
                    for knowledge, members in groups_over(memory.groups, part):
                        for track, laid in self.rides.railway.tracks_on(day).items():
                            pieces += [Piece(section.name, members & laid, knowledge, track)] * bool(
                                members & laid
                            )
            seen |= path.stretches
        # What stays known and owes nothing would only multiply the ways of owing the rest.
        horizon = max(self.rides.last_day, self.keep_until or date.min) + timedelta(1)
        book = self.rides.railway.settings.book
        return [one for one in pieces if not one.knowledge.is_known(horizon, book) or _owes_extra(one, day)]

    def _why_not(self, person: Learner, section: Section) -> str:
        start = self._start(person, [section])
        last = show_date(self.rides.last_day)
        whole = Window(to_minute(start), last_minute(self.rides.last_day))
        if not self.rides.trains_at(self.home):
            return _(
                "No train of the timetable halts at %(station)s. Set the lobby's station.", station=self.home
            )
        if not free_windows(person.diary, self.home, self.limits, whole):
            return _("Absent, booked or out of service until after %(day)s.", day=last)
        unhindered = Planner(self.rides, self.home, self.limits, self.keep_until)
        if unhindered._itinerary(person, [section], self.keep_until):
            return _("Up to %(day)s the trains have their learners, or too many people are away.", day=last)
        return _("No trains clear this debt and bring them home on their free days up to %(day)s.", day=last)


def _fits_between(ride: Ride, runs: Sequence[Booking], place: int) -> bool:
    is_after = not place or (runs[place - 1].arrives or 0) <= ride.departs
    return is_after and all(ride.arrives <= following.departs for following in runs[place + 1 : place + 2])


def _owes_extra(piece: Piece, day: date) -> bool:
    return bool(piece.knowledge.extra.total or piece.knowledge.new_lines_owed(day))


def _without_fading(piece: Piece, rides: Rides) -> Piece:
    lasting = piece.knowledge.lessons_that_count(rides.last_day, rides.railway.settings)
    return piece._replace(knowledge=piece.knowledge._replace(lessons=lasting))
