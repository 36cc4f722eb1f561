import json

import pytest
from sqlalchemy import update

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules.due_list import read_month
from crewtrack.services.registers.due_lists import draw_due_list, freeze_due_list, issued_file, issued_lists
from crewtrack.services.transactions import bookkeeping
from crewtrack.store.models.register import IssuedFile
from tests.support.world import day

JUNE = day("2026-06-01")


@pytest.fixture
def lapsed(world):
    world.hire("LAB1001", sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-01-31")


@pytest.mark.parametrize(
    ("month", "on"), [("2026-05", "2026-05-01"), ("06.2026", "2026-06-15"), ("2026-7", "2026-07-01")]
)
def test_the_list_is_as_on_the_first_or_today_inside_the_month(world, month, on):
    assert draw_due_list(world.ctx, world.lobby(), read_month(month)).on == day(on)


@pytest.mark.parametrize(
    "typed", ["June", "2026-13", "2026-00", "0000-01", "2026-06-01", "2018-10", "9999-12", ""]
)
def test_what_is_not_an_answerable_month_is_refused(typed):
    with pytest.raises(Invalid):
        read_month(typed)


def test_expiring_reaches_15_days_past_the_months_end(world):
    for crew_id, last_trip in (("LAB1001", "2026-04-15"), ("LAB1002", "2026-04-16")):
        world.hire(crew_id, sections=["PLAIN"])
        world.opening(crew_id, "PLAIN", last_trip)
    due = draw_due_list(world.ctx, world.lobby(), JUNE)
    assert [one.member.crew_id for one in due.expiring] == ["LAB1001"]


def test_station_staff_without_a_certificate_are_listed(world):
    world.hire("LAB2001", "SM")
    [due] = draw_due_list(world.ctx, world.lobby(), JUNE).certificates
    assert (due.member.crew_id, due.number) == ("LAB2001", None)


def test_a_frozen_list_stays_as_issued_and_only_a_changed_one_is_issued_again(world, lapsed):
    first = freeze_due_list(world.ctx, world.lobby(), JUNE).id
    pdf = issued_file(world.ctx, world.lobby(), first, "pdf")
    assert freeze_due_list(world.ctx, world.lobby(), JUNE) is None

    world.opening("LAB1001", "PLAIN", "2026-06-10")
    second = freeze_due_list(world.ctx, world.lobby(), JUNE).id

    assert [one.id for one in issued_lists(world.ctx, world.lobby(), JUNE)] == [second, first]
    assert issued_file(world.ctx, world.lobby(), first, "pdf") == pdf
    owed = [json.loads(issued_file(world.ctx, world.lobby(), n, "json")[0])["owed"] for n in (first, second)]
    assert [len(rows) for rows in owed] == [1, 0]


def test_an_issued_file_is_refused_to_another_lobby_and_when_damaged(world, lapsed):
    number = freeze_due_list(world.ctx, world.lobby(), JUNE).id
    with pytest.raises(NotFound):
        issued_file(world.ctx, world.lobby("FAR"), number, "pdf")
    with bookkeeping(world.ctx):
        world.ctx.db.execute(update(IssuedFile).values(content=b"altered"))
    with pytest.raises(Conflict, match="damaged"):
        issued_file(world.ctx, world.lobby(), number, "pdf")


@pytest.mark.parametrize(("role", "lobby"), [("auditor", "LAB"), ("lobby_supervisor", "FAR")])
def test_only_the_lobbys_supervisor_freezes_its_list(world, role, lobby):
    with pytest.raises(Forbidden):
        freeze_due_list(world.acting_as(role, lobbies=[lobby]), world.lobby(), JUNE)
