import json

import pytest
from sqlalchemy import update

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules._due_grid import draw_grid, last_months_breaches
from crewtrack.rules.due_list import read_month
from crewtrack.rules.service import NO_SECTIONS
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
    assert [standing.member.crew_id for standing in due.expiring] == ["LAB1001"]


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

    assert [issued.id for issued in issued_lists(world.ctx, world.lobby(), JUNE)] == [second, first]
    assert issued_file(world.ctx, world.lobby(), first, "pdf") == pdf
    owed = [json.loads(issued_file(world.ctx, world.lobby(), n, "json")[0])["owed"] for n in (first, second)]
    assert [len(rows) for rows in owed] == [1, 0]
    assert json.loads(issued_file(world.ctx, world.lobby(), second, "json")[0])["issue"]["number"] == 2


def test_last_months_breaches_name_by_number_those_who_have_a_row(lobby):
    lobby.world.opening("LAB1001", "PLAIN", "2026-05-01")
    lobby.given("tests", "LAB1001,PME,2026-05-10,2024-05-10", "LAB1001,PME,2028-05-25,2026-05-25")
    days = ("2026-04-30", "2026-05-31", "2026-06-01")
    lobby.given(
        "trips", "LAB1001,PLA,PLC,2026-05-20,,working", *(f"LAB1002,PLA,PLC,{on},,working" for on in days)
    )
    due = draw_due_list(lobby.ctx, lobby.world.lobby(), JUNE)
    assert [(kind.title, kind.phrases) for kind in last_months_breaches(due, draw_grid(due), "May")] == [
        ("Breaches in May: 1.", ["No. 1 (31.05 PLA–PLC)"]),
        ("Runs worked while barred in May: 1.", ["Pilot, LAB1001 (20.05 PLA–PLC)"]),
    ]


def test_someone_who_is_on_no_section_on_purpose_is_not_listed(world):
    world.hire("LAB1001", "LPS", sections=[NO_SECTIONS])
    assert draw_grid(draw_due_list(world.ctx, world.lobby(), JUNE)).rows == []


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
