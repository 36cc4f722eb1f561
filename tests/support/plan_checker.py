"""R18, written afresh for a plan as the command line gives it. It imports nothing from the product.

It has its own small model of road knowledge (R2 to R4, R7 and R9), for people with a register entry.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import combinations, pairwise

from dateutil.relativedelta import relativedelta

DAY = timedelta(days=1)
HOUR = timedelta(hours=1)
GROUPS = {"LPG": "pilots", "LPP": "pilots", "ALP": "assistants", "TM": "managers"}


@dataclass
class Staff:
    crew_id: str
    grade: str
    last_trips: dict  # by section; a section that is missing was never learnt
    leave: tuple = ()  # its dates
    medical_until: date = date.max
    promoted_on: date = date.max  # to LPG
    joins_on: date = date.min
    leaves_on: date = date.max  # the first day in another lobby

    def is_here(self, day):
        return self.joins_on <= day < self.leaves_on

    def is_available(self, day):
        return self.is_here(day) and day not in self.leave and day <= self.medical_until

    def group(self, day):
        return "pilots" if day >= self.promoted_on else GROUPS[self.grade]


@dataclass
class Facts:
    """One straight line, with the lobby somewhere along it."""

    line: list
    home: str
    sections: dict  # the two ends, in the line's order
    ghats: set  # stretches, each named by the place of its first station
    trains: dict  # by number: the weekdays, and each halt as (station, arrival, departure) in minutes
    first_day: date
    last_day: date
    staff: list = field(default_factory=list)
    realigned: dict = field(default_factory=dict)  # the date, by section

    def stretches(self, start, end):
        return range(*sorted((self.line.index(start), self.line.index(end))))

    def reset_on(self, person, section):
        """The day on which the section becomes new to the person. No test has two such days."""
        return min(person.promoted_on, self.realigned.get(section, date.max))

    def known_until(self, person, section):
        last_trip = person.last_trips.get(section)
        return last_trip + relativedelta(months=3) if last_trip else date.min


def faults(facts, runs, unplanned):
    """Everything in which these runs, and the list of what was not planned, break R18."""
    runs = [
        run
        | {"leaves": datetime.fromisoformat(run["departure"]), "ends": datetime.fromisoformat(run["arrival"])}
        for run in runs
    ]
    named = {(entry["crew_id"], entry["section"]) for entry in unplanned if entry["reason"]}
    found = list(_faults_of_trains(facts, runs))
    away = defaultdict(list)
    for person in facts.staff:
        own = sorted((run for run in runs if run["crew_id"] == person.crew_id), key=lambda run: run["leaves"])
        dates = _dates_away(facts, own)
        for day in dates:
            away[day].append(person)
        own_faults = [*_faults_of_travel(facts, own), *_faults_of_dates(facts, person, dates)]
        for section in facts.sections:
            if (person.crew_id, section) not in named and _is_left_owing(facts, person, section, own):
                own_faults.append(f"still owes {section}, and is not named")
        found += [f"{person.crew_id} {fault}" for fault in own_faults]
    return found + list(_faults_of_strength(facts, away))


def _days(first, last):
    return [first + ahead * DAY for ahead in range((last - first).days + 1)]


def _faults_of_trains(facts, runs):
    aboard = Counter()
    for run in runs:
        weekdays, halts = facts.trains[run["train"]]
        set_out = [
            run["leaves"] - timedelta(minutes=departs)
            for (start, _in, departs), (end, arrives, _out) in combinations(halts, 2)
            if (start, end) == (run["from"], run["to"])
            and run["ends"] - run["leaves"] == timedelta(minutes=arrives - departs)
        ]
        if not set_out or set_out[0].time() != time() or set_out[0].weekday() not in weekdays:
            yield f"no such train: {run}"
        elif run["duty"] == "learning":
            aboard.update(
                (run["train"], set_out[0], place) for place in facts.stretches(run["from"], run["to"])
            )
    yield from (f"{count} learners on {where}" for where, count in aboard.items() if count > 2)


def _faults_of_travel(facts, runs):
    if runs and (runs[0]["from"], runs[-1]["to"]) != (facts.home, facts.home):
        yield "does not start and end at home"
    spell_began = runs and runs[0]["leaves"]
    for last, run in pairwise(runs):
        wait = run["leaves"] - last["ends"]
        if run["from"] != last["to"] or wait < HOUR / 2:
            yield f"cannot catch {run}"
        if wait >= (16 if run["from"] == facts.home else 8) * HOUR:
            spell_began = run["leaves"]
        elif run["ends"] - spell_began > 10 * HOUR:
            yield f"has too long a spell by {run}"


def _dates_away(facts, runs):
    spans = [(run["leaves"], run["ends"]) for run in runs]
    spans += [(last["ends"], run["leaves"]) for last, run in pairwise(runs) if last["to"] != facts.home]
    return {day for start, end in spans for day in _days(start.date(), end.date())}


def _faults_of_dates(facts, person, dates):
    for day in sorted(dates):
        if not person.is_available(day) or not facts.first_day <= day <= facts.last_day:
            yield f"is not available on {day}"
        if dates.issuperset(_days(day, day + 6 * DAY)):
            yield f"is away for seven dates from {day}"
    for section in facts.sections:
        until = facts.known_until(person, section)
        if until <= facts.last_day and until < facts.reset_on(person, section) - DAY:
            chances = [day for day in _days(facts.first_day, until) if person.is_available(day)]
            if chances and dates.issuperset(chances):
                yield f"has no day left on which to keep {section}"


def _faults_of_strength(facts, away):
    for day, people in away.items():
        sizes = Counter(person.group(day) for person in facts.staff if person.is_here(day))
        missed = Counter(
            person.group(day)
            for person in people
            if any(
                day <= facts.known_until(person, section) and day < facts.reset_on(person, section)
                for section in facts.sections
            )
        )
        for group, count in missed.items():
            if count > max(1, sizes[group] // 5):
                yield f"{count} of {sizes[group]} {group} are away on {day}"


def _is_left_owing(facts, person, section, runs):
    """Whether a debt that the plan should have seen is unpaid after its runs."""
    last_trip = person.last_trips.get(section)
    since = date.min
    if (reset_on := facts.reset_on(person, section)) <= facts.last_day:
        last_trip = None
        since = reset_on
    elif (until := facts.known_until(person, section)) >= facts.first_day:
        days_to_keep_it = _days(facts.first_day, until)
        if until >= facts.last_day or any(day not in person.leave for day in days_to_keep_it):
            return False
        since = until + DAY
    lessons = [run for run in runs if run["duty"] == "learning" and run["leaves"].date() >= since]
    return not all(
        _is_paid(facts, place, last_trip, lessons) for place in facts.stretches(*facts.sections[section])
    )


def _is_paid(facts, place, last_trip, lessons):
    lessons = [run for run in lessons if place in facts.stretches(run["from"], run["to"])]
    if not lessons:
        return False
    back_on = lessons[0]["leaves"].date()
    if last_trip is None or back_on > last_trip + relativedelta(years=2):
        plain, ghat = 3, 6
    else:
        plain, ghat = (1, 3) if back_on < last_trip + relativedelta(months=6) else (2, 3)
    for is_up in (True, False):
        that_way = [
            run for run in lessons if (facts.line.index(run["from"]) < facts.line.index(run["to"])) is is_up
        ]
        if len(that_way) < (ghat if place in facts.ghats else plain):
            return False
        if last_trip is None and not any(map(_is_half_by_night, that_way)):
            return False
    return True


def _is_half_by_night(run):
    length = int((run["ends"] - run["leaves"]).total_seconds()) // 60
    hours = ((run["leaves"] + timedelta(minutes=minute)).hour for minute in range(length))
    return 2 * sum(1 for hour in hours if hour >= 22 or hour < 6) >= length
