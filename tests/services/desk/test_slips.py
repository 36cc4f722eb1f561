import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.bookings import Booking
from crewtrack.services.desk import bookings, slips
from tests.support.lobby import ago
from tests.support.world import TODAY


@pytest.fixture
def numbers(lobby):
    """The assistant, lapsed, is booked out and back today, and out tomorrow."""
    world = lobby.world
    world.opening("LAB1002", "PLAIN", "2026-02-01")
    out, back = (Booking(TODAY, "PLAIN", world.path(*ends)) for ends in (("PLA", "PLC"), ("PLC", "PLA")))
    runs = (out, back, out._replace(day=ago(-1)))
    return bookings.book(lobby.ctx, [bookings.Wanted(world.person("LAB1002"), run) for run in runs])


def booked(lobby):
    return bookings.person_bookings(lobby.ctx, lobby.world.person("LAB1002"))


def enter(lobby, made, missed=(), reason=""):
    runs = {one.id: bookings.as_booked(one) for one in booked(lobby) if one.id in made}
    return slips.enter_slip(lobby.ctx, lobby.world.person("LAB1002"), runs, missed, reason)


def test_a_slip_is_entered_whole_or_not_at_all(lobby, numbers):
    with pytest.raises(bookings.Clashes) as refused:
        enter(lobby, numbers)
    assert (list(refused.value.refusals), lobby.owed_up()) == ([numbers[2]], [1])
    enter(lobby, numbers[:1], numbers[1:2], "The train was cancelled")
    assert [one.state for one in booked(lobby)] == ["done", "missed", "booked"]


def test_undoing_made_takes_the_credit_back_and_holds_back_no_file(lobby, numbers):
    enter(lobby, numbers[:2])
    assert lobby.fit("LAB1002", "PLA", "PLC")
    slips.undo_made(lobby.ctx, lobby.world.person("LAB1002"), numbers[1])
    assert (lobby.fit("LAB1002", "PLA", "PLC"), booked(lobby)[1].state) == (False, "booked")
    lobby.given("trips", f"LAB1002,PLC,PLA,{TODAY} 08:00,{TODAY} 10:00,learning")
    assert (lobby.fit("LAB1002", "PLA", "PLC"), booked(lobby)[1].state, lobby.doubts()) == (True, "done", [])


@pytest.mark.parametrize("times", [f"{TODAY} 08:00,{TODAY} 10:00", f"{TODAY},"])
def test_made_is_not_undone_once_a_file_has_the_run(lobby, numbers, times):
    enter(lobby, numbers[:1])
    lobby.given("trips", f"LAB1002,PLA,PLC,{times},learning")
    with pytest.raises(Conflict, match="Another record"):
        slips.undo_made(lobby.ctx, lobby.world.person("LAB1002"), numbers[0])


def test_a_slip_moves_as_a_whole_and_never_onto_an_absence(lobby, numbers):
    lobby.given("absences", f"LAB1002,{ago(-6)},{ago(-7)},leave")
    with pytest.raises(Invalid, match="Absent"):
        slips.move_slip(lobby.ctx, lobby.world.person("LAB1002"), numbers, ago(-5))
    assert booked(lobby)[0].day == TODAY
    slips.move_slip(lobby.ctx, lobby.world.person("LAB1002"), numbers, ago(-1))
    assert [one.day for one in booked(lobby)] == [ago(-1), ago(-1), ago(-2)]
