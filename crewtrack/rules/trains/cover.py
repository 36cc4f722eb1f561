"""How many people of each grade know each section, now and if nobody makes any run but those booked."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.debt import Debt
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Section
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.rules.verdicts import portions

DAYS_AHEAD = (0, 30, 60, 90)


class Cover(NamedTuple):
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
    days = [today + timedelta(ahead) for ahead in DAYS_AHEAD]
    # A run booked for today has not been made yet.
    memories = [
        [one.forecast.on(day, one.diary.booked if day > today else ()) for day in days] for one in people
    ]
    found = []
    for section in sections:
        for grade in (grade for grade in Grade if grade.is_running):
            knowing = [0] * len(days)
            learners = []
            number = wanted.get((section.name, grade), 0)
            own = [
                (one, memory)
                for one, memory in zip(people, memories, strict=True)
                if one.member.grade is grade
            ]
            for person, ahead in own:
                standings = [
                    portions(memory, section, day, railway) for memory, day in zip(ahead, days, strict=True)
                ]
                knows = [
                    day <= (person.diary.last_day or day)
                    and all(part.verdict.state is State.CURRENT for part in parts)
                    for day, parts in zip(days, standings, strict=True)
                ]
                knowing = [count + does for count, does in zip(knowing, knows, strict=True)]
                if not knows[0] and not knows[1] and days[1] <= (person.diary.last_day or date.max):
                    debts = (part.verdict.debt for part in standings[0])
                    learners.append((person.member, max(debts, key=lambda debt: debt.runs.total)))
            learners.sort(key=lambda one: (one[1].runs.total, one[1].nights.total))
            if own or number:
                found.append(
                    Cover(section.name, grade, number, knowing, learners[: max(0, number - min(knowing[:2]))])
                )
    return found
