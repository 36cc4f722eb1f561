"""A made-up true year for a lobby, and the muddled reports through which the lobby hears of it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from random import Random
from typing import NamedTuple

from benchmarks.truth.papers import Papers, make_up_papers
from benchmarks.truth.reference import Roads, Section, Trip, is_by_night

FIRST_DAY = date(2025, 1, 1)
SECTIONS = [
    Section(f"S{number}", f"M{number}", f"E{number}", number == 7, "3RD" if number == 8 else None)
    for number in range(10)
]
_DAY = timedelta(days=1)

# How often each thing happens. Shares are of round trips, unless they say otherwise.
_SECTIONS_KNOWN_AT_FIRST = [10, 10, 10, 9]
_LIST_IS_LATE = 0.1  # of daily lists, by 1 to 4 days
_LIST_OVERLAPS = 0.3  # of daily lists: it has the day before as well
_GOES_LEARNING = 0.08  # of duties of someone with a road to learn
_GOES_ON_LEARNING = 0.25  # once they have begun
_WORKS_A_LAPSED_ROAD = 0.002
_COMES_BACK_SPARE = {"working": 0.08, "learning": 0.03}  # the slip still says learning
_SECOND_ROUND_TRIP = 0.03
_BOOKED_TRAIN_IS_LATE = 0.15  # of learning trips, by up to five hours
_BOOKED_TRAIN_IS_CHANGED = 0.1  # of learning trips
_LISTED_AT_BOOKED_HOUR = 0.03  # and at the true hour in a later list
_LISTED_WITH_WRONG_DUTY = 0.003
_DATE_IS_MISTYPED = 0.003


class Slip(NamedTuple):
    """A learning run that is booked in the morning and ticked as made at night, whatever happened."""

    crew_id: str
    booked: Trip
    true: Trip
    is_ticked_first: bool  # before that night's lists come

    @property
    def is_by_night(self) -> bool:
        return is_by_night(self.booked.departs, self.booked.arrives)


class Correction(NamedTuple):
    crew_id: str
    mistyped: Trip
    true: Trip


@dataclass
class Person:
    crew_id: str
    grade: str
    last_trips: dict[Section, date]
    papers: Papers
    trips: list[Trip] = field(default_factory=list)
    declarations: list[tuple[date, Section]] = field(default_factory=list)
    # The days at whose end something true is still untold, or a false report is still uncorrected.
    waiting_for_the_truth: set[date] = field(default_factory=set)

    def new_roads(self) -> Roads:
        return Roads(SECTIONS, self.last_trips, must_declare=self.grade == "LPG")

    def wait(self, since: date, told_on: date) -> None:
        self.waiting_for_the_truth.update(since + _DAY * count for count in range((told_on - since).days))


class Year:
    """The people with their true records, and what is reported on each day."""

    def __init__(self, seed: int, staff: int, days: int) -> None:
        self._rng = rng = Random(seed)
        self.days = [FIRST_DAY + _DAY * count for count in range(days)]
        calendar = [FIRST_DAY + _DAY * count for count in range(-1, days + 20)]
        self.list_comes_on = {
            day: day + _DAY * rng.randint(1, 4) if rng.random() < _LIST_IS_LATE else day for day in calendar
        }
        self._overlapping = {day for day in calendar if rng.random() < _LIST_OVERLAPS}
        self.lists: dict[date, list[tuple[str, Trip]]] = defaultdict(list)  # by the day that each is for
        self.slips: dict[date, list[Slip]] = defaultdict(list)
        self.corrections: dict[date, list[Correction]] = defaultdict(list)
        self.people = [self._new_person(number) for number in range(staff)]

    def _new_person(self, number: int) -> Person:
        rng = self._rng
        known = rng.sample(SECTIONS, rng.choice(_SECTIONS_KNOWN_AT_FIRST))
        last_trips = {section: FIRST_DAY - _DAY * rng.randint(2, 60) for section in known}
        papers = make_up_papers(rng, self.days)
        person = Person(f"HOM{1000 + number}", rng.choice(["LPG", "ALP"]), last_trips, papers)
        for since, told_on in papers.untold:
            person.wait(since, told_on)
        self._live(person)
        return person

    def _live(self, person: Person) -> None:
        """Makes up the person's duties. Some sections are seldom worked, and so lapse."""
        rng = self._rng
        roads = person.new_roads()
        liking = {section: rng.choice([1, 8, 8]) for section in SECTIONS}
        learning = None
        free_from = datetime.combine(FIRST_DAY, time(6))
        while (start := free_from + timedelta(minutes=rng.randrange(72 * 60))).date() < self.days[
            -1
        ] - _DAY * 2:
            day = start.date()
            free_from = start + _DAY
            if any(person.papers.bars(day + _DAY * count) for count in range(-1, 3)):
                continue
            to_learn = [section for section in SECTIONS if not roads.knows(section, day)]
            workable = [section for section in SECTIONS if roads.may_work(section, day + _DAY * 2)]
            if to_learn and rng.random() < (_GOES_ON_LEARNING if learning in to_learn else _GOES_LEARNING):
                learning = learning if learning and learning in to_learn else rng.choice(to_learn)
                trips = self._round_trip(learning, start, "learning")
                trips = self._book(person, trips)
            elif to_learn and rng.random() < _WORKS_A_LAPSED_ROAD:
                trips = self._round_trip(rng.choice(to_learn), start, "working")
            elif workable:
                (section,) = rng.choices(workable, [liking[section] for section in workable])
                trips = self._round_trip(section, start, "working")
                if rng.random() < _SECOND_ROUND_TRIP:
                    trips += self._round_trip(section, trips[-1].arrives + timedelta(minutes=40), "working")
            else:
                continue
            self._report(person, trips)
            person.trips += trips
            for trip in trips:
                roads.run(trip)
            back_on = trips[-1].arrives.date()
            section = trips[0].section
            if roads.knows(section, back_on) and not roads.may_work(section, back_on):
                roads.declare(section)
                person.declarations.append((back_on, section))
            free_from = datetime.combine(back_on, time()) + timedelta(hours=36)

    def _round_trip(self, section: Section, start: datetime, duty: str) -> list[Trip]:
        rng = self._rng
        length = timedelta(minutes=2 * rng.randint(30, 110))
        back_at = start + length + timedelta(minutes=rng.randint(30, 8 * 60))
        duty_back = "spare" if rng.random() < _COMES_BACK_SPARE[duty] else duty
        return [
            Trip(section, True, start, start + length, duty, self._train()),
            Trip(section, False, back_at, back_at + length, duty_back, self._train()),
        ]

    def _train(self) -> str:
        return self._rng.choice([str(self._rng.randint(11000, 22999)), "BCN", "BOXN"])

    def _book(self, person: Person, trips: list[Trip]) -> list[Trip]:
        """Writes the slip for these true runs. Gives them with the line on which they were truly made."""
        rng = self._rng
        luck = rng.random()
        is_changed = luck < _BOOKED_TRAIN_IS_CHANGED
        if is_changed:
            minutes = rng.randint(-300, 300)
        elif luck < _BOOKED_TRAIN_IS_CHANGED + _BOOKED_TRAIN_IS_LATE:
            minutes = -rng.randint(30, 300)
        else:
            minutes = -rng.randint(0, 15)
        made = []
        for trip in trips:
            line = trip.section.extra_line if trip.duty == "learning" and rng.random() < 0.3 else None
            booked = trip.moved_by(timedelta(minutes=minutes))._replace(duty="learning", line=line)
            if is_changed:
                booked = booked._replace(train=str(rng.randint(23000, 29999)))
            made.append(trip if is_changed else trip._replace(line=line))
            booked_for = booked.departs.date()
            self.slips[booked_for].append(Slip(person.crew_id, booked, made[-1], rng.random() < 0.7))
            person.wait(min(booked_for, trip.departs.date()), max(booked_for, self._told_on(trip)))
        return made

    def _report(self, person: Person, trips: list[Trip]) -> None:
        """Puts these true runs into the daily lists, some of them wrongly at first."""
        rng = self._rng
        luck = rng.random()
        if luck < _DATE_IS_MISTYPED:
            self._mistype(person, trips[0])
            self._list_truly(person, trips[1:])
        elif luck < _DATE_IS_MISTYPED + _LISTED_WITH_WRONG_DUTY:
            wrong = [trip._replace(duty=rng.choice(["working", "learning", "spare"])) for trip in trips]
            self._list_wrongly_at_first(person, trips, wrong)
        elif luck < _DATE_IS_MISTYPED + _LISTED_WITH_WRONG_DUTY + _LISTED_AT_BOOKED_HOUR:
            early = timedelta(minutes=-rng.randint(3, 300))
            self._list_wrongly_at_first(person, trips, [trip.moved_by(early) for trip in trips])
        else:
            self._list_truly(person, trips)

    def _list_truly(self, person: Person, trips: list[Trip]) -> None:
        for trip in trips:
            day = _listed_for(trip)
            self.lists[day].append((person.crew_id, trip))
            if day + _DAY in self._overlapping:
                self.lists[day + _DAY].append((person.crew_id, trip))
            person.wait(trip.departs.date(), self._told_on(trip))

    def _list_wrongly_at_first(self, person: Person, trips: list[Trip], wrong: list[Trip]) -> None:
        for trip in wrong:
            self.lists[_listed_for(trip)].append((person.crew_id, trip))
        put_right_in = _listed_for(trips[-1]) + _DAY
        self.lists[put_right_in] += [(person.crew_id, trip) for trip in trips]
        person.wait(wrong[0].departs.date(), self.list_comes_on[put_right_in])

    def _mistype(self, person: Person, trip: Trip) -> None:
        """The run is listed under an earlier date, corrected by hand, and may then come again as it was."""
        rng = self._rng
        mistyped = trip.moved_by(-_DAY * rng.choice([7, 10, 20, 30]))
        day = _listed_for(trip)
        corrected_on = self.list_comes_on[day] + _DAY * rng.randint(1, 5)
        self.lists[day].append((person.crew_id, mistyped))
        if rng.random() < 0.5:
            self.lists[corrected_on + _DAY].append((person.crew_id, mistyped))
        self.corrections[corrected_on].append(Correction(person.crew_id, mistyped, trip))
        person.wait(trip.departs.date(), corrected_on)

    def _told_on(self, trip: Trip) -> date:
        day = _listed_for(trip)
        lists = [day, day + _DAY] if day + _DAY in self._overlapping else [day]
        return min(self.list_comes_on[listed] for listed in lists)


def _listed_for(trip: Trip) -> date:
    """A run is in the list of the day on which its last leg leaves."""
    return trip.legs[-1][0].date()
