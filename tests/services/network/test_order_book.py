import pytest

from crewtrack.errors import Conflict, Forbidden
from crewtrack.rules.terms import ChangeKind
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.network.order_book import orders_in_force, preview_change
from tests.support.world import TODAY, day


@pytest.fixture(autouse=True)
def pilot(world):
    world.hire("LAB1001", sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-05-01")


def preview(world, kind, on="2026-06-01", line=None, ctx=None):
    return preview_change(ctx or world.ctx, day(on), ChangeKind(kind), world.path("PLB", "PLC"), line)


@pytest.mark.parametrize(("kind", "line", "slow_trips"), [("ibs", None, 0), ("new_line", "3RD", 3)])
def test_a_signal_or_an_added_line_affects_nobody_who_knows_the_road(world, kind, line, slow_trips):
    found = preview(world, kind, line=line)
    assert (found.effects, found.new_breaches, found.restricted_trips) == ([], 0, slow_trips)
    assert found.order.last_day == day("2026-08-29")


def test_a_realignment_shows_who_starts_afresh_and_saves_nothing(world):
    world.run("LAB1001", "PLA", "PLC", "2026-06-05T08:00")
    found = preview(world, "realignment")
    [(member, portion, before)] = found.effects
    assert (member.crew_id, portion.start, portion.end) == ("LAB1001", "PLB", "PLC")
    assert (before.state, portion.verdict.state, portion.verdict.debt.up) == ("current", "not_learnt", 3)
    assert (found.order, found.new_breaches) == (None, 1)
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert not world.ctx.railway.changes


def test_an_upgrade_raises_the_debt_only_of_those_who_owe(world):
    world.hire("LAB1002", sections=["PLAIN"])
    [(member, portion, before)] = preview(world, "automatic").effects
    assert (member.crew_id, before.debt.up, portion.verdict.debt.up) == ("LAB1002", 3, 6)


def test_a_change_to_come_is_judged_on_its_own_day(world):
    found = preview(world, "realignment", on="2026-07-01")
    assert (found.on, len(found.effects)) == (day("2026-07-01"), 1)


def test_another_lobbys_staff_are_counted_but_not_named(world):
    world.hire("FAR1001", lobby="FAR", sections=["PLAIN"])
    world.opening("FAR1001", "PLAIN", "2026-05-01")
    found = preview(world, "realignment", ctx=world.acting_as("lobby_supervisor"))
    assert ([effect.member.crew_id for effect in found.effects], found.unseen_people) == (["LAB1001"], 1)


def test_a_preview_refuses_another_lobbys_line_and_a_change_on_record(world):
    with pytest.raises(Forbidden):
        preview(world, "ibs", ctx=world.acting_as("lobby_supervisor", lobbies=["FAR"]))
    add_change(world.ctx, day("2026-06-01"), ChangeKind.IBS, world.path("PLB", "PLC"))
    with pytest.raises(Conflict):
        preview(world, "ibs")


def test_the_order_book_covers_every_section_that_the_lobbys_staff_work(world):
    add_change(world.ctx, day("2026-06-01"), ChangeKind.IBS, world.path("FRA", "FRB"))
    assert orders_in_force(world.ctx, world.lobby(), TODAY) == []
    world.hire("LAB1002", sections=["FARSIDE"])
    assert len(orders_in_force(world.ctx, world.lobby(), TODAY)) == 1
