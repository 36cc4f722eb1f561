"""Seeded sequences of everything that can be done to one person's certificates, by everyone who can do it.

Two things must be true after every step. Nobody but an issuer has ended a suspension or revocation.
And withdrawing the step gives exactly the answers from before it.
"""

from collections import Counter
from datetime import timedelta
from functools import partial
from random import Random

import pytest
from sqlalchemy import select

from crewtrack import clock as product_clock
from crewtrack.errors import Refusal
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.certificates import _offers, extension_cases, extensions, issuing, paper
from crewtrack.services.certificates.holding import holding_of
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.staff.people import find_person
from crewtrack.store.certificates import load_validities
from crewtrack.store.findings import adverse_days
from crewtrack.store.models.certificates import Certificate, CertificateOrder, Extension, PaperOffer
from tests.support.certificates import SITE

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.databases("sqlite")]

STEPS = 60
WHY = "A mistake"
ORDERED_OFF = {"certificate_suspended", "certificate_revoked"}


class Machine:
    """Each `by_...` method takes one step, and gives the function that withdraws it, if it has one."""

    def __init__(self, office, seed, crew_id):
        self.office = office
        self.random = Random(seed)
        self.crew_id = crew_id
        self.place = None

    def ago(self, most):
        return product_clock.today() - timedelta(days=self.random.randint(0, most))

    def ids(self, model, *conditions):
        ctx = self.office.officer(self.office.world.ctx)
        return set(ctx.db.scalars(select(model.id).where(model.in_force(), *conditions)))

    def any_of(self, model, *conditions):
        """Mostly the latest, since that is the one that counts."""
        found = sorted(self.ids(model, *conditions))
        if not found:
            raise Refusal("There is none.")
        return found[-1] if self.random.random() < 0.8 else self.random.choice(found)

    def act(self, role, service, model, key, *arguments):
        ctx = self.office.officer(role)
        return service(ctx, ctx.db.get_one(model, key), *arguments)

    def answers(self):
        ctx = self.office.officer(self.office.world.ctx)
        today = product_clock.today()
        days = [today + timedelta(days=ahead) for ahead in (-20, -3, -1, 0, 45, 200, 1000)]
        person = find_person(ctx, self.crew_id)
        theirs = load_validities(ctx.db, person.id)[person.id]
        return {
            "certificate": [
                holding_of(person.member, "dfccil", False, theirs, day).describe(day) for day in days
            ],
            "advice": adverse_days(ctx.db, person.id, today),
            "requests": [(case.row.id, case.row.state) for case in extension_cases.open_cases(ctx)],
            "away": sorted(
                (away.first_day, away.last_day) for away in absences_where(ctx, person.id)[person.id]
            ),
        }

    def is_ordered_off(self):
        return bool(ORDERED_OFF.intersection(self.office.bars(str(product_clock.today()), self.crew_id)))

    def by_issuer_issue(self):
        ctx = self.office.officer("principal")
        soon = self.ago(0) + timedelta(days=30)
        issued = issuing.issue(ctx, find_person(ctx, self.crew_id), self.ago(4), soon, SITE).id
        return partial(self.office.withdraw, issued)

    def by_issuer_order(self):
        before = self.ids(CertificateOrder)
        self.office.order(self.any_of(Certificate), self.random.choice(["suspend", "reinstate", "revoke"]))
        return partial(self.withdraw_orders, self.ids(CertificateOrder) - before)

    def withdraw_orders(self, orders):
        for order in orders:
            self.act("principal", issuing.withdraw_order, CertificateOrder, order, WHY)

    def by_issuer_withdraw_any(self):
        was_ordered_off = self.is_ordered_off()
        self.office.withdraw(self.any_of(Certificate))
        assert self.is_ordered_off() or not was_ordered_off

    def by_issuer_approve(self):
        self.act("principal", _offers.approve, PaperOffer, self.any_of(PaperOffer))

    def prepare_result(self):
        self.place = self.office.nominate(self.office.course(self.ago(0) - timedelta(days=14)), self.crew_id)

    def by_issuer_result(self):
        outcome = self.random.choice(["passed", "failed", "absent"])
        self.office.result(self.place, outcome, self.ago(2), self.ago(0) + timedelta(days=30))
        return partial(self.office.withdraw_result, self.place)

    def by_supervisor_paper(self):
        tested_on = self.ago(4)
        return self.enter_paper(paper.PaperRow(f"P/{tested_on}", tested_on, self.ago(0) + timedelta(days=30)))

    def by_supervisor_paper_order(self):
        on_paper = self.office.certificate(self.any_of(Certificate, Certificate.issued_on.is_(None)))
        kind = self.random.choice(list(OrderKind))
        return self.enter_paper(
            paper.PaperRow(
                on_paper.number, on_paper.tested_on, order=kind, order_on=self.ago(1), reason="Inquiry"
            )
        )

    def enter_paper(self, row):
        before = {model: self.ids(model) for model in (Certificate, CertificateOrder, PaperOffer)}
        ctx = self.office.officer("lobby_supervisor")
        paper.record_paper(ctx, find_person(ctx, self.crew_id), row)
        new = {model: self.ids(model) - keys for model, keys in before.items()}

        def withdraw():
            self.withdraw_orders(new[CertificateOrder])
            for model, service in ((Certificate, paper.withdraw_paper), (PaperOffer, paper.withdraw_offer)):
                for key in new[model]:
                    self.act("lobby_supervisor", service, model, key, WHY)

        return withdraw

    def by_supervisor_withdraw_any(self):
        model = self.random.choice([Certificate, CertificateOrder])
        self.act("lobby_supervisor", paper.withdraw_paper, model, self.any_of(model), WHY)

    def by_supervisor_request(self):
        request = self.office.request(self.any_of(Certificate))
        return partial(self.act, "lobby_supervisor", extensions.withdraw_request, Extension, request, WHY)

    def by_officers_extend(self):
        certificate = self.office.certificate(self.any_of(Certificate))
        until = certificate.first_expiry + timedelta(days=self.random.randint(30, 60))
        request = self.office.recommended(certificate.id)
        self.office.countersign(request, str(until))
        return partial(
            self.act, "safety_officer", extensions.take_back_extension, Extension, request, WHY, SITE
        )


@pytest.mark.parametrize("seed", range(2))
def test_only_an_issuer_ends_a_bar_and_every_step_can_be_withdrawn(office, lobby, clock, seed):
    machine = Machine(office, seed, "LAB2001")
    names = sorted(name for name in vars(Machine) if name.startswith("by_"))
    seen = Counter()
    machine.by_issuer_issue()
    for _step in range(STEPS):
        clock.shift(timedelta(days=machine.random.randint(0, 2)))
        was_ordered_off = machine.is_ordered_off()
        # Make bars common, and try hardest to get round them while they last.
        favoured = "by_supervisor" if was_ordered_off else "by_issuer_order"
        (name,) = machine.random.choices(names, [3 if name.startswith(favoured) else 1 for name in names])
        if name == "by_issuer_result":
            machine.prepare_result()
        before = machine.answers()
        try:
            withdraw = getattr(machine, name)()
        except Refusal:
            continue
        if was_ordered_off and not name.startswith("by_issuer"):
            assert machine.is_ordered_off(), name
            seen["tried while barred"] += 1
        if withdraw and machine.random.random() < 0.5:
            withdraw()
            assert machine.answers() == before, name
            seen["withdrawn"] += 1
    assert seen["tried while barred"] > 0
    assert seen["withdrawn"] > 3
