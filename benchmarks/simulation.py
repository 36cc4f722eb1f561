"""A simulated year of a goods lobby booked first in, first out, with and without the keep-alive list."""

from collections import Counter
from datetime import date, timedelta
from random import Random

from benchmarks.measuring import report
from crewtrack.rules.absences import Absence, absence_on
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Network, Section, Stretch, Track
from crewtrack.rules.planning import Diary
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import AbsenceKind, Territory
from crewtrack.rules.trains.itineraries import Learner
from crewtrack.rules.trains.keep_alive import saving_duties
from crewtrack.rules.verdicts import judge

_STAFF, _DUTIES_A_DAY, _SEEDS = 80, 36, 5
_FIRST_DAY, _LISTED_DAYS = date(2026, 1, 1), 30
# The share of the traffic that each section has; the last two are the ones that get forgotten.
_TRAFFIC = {"MAIN": 55, "LOOP": 36, "GHAT": 5, "BRANCH": 4}


def main() -> None:
    print(f"\nSimulation: {_SEEDS} years of {_STAFF} goods pilots, with {_DUTIES_A_DAY} duties a day")
    without, listed = (
        sum((_year(seed, uses_list) for seed in range(_SEEDS)), Counter[str]()) for uses_list in (False, True)
    )
    saved = 1 - (listed["all"] - listed["unavoidable"]) / (without["all"] - without["unavoidable"])
    report(
        "learning runs, first in, first out", without["all"], f"{without['unavoidable']} after long absence"
    )
    report("with a list printed each week", listed["all"], f"{listed['unavoidable']} after long absence")
    report("saved, of those that could be", f"{saved:.0%}")


def _railway() -> Railway:
    tracks = {name: Track(Territory.GHAT if name == "GHAT" else Territory.PLAIN) for name in _TRAFFIC}
    network = Network(
        [Stretch(number, "HOME", name, track) for number, (name, track) in enumerate(tracks.items())]
    )
    network.sections.update({name: Section(name, network.path(("HOME", name))) for name in _TRAFFIC})
    return Railway(network)


def _absences(rng: Random) -> list[Absence]:
    lengths = [
        rng.randint(3, 20),
        rng.randint(3, 20),
        *([rng.randint(60, 150)] if rng.random() < 0.1 else []),
    ]
    starts = [_FIRST_DAY + timedelta(rng.randrange(365)) for _length in lengths]
    return [
        Absence(AbsenceKind.LEAVE, first, first + timedelta(days))
        for first, days in zip(starts, lengths, strict=True)
    ]


def _year(seed: int, uses_list: bool) -> Counter[str]:
    """The learning runs made. A duty takes two days, and so does each round trip of learning."""
    rng, railway, runs = Random(seed), _railway(), Counter[str]()
    absences = [_absences(rng) for _person in range(_STAFF)]
    known = [
        {name: Knowledge(_FIRST_DAY - timedelta(rng.randrange(80))) for name in _TRAFFIC}
        for _person in absences
    ]
    queue, back_on, listed = list(range(_STAFF)), [_FIRST_DAY] * _STAFF, list[tuple[int, str]]()
    for day in (_FIRST_DAY + timedelta(ahead) for ahead in range(365)):
        if uses_list and not day.weekday():
            people = [_learner(number, own, absences[number], railway) for number, own in enumerate(known)]
            duties = saving_duties(people, railway, day, day + timedelta(_LISTED_DAYS))
            by_date = sorted((one.by, duty.member.id, one.section) for duty in duties for one in duty.saves)
            listed = [(person, section) for _by, person, section in by_date]
        free = [
            person for person in queue if back_on[person] <= day and not absence_on(absences[person], day)
        ]
        for person in list(free):
            for name, knowledge in known[person].items():
                if person in free and not knowledge.is_known(day):
                    track = railway.track_of(railway.network.sections[name].path.stretches, day)
                    owed = judge(knowledge, track, day, railway.settings).debt.runs.total
                    runs["all"] += owed
                    was_away = all(
                        absence_on(absences[person], day - timedelta(back)) for back in range(1, _LISTED_DAYS)
                    )
                    runs["unavoidable"] += owed * was_away
                    known[person][name], back_on[person] = Knowledge(day), day + timedelta(owed)
                    free.remove(person)
        for name in rng.choices(list(_TRAFFIC), list(_TRAFFIC.values()), k=_DUTIES_A_DAY)[: len(free)]:
            person = next((one for one, section in listed if section == name and one in free), free[0])
            listed = [entry for entry in listed if entry != (person, name)]
            known[person][name], back_on[person] = Knowledge(day), day + timedelta(2)
            free.remove(person)
            queue.append(queue.pop(queue.index(person)))
    return runs


def _learner(number: int, known: dict[str, Knowledge], absences: list[Absence], railway: Railway) -> Learner:
    groups = Counter[Knowledge]()
    for name, knowledge in known.items():
        groups[knowledge] += railway.network.sections[name].path.stretches
    forecast = Forecast(Memory(groups), History(Grade.LPG), railway)
    member = Member(number, str(number), "", Grade.LPG, "HOME")
    return Learner(member, list(railway.network.sections.values()), forecast, Diary(absences))
