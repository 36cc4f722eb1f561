"""One working run in time saves a relearning: who should be given which duty, and by when."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import NamedTuple

from crewtrack.rules.absences import absence_on
from crewtrack.rules.fitness import automatic_bars, duty_bars, passes_automatic
from crewtrack.rules.memory import groups_over
from crewtrack.rules.network import Path, Section, Stretches, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.rules.verdicts import portions


class Saved(NamedTuple):
    """A section that one run would keep."""

    section: str
    by: date  # the last day, before it lapses, on which the person may work it
    runs: int  # the learning runs that its lapse would cost


class SavingDuty(NamedTuple):
    """One working run to give a person, and the sections that it would keep."""

    member: Member
    path: Path  # either way will do
    saves: Sequence[Saved]

    @property
    def by(self) -> date:
        return min(saved.by for saved in self.saves)

    @property
    def runs(self) -> int:
        return sum(saved.runs for saved in self.saves)


def saving_duties(
    people: Iterable[Learner], railway: Railway, first_day: date, last_day: date
) -> list[SavingDuty]:
    """The duties that keep the roads that would lapse within those days, the most costly lapse first."""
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
            _part_with(railway, railway.network.sections[saved.section], road)
            for saved, road in at_risk.items()
        ]
        offers = [
            (path, [saved for saved, road in at_risk.items() if not road & ~path.stretches])
            for path in (*ways, *own)
        ]
        workable = [offer for offer in offers if offer[1] and not offer[0].stretches & ~current]
        if not workable:
            return
        path, saves = max(
            workable,
            key=lambda offer: (sum(saved.runs for saved in offer[1]), offer[0] in ways, -len(offer[0].steps)),
        )
        yield SavingDuty(person.member, path, saves)
        at_risk = {saved: road for saved, road in at_risk.items() if saved not in saves}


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
        while by >= first_day and not _may_work(person, section, by):
            by -= timedelta(1)
        if first_day <= by and min(ends) < (person.diary.last_day or date.max):
            yield Saved(section.name, by, max(verdict.debt.runs.total for verdict in lost)), road


def _may_work(person: Learner, section: Section, day: date) -> bool:
    """Whether the person is present that day, and no test or certificate bars them from the section."""
    papers = person.papers_on(day)
    if absence_on(person.diary.absences, day) or duty_bars(papers, day):
        return False
    return not (automatic_bars(papers, day) and passes_automatic(person.forecast.railway, section.path, day))


def _duties_over(sections: Sequence[Section], railway: Railway) -> Iterator[Path]:
    """The paths that a duty may take: each section, and each two that meet end to end."""
    yield from (section.path for section in sections)
    for stations, others in combinations((section.path.stations for section in sections), 2):
        for first in (stations, stations[::-1]):
            for second in (others, others[::-1]):
                if first[-1] == second[0] and not set(first) & set(second[1:]):
                    yield railway.network.path(first + second[1:])


def _part_with(railway: Railway, section: Section, road: Stretches) -> Path:
    places = [place for place, step in enumerate(section.path.steps) if step & road]
    return railway.network.path(section.path.stations[places[0] : places[-1] + 2])
