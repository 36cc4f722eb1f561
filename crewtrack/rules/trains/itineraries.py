"""A lobby's plan: what each person owes, and who chooses their trains first (R18)."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import Minute, last_minute, to_minute
from crewtrack.rules.network import Section
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._debts import Debts
from crewtrack.rules.trains._hindrances import Hindrance, Hindrances
from crewtrack.rules.trains._learner import Chance
from crewtrack.rules.trains._learner import Learner as Learner
from crewtrack.rules.trains._on_days import DayFinder
from crewtrack.rules.trains._on_trains import Found, TrainFinder
from crewtrack.rules.trains.rides import Ride, Rides
from crewtrack.rules.trains.travel import Limits, Occupancy, Window, travel_fault

_PLANNED_TOGETHER_RUNS = 18  # beyond that, a person's sections are taken one at a time


class Itinerary(NamedTuple):
    """One person's part of a plan."""

    member: Member
    runs: list[Booking]  # in order
    unplanned: dict[str, str]  # the reason, by section


@dataclass
class _Draft:
    """One person's itinerary while the plan is being made."""

    person: Learner
    runs: list[Booking] = field(default_factory=list)
    unplanned: dict[str, str] = field(default_factory=dict)

    def brought_up_to_date(self, debts: Debts) -> Debts:
        """What is left of those debts, now that the runs planned so far count as booked."""
        diary = replace(self.person.diary, booked=[*self.person.diary.booked, *self.runs])
        return replace(debts, person=self.person._replace(diary=diary)).still_owed()

    def finished(self) -> Itinerary:
        return Itinerary(self.person.member, sorted(self.runs, key=lambda run: run.departs), self.unplanned)


@dataclass
class Planner:
    """Plans on the trains of `rides`. If its timetable has none, runs get dates but no trains."""

    rides: Rides
    home: str
    limits: Limits
    keep_until: date | None = None  # a known road that would lapse by then gets a run too
    short_of_cover: Collection[tuple[str, str]] = ()  # each is a section and a grade
    now: Minute = 0  # no run is planned to leave before this
    occupancy: Occupancy = field(init=False)

    def __post_init__(self) -> None:
        self.occupancy = Occupancy(self.rides, self.home, self.limits)

    @property
    def _finder(self) -> TrainFinder | DayFinder:
        if self.rides.timetable.trains:
            return TrainFinder(self.rides, self.home, self.limits)
        return DayFinder(self.home, self.limits)

    @property
    def _hindrances(self) -> Hindrances:
        return Hindrances(self.rides, self.home, self.limits, self.occupancy, self.now, self.keep_until)

    def plan_all(self, people: Sequence[Learner], progress: Callable[[int, int], None]) -> list[Itinerary]:
        """The itinerary of each person who owes runs. The runs are entered in `occupancy`.

        `progress` is told how many debts are dealt with, and of how many. It may raise, to stop the plan.
        """
        for person in people:
            self.occupancy.enrol(person)
        drafts = {person.member.id: _Draft(person) for person in people}
        queue = [debts for draft in drafts.values() for debts in self._debts_of(draft)]
        queue.sort(key=self._turn)
        for done, debts in enumerate(queue):
            progress(done, len(queue))
            self._pay(drafts[debts.person.member.id], debts)
        return [draft.finished() for draft in drafts.values() if draft.runs or draft.unplanned]

    def plan(self, person: Learner) -> Itinerary:
        """One person's itinerary. Its runs are entered in `occupancy`."""
        found = self.plan_all([person], lambda done, total: None)
        return found[0] if found else Itinerary(person.member, [], {})

    def lacks_trains_for(self, person: Learner, section: Section) -> bool:
        """Whether the timetable alone keeps the section from being planned, whoever else is away."""
        chances = list(self.occupancy.enrol(person).chances(section))
        if not chances:
            return False
        debts = Debts(person, [section], chances[-1], self.keep_until)
        return not self._finder.find(debts, self._hindrances.room(debts, lifted=set(Hindrance))).runs

    def free(self, person: Learner, since: date) -> list[Window]:
        """The times from that day on at which the person may be away learning."""
        return list(self._hindrances.room_since(person, since).free)

    def other_trains(self, person: Learner, runs: Sequence[Booking], place: int) -> Iterator[Booking]:
        """The same day's other trains for one of the runs: those that earn as much and suit the rest."""
        run = runs[place]
        room = self._hindrances.room_since(person, self.rides.first_day)
        for path, by_night, rides, departures in self.rides.between(run.path.start, run.path.end):
            if path is not run.path or (run.by_night and not by_night):
                continue
            first = bisect_left(departures, to_minute(run.day))
            for ride in rides[first : bisect_right(departures, last_minute(run.day))]:
                is_other = (ride.departs, ride.train) != (run.departs, run.train)
                has_room = run.duty is Duty.SPARE or room.may_learn_on(ride)
                if is_other and has_room and _fits_between(ride, runs, place):
                    swapped = [*runs[:place], ride.into(run), *runs[place + 1 :]]
                    if not travel_fault(swapped, self.home, self.limits, room.free, room.also_away):
                        yield swapped[place]

    def fault(self, person: Learner, runs: Sequence[Booking]) -> str | None:
        """Why runs that were planned earlier cannot be booked as things stand now, or None if they can."""
        return self._hindrances.fault(person, runs)

    def _debts_of(self, draft: _Draft) -> Iterator[Debts]:
        """What the person owes, in the lots that are planned together.

        A debt that no train can pay is noted on the draft at once, so that no search is spent on it.
        """
        person = draft.person
        prospects = self.occupancy.enrol(person)
        payable: dict[Chance, list[Section]] = defaultdict(list)
        for section in person.sections:
            for chance in prospects.chances(section):
                debts = Debts(person, [section], chance, self.keep_until).still_owed()
                if not debts.sections:
                    continue
                if obstacle := self._finder.obstacle(debts):
                    draft.unplanned[section.name] = obstacle
                else:
                    payable[chance].append(section)
        for chance, sections in payable.items():
            debts = Debts(person, sections, chance, self.keep_until)
            if debts.runs <= _PLANNED_TOGETHER_RUNS:
                yield debts
            else:
                yield from debts.each_section()

    def _turn(self, debts: Debts) -> tuple[object, ...]:
        """A lot's place in the queue.

        First come those who can work nothing, then debts that would rise within the plan, then
        sections that are short of cover. Among equals, whoever is free for the shortest time goes
        first, and then the fewest runs.
        """
        member = debts.person.member
        can_work = self.occupancy.enrol(debts.person).can_work_on(debts.chance.first_day)
        rise = debts.first_rise
        rise_in_plan = rise if rise <= self.rides.last_day else date.max
        grade = debts.person.forecast.history.grade_on(debts.chance.first_day)
        is_short = any((section.name, grade) in self.short_of_cover for section in debts.sections)
        is_from_home = any(self.home in section.path.stations for section in debts.sections)
        free = self._hindrances.room(debts, lifted={Hindrance.OTHERS_AWAY}).free
        return (
            can_work,
            rise_in_plan,
            not is_short,
            free[-1].closes if free else 0,
            debts.chance.first_day,
            not (can_work or is_from_home),  # the nearest road puts them back to work soonest
            debts.runs,
            rise,
            member.crew_id,
        )

    def _pay(self, draft: _Draft, lot: Debts) -> None:
        """Plans a lot as one itinerary or, failing that, section by section."""
        debts = draft.brought_up_to_date(lot)
        if not debts.sections:
            return
        # A road that becomes new within the plan is judged by its lot after that day.
        is_final = debts.chance.reset_on > self.rides.last_day
        found = self._find(debts)
        if found.runs:
            draft.runs += found.runs
            self.occupancy.add(draft.person.member.id, found.runs)
            for section in debts.sections if is_final else ():
                draft.unplanned.pop(section.name, None)
        elif len(debts.sections) > 1:
            for single in sorted(debts.each_section(), key=self._turn):
                self._pay(draft, single)
        elif is_final:
            draft.unplanned[debts.sections[0].name] = self._hindrances.why_not(
                debts, found, self._finder.find
            )

    def _find(self, debts: Debts) -> Found:
        """Runs that pay the debts, within a spell of officiating if that can be."""
        if wanted_by := debts.chance.wanted_by:
            early = replace(debts, chance=debts.chance._replace(last_day=wanted_by))
            found = self._finder.find(early, self._hindrances.room(early))
            if found.runs:
                return found
        return self._finder.find(debts, self._hindrances.room(debts))


def _fits_between(ride: Ride, runs: Sequence[Booking], place: int) -> bool:
    """Whether the ride keeps its place in the order of the runs."""
    is_after = not place or (runs[place - 1].arrives or 0) <= ride.departs
    return is_after and all(ride.arrives <= following.departs for following in runs[place + 1 : place + 2])
