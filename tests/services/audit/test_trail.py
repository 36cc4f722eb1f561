from datetime import timedelta

import pytest

from crewtrack.errors import Forbidden, Invalid
from crewtrack.rules.grades import Grade
from crewtrack.services.audit import trail
from crewtrack.services.audit.trail import Search
from crewtrack.services.staff.people import correct_person
from crewtrack.services.staff.transfers import transfer
from tests.support.world import TODAY


def seen(ctx, **search):
    ctx.start_afresh()
    told = trail.entries(ctx, Search(**search), 0, 100)
    assert trail.count_entries(ctx, Search(**search)) == len(told)
    return [(entry.action, entry.subject) for entry in told]


def test_supervisor_reads_their_own_lobby_and_the_line_and_no_more(world):
    world.hire("LAB1001")
    world.hire("FAR1001", lobby="FAR")
    supervisor, auditor = world.acting_as("lobby_supervisor"), world.acting_as("auditor", lobbies=())
    assert set(seen(auditor)) - set(seen(supervisor)) == {
        ("Added a lobby", "FAR"),
        ("Added a person", "FAR1001"),
        ("Added a user", "lobby_supervisor"),
        ("Added a user", "auditor"),
    }
    assert seen(supervisor, words=("far1001",)) == []
    with pytest.raises(Forbidden):
        trail.audited_person(supervisor, "FAR1001")
    with pytest.raises(Forbidden):
        seen(world.acting_as("traffic_inspector"))


def test_trail_follows_a_transferred_person_and_the_old_lobby_keeps_only_its_part(world):
    transfer(world.ctx, world.hire("FAR1001", lobby="FAR"), "LAB", "LAB1001", TODAY)
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    new, old = (world.acting_as("lobby_supervisor", name=code, lobbies=[code]) for code in ("LAB", "FAR"))
    person = trail.audited_person(new, "FAR1001")
    assert [subject for _action, subject in seen(new, person=person)] == ["LAB1001", "LAB1001", "FAR1001"]
    assert ("Added a person", "FAR1001") in seen(old)
    assert ("Made an old register entry", "LAB1001") not in seen(old)


def test_dates_take_in_the_whole_of_both_days_and_words_are_taken_literally(world, clock):
    tomorrow = TODAY + timedelta(1)
    for crew_id, hours in (("LAB1", 12), ("LAB2", 23.9), ("LAB3", 0.2)):
        clock.shift(timedelta(hours=hours))
        world.hire(crew_id, name=f"Asha {hours}%")
    assert [subject for _action, subject in seen(world.ctx, first=tomorrow, last=tomorrow)] == [
        "LAB2",
        "LAB1",
    ]
    assert seen(world.ctx, words=("asha", "9%")) == [("Added a person", "LAB2")]
    assert seen(world.ctx, words=("_",)) == []
    with pytest.raises(Invalid):
        seen(world.ctx, first=tomorrow, last=TODAY)


def test_correction_shows_what_changed_from_what_and_why(world):
    correct_person(world.ctx, world.hire(name="Asha"), "Asha Rao", Grade.LPG, [], "As on her card")
    (entry,) = trail.entries(world.ctx, Search(), 0, 1)
    assert [(detail.label, detail.text) for detail in entry.details] == [("Name", "Asha Rao (was Asha)")]
    assert (entry.actor, entry.reason) == ("command line", "As on her card")
