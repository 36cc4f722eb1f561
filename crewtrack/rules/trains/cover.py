"""How many people of each grade know each section, now and if nobody makes any run but those booked."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.debt import Debt
from crewtrack.rules.grades import Grade
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Section
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.rules.verdicts import portions

DAYS_AHEAD = (0, 30, 60, 90)


class Cover(NamedTuple):
    """How many people of one grade know one section, beside how many the lobby wants."""

    section: str
    grade: Grade
    wanted: int
    knowing: Sequence[int]  # at each of DAYS_AHEAD
    to_train: Sequence[tuple[Member, Debt]]  # the cheapest, as many as are short today or in 30 days


def cover(
    people: Sequence[Learner],
    sections: Sequence[Section],
    wanted: Mapping[tuple[str, str], int],
    railway: Railway,
    today: date,
) -> list[Cover]:
    """A row for each section and running grade. `wanted` is keyed by section and grade."""
    days = [today + timedelta(ahead) for ahead in DAYS_AHEAD]
    # A run booked for today has not been made yet.
    memories = {
        person.member.id: [
            person.forecast.on(day, person.diary.booked if day > today else ()) for day in days
        ]
        for person in people
    }
    rows = []
    for section in sections:
        for grade in (grade for grade in Grade if grade.is_running):
            of_that_grade = [person for person in people if person.member.grade is grade]
            number = wanted.get((section.name, grade), 0)
            if of_that_grade or number:
                knowing, to_train = _count(of_that_grade, memories, section, days, railway)
                shortfall = max(0, number - min(knowing[:2]))
                rows.append(Cover(section.name, grade, number, knowing, to_train[:shortfall]))
    return rows


def _count(
    people: Sequence[Learner],
    memories: Mapping[int, Sequence[Memory]],
    section: Section,
    days: Sequence[date],
    railway: Railway,
) -> tuple[list[int], list[tuple[Member, Debt]]]:
    """How many know the section on each of the days, and who could learn it, with the smallest debt first."""
    knowing = [0] * len(days)
    to_train = []
    for person in people:
        by_day = [
            portions(memory, section, day, railway)
            for memory, day in zip(memories[person.member.id], days, strict=True)
        ]
        knows = [
            person.diary.serves_on(day) and all(part.verdict.state is State.CURRENT for part in parts)
            for day, parts in zip(days, by_day, strict=True)
        ]
        knowing = [count + 1 if does else count for count, does in zip(knowing, knows, strict=True)]
        if not knows[0] and not knows[1] and person.diary.serves_on(days[1]):
            debts = (part.verdict.debt for part in by_day[0])
            to_train.append((person.member, max(debts, key=lambda debt: debt.runs.total)))
    to_train.sort(key=lambda entry: (entry[1].runs.total, entry[1].nights.total))
    return knowing, to_train
