"""The upgrade from the rules that took two records for two journeys unless they were shown to be one."""

from datetime import timedelta

import pytest

from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.doubts import Ruling
from crewtrack.rules.grades import Grade
from crewtrack.services.certificates.paper import withdraw_paper
from crewtrack.services.road.promotions import promote
from crewtrack.services.upkeep import upgrading
from crewtrack.store import _evidence
from tests.support.lobby import ago

pytestmark = pytest.mark.databases("sqlite")


def test_the_upgrade_names_everyone_whom_it_changes_and_keeps_earlier_answers(lobby, clock, monkeypatch):
    for crew_id in ("LAB1003", "LAB1004", "LAB1005"):
        lobby.world.hire(crew_id, "ALP", sections=["PLAIN"], name="Made Up")
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(_evidence, "_SourceFinder", lambda _db: None)  # all is one source
        earlier_version.setattr(upgrading, "ENGINE", ["3"])
        upgrading.upgrade(lobby.world.installation)
        for crew_id, ruling in (("LAB1004", Ruling.TWO_RUNS), ("LAB1005", Ruling.ONE_RUN)):
            for train in ("", "101"):
                lobby.given("trips", f"{crew_id},PLA,PLC,{ago(3)},,learning,{train}")
            lobby.settle(ruling)
        for train in ("101", "103"):
            lobby.given("trips", f"LAB1002,PLA,PLC,{ago(3)},,learning,{train}")
        for last_day in (ago(5), ""):
            lobby.given("absences", f"LAB1003,{ago(20)},{last_day},sickness")
        lobby.given("tests", f"LAB1001,PME,{ago(-700)}")
        clock.shift(timedelta(days=2))
        lobby.given("tests", f"LAB1001,PME,{ago(-30)},{ago(-1)}")
    told = []
    upgrading.upgrade(lobby.world.installation, told.extend)
    assert told == [
        "LAB1001 Pilot: Periodical medical examination (PME): due on 15.07.2026.",
        "LAB1002 Assistant: PLAIN PLA–PLC: Not learnt, 2 round trips (1 by night), 1 run DOWN",
        "LAB1003 Made Up: Absent from 26.05.2026 until further notice (Sickness).",
    ]
    assert [doubt.member.crew_id for doubt in lobby.doubts()] == ["LAB1003", "LAB1002"]
    assert (lobby.owed_up("LAB1004"), lobby.owed_up("LAB1005")) == ([1], [2])


def test_the_upgrade_names_those_whom_a_certificate_now_bars(office, world, monkeypatch):
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(upgrading, "ENGINE", ["3"])
        upgrading.upgrade(world.installation)
        for crew_id in ("LAB3001", "LAB3002", "LAB3003"):
            world.hire(crew_id, "MTS", name="Made Up")
        office.paper("LAB3001", number="1")
        promote(world.ctx, world.person("LAB3001"), ago(5), Grade.MTS, Grade.SM)
        suspension = {"order": OrderKind.SUSPEND, "order_on": ago(5), "reason": "Inquiry"}
        mistyped = office.paper("LAB3002", number="2", **suspension)
        withdraw_paper(world.ctx, office.certificate(mistyped), "A wrong number")
        office.paper("LAB3003", number="3", **suspension)  # this barred them before the upgrade too
    told = []
    upgrading.upgrade(world.installation, told.extend)
    promoted, suspended = told
    assert promoted.startswith("LAB3001 Made Up: Certificate 1 is for the grade")
    assert suspended == "LAB3002 Made Up: Certificate 2 is suspended."
