"""The rule engine with no database: a small made-up network, and one person's records on it."""

from itertools import pairwise

from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Declaration, ExtraOrder, History, OpeningEntry, Promotion, Run
from crewtrack.rules.network import Network, Section, Stretch, Track
from crewtrack.rules.railway import LineChange, Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.routing import find_path
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import ChangeKind, Duty, Territory
from crewtrack.rules.verdicts import portions
from tests.support.world import day, minute

SECTIONS = {
    "PLAIN": "PLA PLB PLC",
    "BRANCH": "PLB PLC BRD",
    "BACKWARD": "BKA PLC PLB",
    "HILL": "HLA HLB HLC HLD",
    "AUTO": "AUA AUB",
    "TRIPLE": "TRA TRB",
}
TRACKS = {
    ("HLB", "HLC"): Track(Territory.GHAT),
    ("AUA", "AUB"): Track(Territory.AUTOMATIC),
    ("TRA", "TRB"): Track(extra_lines=("3RD",)),
}


def network_of(sections, tracks=TRACKS):
    ends = {}
    for stations in sections.values():
        for pair in pairwise(stations.split()):
            ends.setdefault(frozenset(pair), pair)
    stretches = [Stretch(n, *pair, tracks.get(pair, Track())) for n, pair in enumerate(ends.values())]
    network = Network(stretches, {code: f"{code} town" for pair in ends for code in pair})
    for name, stations in sections.items():
        network.sections[name] = Section(name, network.path(stations.split()), frozenset({"LAB"}))
    return network


NETWORK = network_of(SECTIONS)


def path(way):
    """A section's name, or two stations."""
    return NETWORK.sections[way].path if way in SECTIONS else find_path(NETWORK, *way.split())


class Pilot:
    """Each method adds a record and returns the pilot, so that a test reads as a sentence."""

    def __init__(self, grade="LPG", **settings):
        self.grade, self.settings = Grade(grade), Settings(**settings)
        self.events, self.runs, self.changes = [], [], []

    def _event(self, event):
        self.events.append(event)
        return self

    def knew(self, way, last_trip):
        return self._event(OpeningEntry(day(last_trip), path(way)))

    def declared(self, way, on):
        return self._event(Declaration(day(on), path(way)))

    def ordered(self, way, on, trips=1):
        return self._event(ExtraOrder(day(on), path(way), trips))

    def promoted(self, on, old, new):
        return self._event(Promotion(day(on), Grade(old), Grade(new)))

    def line_changed(self, kind, way, on, line=None):
        self.changes.append(LineChange(day(on), ChangeKind(kind), path(way), line))
        return self

    def ran(self, way, departs, duty="working", minutes=180, line=None, opening=False):
        """A bare date means 09:00."""
        start = minute(departs if " " in departs else f"{departs} 09:00")
        self.runs.append(Run(start, minutes and start + minutes, Duty(duty), path(way), line, opening))
        return self

    def learnt(self, way, departs, **details):
        return self.ran(way, departs, "learning", **details)

    def made_trips(self, way, *days, first_by_night=False):
        there = path(way)
        for number, on in enumerate(days):
            up, down = ("03:00", "20:00") if first_by_night and not number else ("09:00", "14:00")
            self.learnt(f"{there.start} {there.end}", f"{on} {up}")
            self.learnt(f"{there.end} {there.start}", f"{on} {down}")
        return self

    def learnt_afresh(self, way):
        """Three trips, one by night, ending on 03.03.2026."""
        return self.made_trips(way, "2026-03-01", "2026-03-02", "2026-03-03", first_by_night=True)

    @property
    def railway(self):
        return Railway(NETWORK, self.changes, self.settings)

    @property
    def history(self):
        return History(self.grade, self.events, self.runs)

    def portions_by_section(self, on, sections=SECTIONS):
        railway = self.railway
        memory = as_on(replay(self.history, railway, day(on)).memory, day(on), railway)
        return {name: portions(memory, NETWORK.sections[name], day(on), railway) for name in sections}

    def portions(self, section, on):
        return self.portions_by_section(on, [section])[section]

    def verdict(self, section, on, start=None):
        """Of the whole section, which must then be one portion, or of the portion from that station."""
        (found,) = [one for one in self.portions(section, on) if start in (None, one.start)]
        return found.verdict

    def stands(self, section, on, start=None):
        """State, valid until, and runs owed as (UP, DOWN, night UP, night DOWN, *lines)."""
        state, _last, until, debt, *_rest = self.verdict(section, on, start)
        return state, until and str(until), (debt.up, debt.down, debt.night_up, debt.night_down, *debt.lines)

    def owes(self, section, on, start=None):
        return self.stands(section, on, start)[2]

    def state(self, section, on, start=None):
        return self.stands(section, on, start)[0]

    def breaches(self):
        return replay(self.history, self.railway).breaches


NOTHING = (0, 0, 0, 0)
