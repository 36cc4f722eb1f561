"""R9: changes to the line, under each edition."""

import pytest

from tests.support.road import NOTHING, Pilot


def on_changed_line(kind, on="2026-05-01", knew="2026-04-01", line=None, **settings):
    return Pilot(**settings).knew("PLAIN", knew).line_changed(kind, "PLAIN", on, line)


@pytest.mark.parametrize(
    ("kind", "line"), [("ibs", None), ("signal", None), ("new_line", "3RD"), ("automatic", None)]
)
def test_r9_today_a_change_beside_the_old_road_needs_no_trip(kind, line):
    assert on_changed_line(kind, line=line).stands("PLAIN", "2026-05-02") == (
        "current",
        "2026-07-01",
        NOTHING,
    )


def test_r9_a_new_ibs_was_never_a_debt():
    assert on_changed_line("ibs", "2018-12-01", "2018-11-20").state("PLAIN", "2018-12-02") == "current"


def test_r9_a_newcomer_learns_an_added_line_from_its_date():
    pilot = Pilot().line_changed("new_line", "PLAIN", "2026-05-01", "3RD")
    assert pilot.owes("PLAIN", "2026-04-30") == (3, 3, 1, 1)
    assert pilot.owes("PLAIN", "2026-05-01") == (3, 3, 1, 1, "3RD")


def test_r9_a_run_on_a_line_before_it_opened_does_not_learn_it():
    pilot = (
        Pilot()
        .learnt("PLAIN", "2026-04-30", line="3RD")
        .line_changed("new_line", "PLAIN", "2026-05-01", "3RD")
    )
    assert pilot.owes("PLAIN", "2026-05-01") == (2, 3, 1, 1, "3RD")


def test_r9_a_lapse_after_an_upgrade_takes_the_automatic_scale():
    assert on_changed_line("automatic").stands("PLAIN", "2026-07-02") == (
        "lapsed",
        "2026-07-01",
        (3, 3, 0, 0),
    )


def test_r9_a_new_route_is_new_to_everyone():
    pilot = on_changed_line("realignment")
    assert pilot.state("PLAIN", "2026-04-30") == "current"
    assert pilot.stands("PLAIN", "2026-05-01") == ("not_learnt", None, (3, 3, 1, 1))


def test_r9_before_slip_37_an_added_line_cost_one_run_on_it():
    pilot = on_changed_line("new_line", "2021-06-01", "2021-05-01", "3RD")
    pilot.learnt("PLAIN", "2021-06-05").learnt("PLAIN", "2021-06-10", line="3RD")
    assert pilot.stands("PLAIN", "2021-06-02") == ("extra_due", "2021-08-01", (*NOTHING, "3RD"))
    assert pilot.state("PLAIN", "2021-06-05") == "extra_due"
    assert pilot.stands("PLAIN", "2021-06-10") == ("current", "2021-09-10", NOTHING)


def test_r9_that_debt_is_gone_from_the_day_of_slip_37():
    pilot = on_changed_line("new_line", "2023-09-01", "2023-08-01", "3RD")
    pilot.ran("PLAIN", "2023-09-19").ran("PLAIN", "2023-09-20")
    assert [pilot.state("PLAIN", on) for on in ("2023-09-19", "2023-09-20")] == ["extra_due", "current"]
    assert [str(breach.run.day) for breach in pilot.breaches()] == ["2023-09-19"]


def test_r9_someone_already_lapsed_owed_nothing_for_the_added_line():
    assert on_changed_line("new_line", "2021-06-01", "2021-02-01", "3RD").owes("PLAIN", "2021-06-02") == (
        1,
        1,
        0,
        0,
    )


def test_r9_read_strictly_a_lone_line_costs_a_run_and_a_lone_upgrade_resets():
    strictly = {"each_change_exempt_alone": False}
    assert on_changed_line("new_line", line="3RD", **strictly).owes("PLAIN", "2026-05-02") == (
        *NOTHING,
        "3RD",
    )
    assert on_changed_line("automatic", **strictly).owes("PLAIN", "2026-05-02") == (6, 6, 1, 1)


def test_r9_read_strictly_the_two_together_are_exempt_where_they_coincide():
    pilot = on_changed_line("new_line", line="3RD", each_change_exempt_alone=False)
    pilot.line_changed("automatic", "PLA PLB", "2026-05-01")
    assert [one.verdict.state for one in pilot.portions("PLAIN", "2026-05-02")] == ["current", "extra_due"]
