"""The due list foresees what is on record for the rest of its month."""

import csv
import io

import pytest

from crewtrack.documents.due_list import as_data, write_due_list
from crewtrack.rules._due_grid import Group, draw_grid
from crewtrack.services.registers.due_lists import draw_due_list
from crewtrack.services.staff.transfers import transfer
from tests.support.world import day

JULY = day("2026-07-01")


@pytest.fixture
def current(lobby):
    """Both know PLAIN until September, so July's list is empty."""
    for crew_id in ("LAB1001", "LAB1002"):
        lobby.world.opening(crew_id, "PLAIN", "2026-06-10")
    return lobby


def july(lobby, code="LAB", on=None):
    return draw_due_list(lobby.ctx, lobby.world.lobby(code), JULY, on)


def coming(due):
    keys = ("crew_id", "date", "from", "to", "state", "owed_up")
    return [tuple(row[key] for key in keys) for row in as_data(due)["coming"]]


def texts(marks):
    return [mark.text for mark in marks]


def test_a_promotion_to_goods_pilot_makes_every_section_due_from_its_day(current):
    current.given("promotions", "LAB1002,2026-07-05,ALP,LPG,")
    due = july(current)
    assert (coming(due), due.owed) == ([("LAB1002", "2026-07-05", "PLA", "PLC", "not_learnt", 3)], [])
    [row] = draw_grid(due).rows
    assert texts(row.marks.sections["PLAIN"]) == ["From 05.07: 3 trips*"]
    assert texts(row.marks.diary) == ["LPG from 05.07"]
    [line] = csv.DictReader(io.StringIO(write_due_list(due, "csv").decode("utf-8-sig")))
    assert (line["part"], line["date"], line["grade"]) == ("coming", "2026-07-05", "LPG")
    assert coming(july(current, on=day("2026-07-05"))) == []


@pytest.mark.parametrize("promotion", ["LAB1001,2026-07-05,LPG,LPP,", "LAB1002,2026-08-01,ALP,LPG,"])
def test_a_promotion_that_resets_nothing_or_falls_in_a_later_month_adds_no_row(current, promotion):
    current.given("promotions", promotion)
    assert draw_grid(july(current)).rows == []


def test_someone_who_joins_is_on_the_new_lobbys_list_once(current):
    person = current.world.person("LAB1001")
    transfer(current.ctx, person, "FAR", "FAR1001", day("2026-07-02"))
    due = july(current, "FAR")
    assert coming(due) == [("LAB1001", "2026-07-02", "FRA", "FRB", "not_learnt", 3)]
    [row] = draw_grid(due).rows
    assert (row.group, texts(row.marks.diary)) == (Group.JOINING, ["Joins 02.07 as FAR1001"])
    assert draw_grid(july(current)).rows == []


def test_a_new_alignment_makes_only_its_own_stretches_due(current):
    current.given("changes", "2026-07-20,realignment,PLA,PLB", "2026-07-21,signal,PLB,PLC")
    due = july(current)
    assert coming(due) == [
        (who, "2026-07-20", "PLA", "PLB", "not_learnt", 3) for who in ("LAB1001", "LAB1002")
    ]
    assert texts(draw_grid(due).rows[0].marks.sections["PLAIN"]) == ["From 20.07: 3 trips*, in part"]


def test_a_road_that_merely_lapses_on_the_day_of_a_change_is_not_coming(lobby):
    lobby.world.opening("LAB1001", "PLAIN", "2026-04-19")
    lobby.given("changes", "2026-07-20,signal,PLA,PLB")
    assert coming(july(lobby)) == []
