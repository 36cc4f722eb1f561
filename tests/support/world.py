"""A small made-up division, built through the real services."""

from datetime import date, datetime

from crewtrack.clock import IST
from crewtrack.rules.dates import to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Run
from crewtrack.rules.roles import Role
from crewtrack.rules.routing import find_path
from crewtrack.rules.terms import Duty, Territory
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts import credentials
from crewtrack.services.context import Context
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.road import records
from crewtrack.services.road.runs import add_run
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.standing import person_standing

NOW = datetime(2026, 6, 15, 12, 0, tzinfo=IST)
TODAY = NOW.date()
PASSWORD = "made-up-password"


def day(text):
    return date.fromisoformat(text)


def minute(text):
    return to_minute(datetime.fromisoformat(text))


class World:
    """LAB works PLAIN (PLA PLB PLC) and HILL (HLA HLB ghat HLC HLD); FAR works FARSIDE (FRA FRB)."""

    def __init__(self, installation):
        self.installation = installation
        self._contexts = []
        self.ctx = self.context(OPERATOR)

    def lay_sections(self):
        save_section(self.ctx, "PLAIN", [Stop("PLA", "Palash"), Stop("PLB"), Stop("PLC")], ["LAB"])
        hill = [Stop("HLA"), Stop("HLB", territory=Territory.GHAT), Stop("HLC"), Stop("HLD")]
        save_section(self.ctx, "HILL", hill, ["LAB"])
        save_section(self.ctx, "FARSIDE", [Stop("FRA"), Stop("FRB")], ["FAR"])

    def context(self, actor):
        """It keeps reading one snapshot: call `start_afresh()` to see what another context saved."""
        self._contexts.append(Context(self.installation, actor))
        return self._contexts[-1]

    def close(self):
        for ctx in self._contexts:
            ctx.db.close()

    def lobby(self, code="LAB"):
        self.ctx.start_afresh()
        return find_lobby(self.ctx, code)

    def person(self, crew_id):
        self.ctx.start_afresh()
        return find_person(self.ctx, crew_id)

    def hire(self, crew_id="LAB1001", grade="LPG", lobby="LAB", sections=(), name=None):
        add_person(self.ctx, crew_id, name or f"Test Person {crew_id}", Grade(grade), lobby, sections)
        return self.person(crew_id)

    def user(self, *roles, name=None, lobbies=("LAB",), crew_id=None):
        """Adds a user, named after their first role by default."""
        roles = [Role(role) for role in roles]
        return credentials.add_user(self.ctx, name or roles[0], PASSWORD, roles, lobbies, crew_id=crew_id)

    def acting_as(self, *roles, **details):
        return self.context(credentials.actor_for(self.user(*roles, **details)))

    def section(self, name):
        return self.ctx.railway.network.sections[name]

    def path(self, start, end):
        return find_path(self.ctx.railway.network, start, end)

    def opening(self, crew_id, section, last_trip):
        return records.add_opening_entry(
            self.ctx, self.person(crew_id), self.section(section), day(last_trip)
        )

    def declare(self, crew_id, section, on):
        found = self.section(section)
        return records.add_declaration(self.ctx, self.person(crew_id), found, found.path, day(on))

    def run(self, crew_id, start, end, departs, duty="working", hours=3, line=None):
        run = Run(minute(departs), minute(departs) + hours * 60, Duty(duty), self.path(start, end), line)
        return add_run(self.ctx, self.person(crew_id), run)

    def portions(self, crew_id, on=None):
        return person_standing(self.ctx, self.person(crew_id), day(on) if on else TODAY).portions

    def states(self, crew_id, section, on=None):
        return [p.verdict.state.value for p in self.portions(crew_id, on) if p.section == section]
