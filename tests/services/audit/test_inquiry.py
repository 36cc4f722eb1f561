from datetime import timedelta

import pytest

from crewtrack.errors import Forbidden, Invalid
from crewtrack.services.registers.inquiry import gather_inquiry
from crewtrack.services.standing import person_standing
from tests.support.filled import add_suspended_certificate, fill
from tests.support.lobby import ago
from tests.support.world import TODAY, day


def test_file_holds_the_standing_and_the_records_up_to_that_day(world):
    fill(world)
    person, on = world.person("LAB1001"), day("2026-05-02")
    inquiry = gather_inquiry(world.ctx, person, on)
    assert inquiry.standing == person_standing(world.ctx, person, on)
    assert [one.day for one in inquiry.evidence if one.is_run] == [on, day("2026-05-01")]
    titles = {one.title for one in inquiry.evidence}
    assert {"Added a person", "Made an old register entry", "Recorded a change to the line"} <= titles
    assert "Recorded an absence" not in titles


def test_breaches_bars_and_the_grade_of_the_day_are_shown(world):
    fill(world)
    inquiry = gather_inquiry(world.ctx, world.person("LAB1001"), day("2026-06-03"))
    assert [bar.code for bar in inquiry.bars] == ["absent"]
    assert [one.day for one in inquiry.evidence if one.title.startswith("Breach")] == [day("2026-05-10")]
    assert (
        gather_inquiry(world.ctx, world.person("LAB1002"), day("2026-01-31")).grade_then
        == "Loco pilot (goods)"
    )


def test_withdrawn_record_stays_in_the_file_and_late_changes_are_told_apart(world):
    fill(world)
    evidence = gather_inquiry(world.ctx, world.person("LAB1002"), TODAY).evidence
    (wrong,) = [one for one in evidence if one.withdrawn]
    assert (wrong.title, wrong.withdrawn.reason) == ("Made an old register entry", "Wrong person")
    assert wrong.changed_after(TODAY - timedelta(1))
    assert not wrong.changed_after(TODAY)


def test_certificate_and_its_orders_name_who_entered_them(world):
    add_suspended_certificate(world)
    inquiry = gather_inquiry(world.ctx, world.person("LAB2001"), TODAY)
    assert "is suspended" in inquiry.certificate
    signed = [one for one in inquiry.evidence if one.entered.actor == "principal"]
    assert {one.title for one in signed} == {"Issued a certificate", "Suspended a certificate"}


def test_file_is_for_the_lobbys_own_readers_and_for_days_that_have_come(world):
    person = world.hire()
    with pytest.raises(Forbidden):
        gather_inquiry(world.acting_as("lobby_supervisor", lobbies=["FAR"]), person, TODAY)
    with pytest.raises(Invalid, match="future"):
        gather_inquiry(world.ctx, world.person("LAB1001"), TODAY + timedelta(1))


def test_a_run_worked_while_a_test_was_overdue_says_so(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(20)}")
    lobby.given("tests", f"LAB1001,PME,{ago(9)}")
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(3)} 08:00,,working")
    inquiry = gather_inquiry(lobby.ctx, lobby.world.person("LAB1001"), ago(3))
    ((that_day, _faults),) = inquiry.runs_that_day
    assert "Worked while barred" in that_day
    assert inquiry.evidence[-1].title.startswith("Worked while barred (Periodical")
