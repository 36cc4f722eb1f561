"""What keeps a person from the trains: the room left to them, and the reason when it is too little."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto
from itertools import chain

from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import Minute, day_of, last_minute, show_date, to_minute
from crewtrack.rules.network import Section, Stretches, union
from crewtrack.rules.terms import Duty, Territory
from crewtrack.rules.trains._debts import Debts
from crewtrack.rules.trains._learner import Chance, Learner
from crewtrack.rules.trains._on_trains import Found, Room
from crewtrack.rules.trains.rides import Ride, Rides
from crewtrack.rules.trains.travel import Limits, Occupancy, Window, dates_away, free_windows, travel_fault


class Hindrance(Enum):
    """What can keep a person from the trains. To find the true reason, each is lifted in this order."""

    OTHERS_AWAY = auto()
    FULL_TRAINS = auto()
    ROAD_TO_KEEP = auto()
    OWN_RUNS = auto()
    ABSENCE = auto()
    BAR = auto()
    SERVICE = auto()


@dataclass(frozen=True)
class Hindrances:
    """Judges one person at a time against what the plan and the bookings have taken so far."""

    rides: Rides
    home: str
    limits: Limits
    occupancy: Occupancy
    now: Minute
    keep_until: date | None

    def room(self, debts: Debts, lifted: Collection[Hindrance] = ()) -> Room:
        """The time and the trains that are left for these debts, apart from the `lifted` hindrances."""
        person = debts.person
        prospects = self.occupancy.enrol(person)
        diary = person.diary
        last_day = debts.chance.last_day
        closed: list[date] = []
        if Hindrance.OTHERS_AWAY not in lifted:
            closed += self.occupancy.crowded_for(person.member.id)
        if Hindrance.ROAD_TO_KEEP not in lifted:
            closed += [day for days in self._keeping_days(person).values() for day in days]
        if Hindrance.OWN_RUNS in lifted:
            diary = replace(diary, booked=(), recent=())
        if Hindrance.ABSENCE in lifted:
            diary = replace(diary, absences=())
        if Hindrance.BAR not in lifted:
            closed += self._barred_days(debts)
        if Hindrance.SERVICE in lifted:
            diary = replace(diary, last_day=None)
            last_day = self.rides.last_day

        def may_learn_on(ride: Ride) -> bool:
            if prospects.days_barred_from_automatic and Hindrance.BAR not in lifted:
                day = day_of(ride.departs)
                if day in prospects.days_barred_from_automatic and ride.path.stretches & self._automatic(day):
                    return False
            return Hindrance.FULL_TRAINS in lifted or self.occupancy.has_room(ride)

        whole = Window(max(self.now, to_minute(debts.chance.first_day)), last_minute(last_day))
        free = free_windows(diary, self.home, self.limits, whole, closed)
        return Room(free, dates_away([*diary.recent, *diary.booked], self.home), may_learn_on)

    def room_since(self, person: Learner, day: date, lifted: Collection[Hindrance] = ()) -> Room:
        """The room that the person has from that day to the plan's end, whatever they owe."""
        return self.room(Debts(person, [], Chance(day, self.rides.last_day)), lifted)

    def _keeping_days(self, person: Learner) -> dict[str, list[date]]:
        """The days to leave free, by section. A road that this planner gives a run itself needs none."""
        planned = {section.name for section in person.sections} if self.keep_until else set()
        days = self.occupancy.enrol(person).keeping_days
        return {section: own for section, own in days.items() if section not in planned}

    def _barred_days(self, debts: Debts) -> dict[date, str]:
        """The days on which a test or a certificate keeps them from these sections, with the reason."""
        prospects = self.occupancy.enrol(debts.person)
        on_automatic = {
            day: reason
            for day, reason in prospects.days_barred_from_automatic.items()
            if debts.road & self._automatic(day)
        }
        return on_automatic | prospects.barred_days

    def _automatic(self, day: date) -> Stretches:
        tracks = self.rides.railway.tracks_on(day).items()
        return union(stretches for track, stretches in tracks if track.territory is Territory.AUTOMATIC)

    def why_not(self, debts: Debts, failed: Found, find: Callable[[Debts, Room], Found]) -> str:
        """The reason why one section does not fit. It is the hindrance without which runs are found."""
        bars = self._barred_days(debts)
        if debts.chance.first_day in bars and self.rides.last_day in bars:
            return bars[debts.chance.first_day]
        lifted: set[Hindrance] = set()
        tried = self.room(debts)
        for hindrance in Hindrance:
            lifted.add(hindrance)
            room = self.room(debts, lifted)
            frees_trains = hindrance is Hindrance.FULL_TRAINS
            if frees_trains or (room.free, room.also_away) != (tried.free, tried.also_away):
                tried = room
                failed = find(debts, room)
                if failed.runs:
                    return self._describe(hindrance, debts, dates_away(failed.runs, self.home))
        if failed.gave_up:
            return _("There are too many ways to try. Book this section by hand.")
        last_day = show_date(self.rides.last_day)
        if not self.rides.timetable.trains:
            return _("There are too few free days up to %(day)s.", day=last_day)
        return _("No trains clear this debt and bring them home by %(day)s. Plan more days.", day=last_day)

    def _describe(self, hindrance: Hindrance, debts: Debts, wanted: Collection[date]) -> str:
        """Puts a hindrance in words. `wanted` has the dates that the runs would take without it."""
        diary = debts.person.diary
        last_day = show_date(self.rides.last_day)
        match hindrance:
            case Hindrance.OTHERS_AWAY:
                return _(
                    "Up to %(day)s too many others are away. Raise the limit, or plan more days.",
                    day=last_day,
                )
            case Hindrance.FULL_TRAINS:
                return _("Up to %(day)s the trains have no place for another learner.", day=last_day)
            case Hindrance.ROAD_TO_KEEP:
                sections = ", ".join(self._keeping_days(debts.person))
                return _("Their free days are needed to keep %(section)s from lapsing.", section=sections)
            case Hindrance.OWN_RUNS:
                return _("Their other runs leave too few days up to %(day)s.", day=last_day)
            case Hindrance.ABSENCE:
                in_the_way = (absence for absence in diary.absences if any(map(absence.covers, wanted)))
                return " ".join(absence.describe() for absence in in_the_way) or _(
                    "There are too few free days up to %(day)s.", day=last_day
                )
            case Hindrance.BAR:
                bars = self._barred_days(debts)
                return bars[min(bars)]
            case Hindrance.SERVICE if diary.last_day and diary.last_day < debts.chance.last_day:
                return _("Their last day in this lobby is %(day)s.", day=show_date(diary.last_day))
            case Hindrance.SERVICE:
                return _(
                    "On %(day)s a promotion or a change to the line makes this road new. Plan from that day.",
                    day=show_date(debts.chance.reset_on),
                )

    def fault(self, person: Learner, runs: Sequence[Booking]) -> str | None:
        """The first thing that now keeps the person from runs that were planned earlier."""
        lessons = [run for run in runs if run.duty is Duty.LEARNING]
        faults = chain(
            self._faults_of_papers(person, runs, lessons),
            self._faults_of_travel(person, runs, lessons),
            self._needless_lessons(person, lessons),
        )
        return next(faults, None)

    def _faults_of_papers(
        self, person: Learner, runs: Sequence[Booking], lessons: Sequence[Booking]
    ) -> Iterator[str]:
        prospects = self.occupancy.enrol(person)
        for day in sorted(dates_away(runs, self.home) & prospects.barred_days.keys()):
            yield prospects.barred_days[day]
        for run in lessons:
            reason = prospects.days_barred_from_automatic.get(run.day)
            if reason and run.path.stretches & self._automatic(run.day):
                yield reason

    def _faults_of_travel(
        self, person: Learner, runs: Sequence[Booking], lessons: Sequence[Booking]
    ) -> Iterator[str]:
        crowded = self.occupancy.crowded_for(person.member.id)
        for day in sorted(dates_away(runs, self.home).intersection(crowded)):
            yield _("Too many others are away on %(day)s.", day=show_date(day))
        if not runs[0].arrives:
            return
        if runs[0].departs < self.now:
            yield _("The train for %(run)s has left.", run=runs[0].describe())
        room = self.room_since(person, self.rides.first_day, lifted={Hindrance.ROAD_TO_KEEP})
        if fault := travel_fault(runs, self.home, self.limits, room.free, room.also_away):
            yield fault
        for run in lessons:
            ride = self.rides.taken_by(run)
            if ride and not self.occupancy.has_room(ride):
                yield _(
                    "Train %(train)s has its learners on %(day)s.", train=run.train, day=show_date(run.day)
                )

    def _needless_lessons(self, person: Learner, lessons: Sequence[Booking]) -> Iterator[str]:
        """Another plan, or a run made since, may have paid the debt already."""
        for section in person.sections:
            days = [run.day for run in lessons if run.section == section.name]
            if days and not self._still_owes(person, section, days):
                yield _("They no longer owe runs on %(section)s that are not booked.", section=section.name)

    def _still_owes(self, person: Learner, section: Section, days: Sequence[date]) -> bool:
        """Whether something that no booking pays is owed on the section on any of those days."""
        chances = list(self.occupancy.enrol(person).chances(section))
        for day in days:
            reset_on = min((chance.reset_on for chance in chances if chance.reset_on > day), default=date.max)
            if Debts(person, [section], Chance(day, day, reset_on)).still_owed().sections:
                return True
        return False
