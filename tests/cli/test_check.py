import json

import pytest

from crewtrack.rules.terms import AbsenceKind, ChangeKind
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.other_tests import add_test
from crewtrack.services.staff.transfers import retire
from tests.support.world import day


@pytest.fixture
def check(world, command):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-04-01")

    def ask(start="PLA", end="PLC", on="2026-06-15", crew_id="LAB1001"):
        route = ("--from", start, "--to", end) if start else ()
        result = command("check", crew_id, *route, "--on", on, "--format", "json")
        answer = json.loads(result.stdout)
        assert result.exit_code == (0 if answer["fit"] else 1)
        assert answer["fit"] == (not answer["reasons"])
        assert all(one["text"] and one["rule"] for one in answer["reasons"] + answer["advice"])
        return answer

    return ask


def codes(answer, part="reasons"):
    return [one["code"] for one in answer[part]]


def change_line(world, kind, on, line=None):
    add_change(world.ctx, day(on), ChangeKind(kind), world.path("PLB", "PLC"), line, "Signal at km 12/4, LHS")


@pytest.mark.parametrize(
    ("on", "reasons", "advice"),
    [
        ("2026-06-15", [], []),
        ("2026-06-16", [], ["expiring"]),
        ("2026-07-01", [], ["expiring"]),
        ("2026-07-02", ["lapsed"], []),
    ],
)
def test_the_road_expires_for_fifteen_days_and_then_lapses(check, on, reasons, advice):
    answer = check(on=on)
    assert (codes(answer), codes(answer, "advice")) == (reasons, advice)


@pytest.mark.parametrize(
    ("on", "in_force"),
    [("2026-03-09", False), ("2026-03-10", True), ("2026-06-07", True), ("2026-06-08", False)],
)
def test_a_caution_order_holds_on_its_ninetieth_day_and_not_on_its_ninety_first(world, check, on, in_force):
    change_line(world, "ibs", "2026-03-10")
    advice = check(on=on)["advice"]
    assert [one["code"] for one in advice] == ["caution_order"] * in_force
    assert all("07.06.2026" in one["text"] and "km 12/4, LHS" in one["text"] for one in advice)
    assert check("PLA", "PLB", on)["advice"] == []


def test_restricted_speed_counts_three_trips_after_the_change(world, check):
    change_line(world, "new_line", "2026-02-01", "3RD")
    world.run("LAB1001", "PLA", "PLB", "2026-05-01T06:00")
    world.run("LAB1001", "PLA", "PLC", "2026-05-01T12:00", "spare")
    for trip in (1, 2, 3):
        for ends, hour in ((("PLA", "PLC"), "06"), (("PLC", "PLA"), "12")):
            (advice,) = check(*ends)["advice"]
            assert advice["code"] == "restricted_speed"
            assert f"trip {trip} of 3" in advice["text"]
            world.run("LAB1001", *ends, f"2026-05-1{trip}T{hour}:00")
    assert check()["advice"] == []
    assert "trip 2 of 3" in check(on="2026-05-11")["advice"][0]["text"]


def test_a_line_added_before_slip_37_brings_no_restricted_speed(world, check):
    change_line(world, "new_line", "2023-09-19", "3RD")
    assert check()["advice"] == []


def test_any_path_is_checked_and_no_record_is_never_fit(world, check):
    assert codes(check("FRA", "FRB")) == ["not_learnt"]
    assert codes(check("HLA", "HLD")) == ["not_learnt"] * 3
    world.opening("LAB1001", "HILL", "2026-06-01")
    assert check("HLD", "HLB")["fit"]


@pytest.mark.parametrize("ends", [("PLA", "PLC"), ("PLC", "PLA")])
def test_runs_owed_are_named_as_the_section_has_them_whichever_way_the_run_goes(world, check, ends):
    world.hire("LAB1002")
    world.opening("LAB1002", "PLAIN", "2026-02-01")
    world.run("LAB1002", "PLA", "PLC", "2026-06-01T08:00", "learning")
    assert check(*ends, crew_id="LAB1002")["reasons"][0]["text"].endswith("Still owed: 1 run DOWN.")


def test_every_reason_is_given_together(world, check, command):
    add_absence(world.ctx, world.person("LAB1001"), AbsenceKind.SICKNESS, day("2026-07-01"))
    add_test(world.ctx, world.person("LAB1001"), "PME", day("2026-07-01"))
    command("lobby", "set", "LAB", "--require-certificates")
    assert codes(check(on="2026-07-02")) == ["absent", "no_certificate", "test_overdue", "lapsed"]


@pytest.mark.parametrize(
    ("on", "fit"), [("2026-06-09", True), ("2026-06-10", False), ("2026-06-12", False), ("2026-06-13", True)]
)
def test_an_absence_bars_its_days(world, check, on, fit):
    add_absence(world.ctx, world.person("LAB1001"), AbsenceKind.LEAVE, day("2026-06-10"), day("2026-06-12"))
    assert check(on=on)["fit"] is fit


def test_a_test_bars_from_the_day_after_it_is_due(world, check):
    add_test(world.ctx, world.person("LAB1001"), "REFT", day("2026-06-10"))
    assert [codes(check(on=on)) for on in ("2026-06-10", "2026-06-11")] == [[], ["test_overdue"]]


def test_a_test_with_no_record_bars_only_where_the_lobby_requires_it(check, command):
    assert check()["fit"]
    command("lobby", "set", "LAB", "--require-test", "PME")
    assert codes(check()) == ["test_overdue"]


def test_asig_bars_only_stretches_that_are_automatic_on_the_day(world, check):
    add_test(world.ctx, world.person("LAB1001"), "ASIG", day("2026-01-01"))
    change_line(world, "automatic", "2026-06-01")
    assert codes(check()) == ["test_overdue"]
    assert check("PLA", "PLB")["fit"]
    assert check(on="2026-05-31")["fit"]
    assert "bars automatic stretches only" in check(None)["note"]


def test_without_a_route_all_but_the_road_is_checked_and_it_says_so(check, command):
    answer = check(None, on="2027-01-01")
    assert (answer["fit"], answer["road_checked"], answer["advice"]) == (True, False, [])
    assert "the road was not checked" in command("check", "LAB1001").stdout


def test_someone_retired_is_not_fit_after_their_last_day(world, check):
    retire(world.ctx, world.person("LAB1001"), day("2026-06-10"))
    assert check(on="2026-06-10")["fit"]
    assert codes(check(on="2026-06-11")) == codes(check(None)) == ["retired"]


@pytest.mark.usefixtures("check")
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["NOBODY"], "No one has the crew ID"),
        (["LAB1001", "--from", "PLA"], "Give both ends"),
        (["LAB1001", "--from", "PLAA", "--to", "PLC"], "Did you mean PLA?"),
        (["LAB1001", "--from", "PLA", "--to", "FRB"], "No way from PLA to FRB"),
        (["LAB1001", "--on", "2018-11-01"], "too early"),
    ],
)
def test_a_bad_question_gets_no_answer(command, arguments, message):
    result = command("check", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
