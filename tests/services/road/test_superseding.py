import pytest

from crewtrack.importing.listed import import_trip_rows
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.terms import Duty
from crewtrack.services.desk import bookings
from crewtrack.services.files.undoing import undo_import
from crewtrack.services.registers.breach_notes import annotate, find_breach
from crewtrack.services.road.person_records import latest_runs
from crewtrack.services.upkeep.verifying import verify
from tests.support.world import TODAY, minute

TIMES = {"departure": "2026-06-15T03:00", "arrival": "2026-06-15T05:00"}


@pytest.fixture(autouse=True)
def pilot(world):
    return world.hire(sections=["PLAIN"])


def send(world, duty, **times):
    run = {"crew_id": "LAB1001", "from": "PLA", "to": "PLC", "departure": "2026-06-15", "duty": duty}
    return import_trip_rows(world.ctx, [run | times])


def runs(world):
    return [made.run for made in latest_runs(world.ctx, world.person("LAB1001"), 0, 9)]


def test_a_run_marked_as_made_takes_its_times_from_a_later_file_and_loses_them_if_that_is_undone(
    world, pilot
):
    def standing():
        (booking,) = bookings.person_bookings(world.ctx, world.person("LAB1001"))
        debt = world.portions("LAB1001")[0].verdict.debt
        return booking.state, [run.arrives for run in runs(world)], debt.up, debt.nights.total

    wanted = bookings.Wanted(pilot, Booking(TODAY, "PLAIN", world.path("PLA", "PLC"), duty=Duty.LEARNING))
    bookings.record_made(world.ctx, pilot, *bookings.book(world.ctx, [wanted]))
    assert standing() == (BookingState.DONE, [None], 2, 2)

    assert send(world, "learning", **TIMES) == {
        "new": 0,
        "updated": 1,
        "known": 0,
        "ignored": 0,
        "breaches": 0,
        "contradicting": 0,
        "held_back": 0,
        "held_back_rows": [],
    }
    assert standing() == (BookingState.DONE, [minute(TIMES["arrival"])], 2, 1)
    assert send(world, "learning", **TIMES)["known"] == 1

    for number in (1, 2):
        undo_import(world.ctx, number, "The wrong file")
    assert standing() == (BookingState.DONE, [None], 2, 2)
    assert verify(world.ctx).is_sound


def test_a_note_on_a_breach_follows_the_run(world):
    send(world, "working")
    annotate(world.ctx, world.lobby(), runs(world)[0].id, "Counselled")
    send(world, "working", **TIMES)
    (run,) = runs(world)
    assert [note.text for note in find_breach(world.ctx, world.lobby(), run.id).notes] == ["Counselled"]
    assert verify(world.ctx).is_sound


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_undoing_both_files_leaves_no_run(world, order):
    send(world, "working")
    send(world, "working", **TIMES)
    for number in order:
        undo_import(world.ctx, number, "The wrong file")
    assert runs(world) == []
