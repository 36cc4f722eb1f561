from datetime import date, timedelta

import pytest

from crewtrack.rules.caution import caution_order, caution_orders
from crewtrack.rules.network import Network, Stretch
from crewtrack.rules.railway import LineChange, Railway
from crewtrack.rules.terms import ChangeKind

NETWORK = Network([Stretch(0, "A", "B"), Stretch(1, "B", "C")])
MAY_DAY = date(2026, 5, 1)


def change(kind, day=MAY_DAY):
    return LineChange(day, ChangeKind(kind), NETWORK.path("AB"))


@pytest.mark.parametrize(("nth_day", "in_force"), [(0, False), (1, True), (90, True), (91, False)])
def test_a_caution_order_runs_90_days_from_the_day_of_the_change(nth_day, in_force):
    on = MAY_DAY + timedelta(days=nth_day - 1)
    orders = caution_orders(Railway(NETWORK, [change("ibs")]), on, NETWORK.path("CBA").stretches)
    assert [order.last_day for order in orders] == [date(2026, 7, 29)] * in_force


def test_a_caution_order_holds_on_its_own_stretches_alone():
    assert caution_orders(Railway(NETWORK, [change("ibs")]), MAY_DAY, NETWORK.path("BC").stretches) == []


def test_caution_orders_began_with_slip_20():
    assert caution_order(change("signal", date(2019, 2, 21))) is None
    assert caution_order(change("signal", date(2019, 2, 22))).rule == "SR 3.26.1(2)"


def test_an_added_line_cites_slip_37s_clause_from_its_first_day():
    assert caution_order(change("new_line", date(2023, 9, 19))).rule == "SR 3.26.1(2)"
    assert caution_order(change("new_line", date(2023, 9, 20))).rule == "SR 3.78.3(c)(ii); SR 3.26.1(2)"


def test_a_realignment_brings_no_caution_order():
    assert caution_order(change("realignment")) is None
