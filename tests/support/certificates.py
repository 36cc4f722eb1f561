"""The institute and the officers of the made-up division, signing through the real services.

It is both imported and loaded as a plugin, and asserts nothing: PYTEST_DONT_REWRITE.
"""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest

from crewtrack.errors import Refusal
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.certificates import extensions, issuing, pdfs
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.certificates.paper import add_paper_certificate
from crewtrack.services.courses import places, results
from crewtrack.services.desk import fitness
from crewtrack.services.staff.people import find_person
from crewtrack.services.transactions import bookkeeping
from tests.support.world import TODAY, day

SITE = "https://crew.example.org/"
TESTED = "2023-07-01"  # so it ends on 30.06.2026, fifteen days after the tests' today


class Office:
    def __init__(self, world):
        self.world = world
        self._officers = {}

    def officer(self, role):
        """The same user for a role each time, reading afresh. Anything but a role is already a context."""
        if isinstance(role, str) and role not in self._officers:
            self._officers[role] = self.world.acting_as(role, name=f"the {role}")
        ctx = self._officers.get(role, role)
        ctx.start_afresh()
        return ctx

    def use_scheme(self, scheme):
        with bookkeeping(self.world.ctx):
            find_person(self.world.ctx, "LAB2001").lobby.scheme = scheme

    def paper(self, crew_id="LAB2001", tested_on=TESTED, number=None, **more):
        person = self.world.person(crew_id)
        number = number or f"P/{crew_id}/{tested_on}"
        added = add_paper_certificate(self.world.ctx, person, number, day(tested_on), **more)
        return added and added.id

    def issue(self, crew_id="LAB2001", tested_on=TESTED, by="principal"):
        ctx = self.officer(by)
        return issuing.issue(ctx, find_person(ctx, crew_id), day(tested_on), None, SITE).id

    def certificate(self, certificate_id):
        return find_certificate(self.officer(self.world.ctx), certificate_id)

    def order(self, certificate_id, kind, by="principal"):
        ctx = self.officer(by)
        issuing.make_order(ctx, find_certificate(ctx, certificate_id), OrderKind(kind), "Inquiry")

    def request(self, certificate_id, by="lobby_supervisor"):
        ctx = self.officer(by)
        return extensions.request_extension(ctx, find_certificate(ctx, certificate_id), "No course place").id

    def extension(self, extension_id):
        return extensions.find_extension(self.officer(self.world.ctx), extension_id)

    def endorse(self, extension_id, by, satisfactory=True, remark="Knows the rules"):
        ctx = self.officer(by)
        extensions.endorse(ctx, extensions.find_extension(ctx, extension_id), satisfactory, remark)

    def recommended(self, certificate_id, examiners=("traffic_inspector", "signal_supervisor")):
        extension_id = self.request(certificate_id)
        for examiner in examiners:
            self.endorse(extension_id, examiner)
        return extension_id

    def countersign(self, extension_id, until, by="safety_officer"):
        ctx = self.officer(by)
        extensions.countersign(ctx, extensions.find_extension(ctx, extension_id), day(until), SITE)

    def withdraw(self, certificate_id, by="principal"):
        ctx = self.officer(by)
        issuing.withdraw_certificate(ctx, find_certificate(ctx, certificate_id), "The name is misspelt")

    def course(self, first_day, days=10, seats=1, by="principal", **more):
        last_day = first_day + timedelta(days=days - 1)
        return places.add_course(self.officer(by), "Refresher", first_day, last_day, seats, **more).id

    def nominate(self, course_id, crew_id="LAB2001", by="principal"):
        ctx = self.officer(by)
        return places.nominate(ctx, places.find_course(ctx, course_id), [find_person(ctx, crew_id)])[0].id

    def place(self, place_id):
        return places.find_place(self.officer(self.world.ctx), place_id)

    def result(self, place_id, outcome, tested_on=TODAY, until=None, by="principal", **more):
        marked = results.Marked(PlaceState(outcome), **more)
        results.enter_results(self.officer(by), {place_id: marked}, tested_on, until, SITE)

    def withdraw_result(self, place_id, by="principal"):
        ctx = self.officer(by)
        results.withdraw_result(ctx, places.find_place(ctx, place_id), "The wrong row was marked")

    def findings(self, crew_id="LAB2001", on=TODAY):
        """The codes of the reasons and the advice that `check` gives."""
        answer = fitness.check(self.world.ctx, self.world.person(crew_id), None, on)
        return [finding.code for finding in (*answer.reasons, *answer.advice)]

    def bars(self, on=None, crew_id="LAB2001"):
        asked = day(on) if on else TODAY
        bar = person_holding(self.world.ctx, self.world.person(crew_id), asked).bar(asked)
        return [bar.code] if bar else []


@pytest.fixture
def office(world):
    """With one station master, LAB2001, who has no certificate yet."""
    world.hire("LAB2001", "SM", name="Asha Verma")
    return Office(world)


@pytest.fixture
def undrawn(monkeypatch):
    """Certificates are stored without being laid out or sealed, which is slow and changes no answer."""
    monkeypatch.setattr(pdfs, "draw_certificate", lambda printed, made_up: repr(printed).encode())
    monkeypatch.setattr(pdfs, "seal", lambda ctx, pdf: pdf)


def at_once(*jobs):
    """Runs each in a thread of its own, all released together. Gives each result or refusal."""
    start = Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            return job()
        except Refusal as refusal:
            return refusal

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))
