"""One working run in time saves a relearning: who should be given which duty, and by when."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import NamedTuple

from crewtrack.rules.absences import absence_on
from crewtrack.rules.memory import groups_over
from crewtrack.rules.network import Path, Section, Stretches, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.rules.verdicts import portions


class Saved(NamedTuple):
    section: str
    by: date  # the last day, before it lapses, on which the person is present
    runs: int  # the learning runs that its lapse would cost


class SavingDuty(NamedTuple):
    member: Member
    path: Path  # either way will do
    saves: Sequence[Saved]

    @property
    def by(self) -> date:
        return min(one.by for one in self.saves)

    @property
    def runs(self) -> int:
        return sum(one.runs for one in self.saves)


def saving_duties(
    people: Iterable[Learner], railway: Railway, first_day: date, last_day: date
) -> list[SavingDuty]:
    """For the roads that would lapse within those days, the most costly lapse first."""
    duties = [duty for person in people for duty in _own_duties(person, railway, first_day, last_day)]
    return sorted(duties, key=lambda duty: (-duty.runs, duty.by, duty.member.crew_id))


def _own_duties(person: Learner, railway: Railway, first_day: date, last_day: date) -> Iterator[SavingDuty]:
    now = person.forecast.on(first_day, person.diary.booked)
    current = union(
        members
        for known, members in now.groups.items()
        if known.state(first_day, railway.settings.book) is State.CURRENT
    )
    at_risk: dict[Saved, Stretches] = {}
    for section in person.sections:
        at_risk.update(_at_risk(person, section, current, first_day, last_day))
    ways = [path for path in _duties_over(person.sections, railway) if not path.stretches & ~current]
    while at_risk:
        # Where part of a section is lost already, the duty is over what is left of it.
        own = [
            _holding(railway, railway.network.sections[one.section], road) for one, road in at_risk.items()
        ]
        offers = [
            (path, [one for one, road in at_risk.items() if not road & ~path.stretches])
            for path in (*ways, *own)
        ]
        workable = [offer for offer in offers if offer[1] and not offer[0].stretches & ~current]
        if not workable:
            return
        path, saves = max(
            workable,
            key=lambda offer: (sum(one.runs for one in offer[1]), offer[0] in ways, -len(offer[0].steps)),
        )
        yield SavingDuty(person.member, path, saves)
        at_risk = {one: road for one, road in at_risk.items() if one not in saves}


def _at_risk(
    person: Learner, section: Section, current: Stretches, first_day: date, last_day: date
) -> Iterator[tuple[Saved, Stretches]]:
    railway = person.forecast.railway
    beyond = last_day + timedelta(1)
    memory = person.forecast.on(beyond, person.diary.booked)
    groups = groups_over(memory.groups, section.path.stretches & current)
    road = union(members for known, members in groups if not known.is_known(beyond, railway.settings.book))
    stations = section.path.stations
    lost = [
        part.verdict
        for part in portions(memory, section, beyond, railway)
        if union(section.path.steps[stations.index(part.start) : stations.index(part.end)]) & road
    ]
    if ends := [verdict.valid_until for verdict in lost if verdict.valid_until]:
        by = min(ends)
        while by >= first_day and absence_on(person.diary.absences, by):
            by -= timedelta(1)
        if first_day <= by and min(ends) < (person.diary.last_day or date.max):
            yield Saved(section.name, by, max(verdict.debt.runs.total for verdict in lost)), road


def _duties_over(sections: Sequence[Section], railway: Railway) -> Iterator[Path]:
    """Each section, and each two that meet end to end."""
    yield from (section.path for section in sections)
    for one, other in combinations((section.path.stations for section in sections), 2):
        for first in (one, one[::-1]):
            for second in (other, other[::-1]):
                if first[-1] == second[0] and not set(first) & set(second[1:]):
                    yield railway.network.path(first + second[1:])


def _holding(railway: Railway, section: Section, road: Stretches) -> Path:
    places = [place for place, step in enumerate(section.path.steps) if step & road]
    return railway.network.path(section.path.stations[places[0] : places[-1] + 2])
