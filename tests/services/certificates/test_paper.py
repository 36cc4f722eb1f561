from datetime import timedelta

import pytest
from sqlalchemy import true

from crewtrack.errors import Conflict, Invalid
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.certificates.exporting import certificate_rows
from crewtrack.services.certificates.paper import add_paper_certificate, withdraw_paper
from tests.support.world import TODAY, day

EXTENDED = {"extended_on": day("2026-06-01"), "extended_until": day("2026-08-31")}


def test_a_row_that_is_on_record_adds_nothing(office):
    assert office.paper(**EXTENDED)
    assert office.paper(**EXTENDED) is None
    assert office.paper() is None


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"valid_until": day("2026-07-02")}, "valid_until"),
        ({"scheme": "wcr"}, "scheme"),
        ({"extended_until": day("2026-08-31")}, "extended_on"),
        (EXTENDED | {"extended_on": day("2026-06-16")}, "extended_on"),
        (EXTENDED | {"extended_until": day("2027-07-01")}, "extended_until"),
        (EXTENDED | {"extended_until": day("2026-12-31"), "scheme": "ECOR"}, "extended_until"),
        ({"order": OrderKind.SUSPEND, "order_on": TODAY}, "reason"),
    ],
)
def test_a_wrong_row_names_its_column_and_saves_nothing(office, row, column):
    with pytest.raises(Invalid) as refusal:
        office.paper(**row)
    assert refusal.value.field == column
    assert office.bars() == ["no_certificate"]


def test_c7_holds_for_paper_too(office, world):
    world.hire("LAB2002", "SS")
    with pytest.raises(Invalid, match="no extension procedure"):
        office.paper("LAB2002", **EXTENDED)


def test_a_row_that_disagrees_with_the_record_is_shown(office, world):
    office.paper(number="7/23")
    world.hire("LAB2002", "SM")
    with pytest.raises(Conflict, match=r"tested on 01\.07\.2023"):
        office.paper(number="7/23", tested_on="2023-07-02")
    with pytest.raises(Conflict, match="Someone else holds"):
        office.paper("LAB2002", number="7/23")
    assert office.paper("LAB2002", number="7/23", issued_by="Another institute")


def test_a_file_is_no_way_round_the_chain_or_a_suspension(office, world):
    held = office.paper()
    office.order(held, "suspend")
    for row in (EXTENDED, {"order": OrderKind.REINSTATE, "order_on": day("2026-06-14"), "reason": "Cleared"}):
        with pytest.raises(Conflict, match="bears signatures"):
            office.paper(**row)
    with pytest.raises(Conflict, match="bears signatures"):
        withdraw_paper(world.ctx, office.certificate(held), "Wrong")


def test_exported_rows_come_back_in_any_order_to_the_same_answers(office, world, clock):
    held = office.paper(**EXTENDED)
    office.paper(tested_on="2020-07-01")
    office.countersign(office.recommended(held), "2026-10-31")
    for orders in (["suspend", "reinstate", "suspend"], ["reinstate"], ["suspend", "reinstate"]):
        for kind in orders:
            office.order(held, kind)
        clock.shift(timedelta(days=1))
    world.hire("LAB2002", "SM")
    for cells in reversed(list(certificate_rows(world.ctx, true()))):
        row = dict(zip([column.name for column in KINDS["certificates"].columns[1:]], cells[1:], strict=True))
        row |= {"number": f"copy {row['number']}", "order": row["order"] and OrderKind(row["order"])}
        add_paper_certificate(world.ctx, world.person("LAB2002"), **row)
    days = ("2020-06-30", "2020-07-01", "2026-06-15", "2026-06-16", "2026-06-17", "2026-10-31", "2026-11-01")
    expected = [["no_certificate"], [], ["certificate_suspended"], [], [], [], ["certificate_expired"]]
    assert [office.bars(on) for on in days] == [office.bars(on, "LAB2002") for on in days] == expected
