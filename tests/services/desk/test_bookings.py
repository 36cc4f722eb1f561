from datetime import time

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.history import Run
from crewtrack.rules.terms import AbsenceKind, ChangeKind, Duty
from crewtrack.services.desk import bookings, planning
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.entering import withdraw
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.road.person_records import latest_runs
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.transfers import retire
from crewtrack.store.models.road import RunRow
from tests.support.world import NOW, TODAY, day, minute


@pytest.fixture(autouse=True)
def pilot(world):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-02-01")


def wanted(world, start="PLA", end="PLC", on="2026-06-15", **details):
    return bookings.Wanted(
        world.person("LAB1001"), Booking(day(on), "PLAIN", world.path(start, end), **details)
    )


def book(world, *ends, **details):
    return bookings.book(world.ctx, [wanted(world, *ends, **details)])[0]


def states(world):
    return [one.state.value for one in bookings.person_bookings(world.ctx, world.person("LAB1001"))]


def stored_runs(world):
    return [made.run for made in latest_runs(world.ctx, world.person("LAB1001"), 0, 99)]


def third_line(world, start="PLA", end="PLC"):
    add_change(world.ctx, day("2026-01-01"), ChangeKind.NEW_LINE, world.path(start, end), "3RD", "km 4, LHS")


def test_only_a_run_actually_made_gives_credit(world):
    numbers = [book(world), book(world, "PLC", "PLA")]
    assert world.states("LAB1001", "PLAIN") == ["lapsed"]
    for number in numbers:
        bookings.record_made(world.ctx, world.person("LAB1001"), number)
    assert (states(world), world.states("LAB1001", "PLAIN")) == (["done", "done"], ["declaration_due"])
    with pytest.raises(Conflict, match="already settled"):
        bookings.record_made(world.ctx, world.person("LAB1001"), numbers[0])
    assert len(stored_runs(world)) == 2


@pytest.mark.parametrize(
    ("details", "why"),
    [
        ({"on": "2026-06-14"}, "is past"),
        ({"on": "2026-06-20"}, "Absent from 20.06.2026 to 21.06.2026"),
        ({"on": "2026-06-21"}, "Absent from"),
        ({"on": "2026-07-01"}, "No longer in service"),
        ({"on": "2026-06-16"}, "Already booked that day: PLA–PLC"),
        ({"on": "2026-06-16", "start": "HLA", "end": "HLD"}, "Already booked that day"),
        (
            {"on": "2026-06-16", "start": "PLC", "end": "PLA", "leaves_at": time(9)},
            "Already booked at that time",
        ),
        ({"on": "2026-06-17", "line": "3RD"}, "no line 3RD"),
        ({"on": "2026-06-17", "duty": Duty.WORKING}, "Not fit to work it. PLA–PLC: Last ran 01.02.2026"),
    ],
)
def test_a_clash_is_refused_with_its_reason_and_nothing_else_is_booked(world, details, why):
    add_absence(world.ctx, world.person("LAB1001"), AbsenceKind.LEAVE, day("2026-06-20"), day("2026-06-21"))
    retire(world.ctx, world.person("LAB1001"), day("2026-06-30"))
    book(world, on="2026-06-16", leaves_at=time(9))
    with pytest.raises(bookings.Clashes) as clashes:
        bookings.book(world.ctx, [wanted(world, on="2026-06-22"), wanted(world, **details)])
    assert list(clashes.value.refusals) == [1]
    assert why in clashes.value.refusals[1].message
    assert states(world) == ["booked"]


def test_runs_booked_together_clash_with_each_other(world):
    with pytest.raises(bookings.Clashes):
        bookings.book(world.ctx, [wanted(world), wanted(world)])


def test_another_lobbys_supervisor_cannot_book(world):
    ctx = world.acting_as("lobby_supervisor", lobbies=["FAR"])
    with pytest.raises(Forbidden):
        bookings.book(ctx, [wanted(world)])
    own = world.acting_as("staff", crew_id="LAB1001")
    with pytest.raises(Forbidden):
        bookings.record_made(own, find_person(own, "LAB1001"), book(world))


def test_a_matching_run_closes_the_booking_and_takes_its_line_once(world):
    third_line(world)
    book(world, line="3RD")
    run = Run(minute("2026-06-15T07:00"), minute("2026-06-15T09:00"), Duty.LEARNING, world.path("PLA", "PLC"))
    tallies = [add_runs(world.ctx, [(world.person("LAB1001"), [run])]) for _again in range(2)]
    assert [(tally.new, tally.known) for tally in tallies] == [(1, 0), (0, 1)]
    assert (states(world), [row.line for row in stored_runs(world)]) == (["done"], ["3RD"])


def test_a_longer_run_closes_the_booking_but_earns_no_line_on_a_guess(world):
    third_line(world)
    book(world, "PLA", "PLB", line="3RD")
    world.run("LAB1001", "PLA", "PLC", "2026-06-15T07:00", "learning")
    assert (states(world), [row.line for row in stored_runs(world)]) == (["done"], [None])


def test_the_legs_of_one_duty_close_a_booking_together(world):
    third_line(world)
    book(world, line="3RD")
    legs = [
        Run(minute(f"2026-06-15T0{hour}:00"), None, Duty.LEARNING, world.path(*ends))
        for hour, ends in ((7, ("PLA", "PLB")), (8, ("PLB", "PLC")))
    ]
    add_runs(world.ctx, [(world.person("LAB1001"), legs)])
    assert (states(world), [row.line for row in stored_runs(world)]) == (["done"], ["3RD", "3RD"])


@pytest.mark.parametrize(
    "run",
    [
        ("PLC", "PLA", "2026-06-15T07:00", "learning"),
        ("PLA", "PLB", "2026-06-15T07:00", "learning"),
        ("PLA", "PLC", "2026-06-14T07:00", "learning"),
        ("PLA", "PLC", "2026-06-15T07:00", "spare"),
        ("PLA", "PLC", "2026-06-15T07:00", "working"),
    ],
)
def test_another_way_part_day_or_duty_closes_nothing(world, run):
    book(world)
    world.run("LAB1001", *run)
    assert states(world) == ["booked"]


def test_one_run_closes_one_booking_the_nearest_in_time(world):
    book(world, leaves_at=time(6))
    book(world, leaves_at=time(11))
    world.run("LAB1001", "PLA", "PLC", "2026-06-15T10:40", "learning", hours=1)
    assert states(world) == ["booked", "done"]


def test_a_night_run_may_leave_after_midnight_and_needs_its_times(world, clock):
    number = book(world, by_night=True)
    with pytest.raises(Invalid, match="times"):
        bookings.record_made(world.ctx, world.person("LAB1001"), number)
    clock.move_to(NOW.replace(day=16))
    world.run("LAB1001", "PLA", "PLC", "2026-06-16T00:30", "learning")
    assert states(world) == ["done"]


def test_withdrawing_the_run_opens_its_booking_again(world):
    bookings.record_made(world.ctx, world.person("LAB1001"), book(world))
    withdraw(world.ctx, world.ctx.db.get_one(RunRow, 1), "Entered for the wrong person")
    assert states(world) == ["booked"]


def test_a_run_recorded_before_it_was_booked_is_not_recorded_twice(world):
    world.run("LAB1001", "PLA", "PLC", "2026-06-15T07:00", "learning")
    bookings.record_made(world.ctx, world.person("LAB1001"), book(world))
    assert (states(world), len(stored_runs(world))) == (["done"], 1)
    with pytest.raises(Conflict, match="closed another booking"):
        bookings.record_made(world.ctx, world.person("LAB1001"), book(world), *stored_runs(world)[:1])


def test_a_run_still_to_come_is_neither_made_nor_missed(world):
    number = book(world, on="2026-06-16")
    with pytest.raises(Invalid, match="not left yet"):
        bookings.record_made(world.ctx, world.person("LAB1001"), number)
    with pytest.raises(Invalid, match="Cancel it instead"):
        bookings.give_up(world.ctx, world.person("LAB1001"), number, BookingState.MISSED, "Ill")


def test_a_missed_booking_is_closed_by_a_late_report_but_a_cancelled_one_is_not(world):
    first, _second = book(world), book(world, "PLC", "PLA")
    bookings.give_up(
        world.ctx, world.person("LAB1001"), first, BookingState.MISSED, "No word", and_later=True
    )
    assert states(world) == ["missed", "cancelled"]
    world.run("LAB1001", "PLA", "PLC", "2026-06-15T05:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-15T09:00", "learning")
    assert states(world) == ["done", "cancelled"]


@pytest.mark.parametrize(
    ("last_trip", "first_day"), [("2026-03-15", TODAY), ("2026-03-16", day("2026-06-16"))]
)
def test_a_proposal_starts_today_only_if_tomorrow_would_be_too_late(world, last_trip, first_day):
    world.opening("LAB1001", "PLAIN", last_trip)
    (plan,) = planning.draw_up(world.ctx, {world.person("LAB1001"): []})
    assert [run.day for run in plan.sections[0].runs] == [first_day]
