"""One journey, by every way in (R14), and the doubts that this leaves (R17)."""

from datetime import time
from itertools import permutations

import pytest

from crewtrack.rules.bookings import Booking
from crewtrack.rules.doubts import Ruling
from crewtrack.services.desk import bookings
from crewtrack.services.doubts.settling import settle_journeys_as_one
from crewtrack.services.road.corrections import correct_run
from crewtrack.services.road.person_records import latest_runs
from crewtrack.store.models.road import RunRow
from tests.support.lobby import ago, section
from tests.support.world import TODAY

NOTED = [f"LAB1002,PLA,PLC,{TODAY},,learning"]
SIGNED_ON = [f"LAB1002,PLA,PLC,{TODAY} 04:50,,learning,12002"]
LEGS = [
    f"LAB1002,PLA,PLB,{TODAY} 05:00,{TODAY} 06:00,learning,12002",
    f"LAB1002,PLB,PLC,{TODAY} 06:05,{TODAY} 07:00,learning,12002",
]


def book(lobby, **details):
    wanted = Booking(TODAY, "PLAIN", lobby.world.path("PLA", "PLC"), **details)
    return bookings.book(lobby.ctx, [bookings.Wanted(lobby.world.person("LAB1002"), wanted)])[0]


def tick(lobby, number):
    bookings.record_made(lobby.ctx, lobby.world.person("LAB1002"), number)


def states(lobby):
    return [one.state for one in bookings.person_bookings(lobby.ctx, lobby.world.person("LAB1002"))]


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize("files", list(permutations([NOTED, SIGNED_ON, LEGS])))
def test_a_run_without_times_its_sign_on_and_its_legs_count_once_in_any_order(lobby, files):
    taken = {id(rows): lobby.given("trips", *rows) for rows in files}
    assert lobby.rows("LAB1002", "owed_up", "night_up") == [(2, 0), (2, 1)]
    assert len(latest_runs(lobby.ctx, lobby.world.person("LAB1002"), 0, 9)) == 2
    lobby.undo(taken[id(LEGS)])
    assert lobby.rows("LAB1002", "owed_up", "night_up") == [(2, 1)]


def test_a_train_number_without_its_zero_is_the_same_train(lobby):
    for train in ("01234", "1234"):
        lobby.given("trips", f"{NOTED[0]},{train}")
    assert (lobby.owed_up(), lobby.doubts()) == ([2], [])


def test_a_ticked_booking_and_its_legs_count_once_and_close_no_second_booking(lobby):
    first, _second = book(lobby, leaves_at=time(5)), book(lobby, leaves_at=time(11))
    tick(lobby, first)
    assert lobby.given("trips", *LEGS).updated == 2
    assert (lobby.owed_up(), states(lobby)) == ([2, 2], ["done", "booked"])


def test_two_bookings_each_marked_as_made_are_two_runs_whatever_a_file_then_holds(lobby):
    for number in [book(lobby, leaves_at=time(hour)) for hour in (5, 11)]:
        tick(lobby, number)
    assert (lobby.owed_up(), lobby.doubts()) == ([1], [])
    lobby.given("trips", *LEGS)
    assert (lobby.owed_up(), states(lobby)) == ([1, 1], ["done", "done"])


def test_legs_from_two_files_close_a_booking_and_it_stays_closed_while_any_record_stands(lobby):
    book(lobby)
    taken = [lobby.given("trips", leg) for leg in LEGS]
    assert states(lobby) == ["done"]
    noted = lobby.given("trips", *NOTED)
    for one in taken:
        lobby.undo(one)
    assert states(lobby) == ["done"]
    lobby.undo(noted)
    assert states(lobby) == ["booked"]


@pytest.mark.parametrize(("ruling", "owed"), [(Ruling.ONE_RUN, 2), (Ruling.TWO_RUNS, 1)])
def test_two_rows_without_times_wait_for_the_supervisor_whose_word_outlasts_the_file(lobby, ruling, owed):
    lobby.given("trips", *NOTED * 2)
    assert [advice.code for advice in lobby.check("LAB1002").advice] == ["record_in_doubt"]
    assert (lobby.owed_up(), lobby.check("LAB1002", on=ago(1)).advice) == ([2], [])
    lobby.settle(ruling)
    assert lobby.given("trips", *NOTED * 2).known == 2
    assert (lobby.owed_up(), lobby.doubts()) == ([owed], [])


def test_settling_all_as_one_leaves_what_came_in_since_the_page_was_opened(lobby):
    lobby.given("trips", *NOTED * 2)
    (seen,) = lobby.doubts()
    lobby.given("trips", *[f"LAB1001,PLA,PLC,{TODAY},,learning"] * 2)
    assert settle_journeys_as_one(lobby.ctx, lobby.world.lobby(), seen.number) == 1
    assert [doubt.member.crew_id for doubt in lobby.doubts()] == ["LAB1001"]


def test_withdrawing_a_leg_does_not_bring_back_the_thinner_record_of_it(lobby):
    lobby.given("trips", *NOTED, *LEGS)
    lobby.withdraw(RunRow, id=3)
    assert lobby.owed_up() == [2, 3]
    assert lobby.given("trips", *NOTED, *LEGS).counts.items() >= {"held_back": 2, "known": 1}.items()
    assert lobby.owed_up() == [2, 3]


def test_correcting_a_legs_times_keeps_the_booking_and_the_file_cannot_put_them_back(lobby):
    tick(lobby, book(lobby))
    lobby.given("trips", *LEGS)
    person = lobby.world.person("LAB1002")
    wrong = latest_runs(lobby.ctx, person, 0, 9)[-1].run
    correct_run(
        lobby.ctx, person, wrong.id, wrong._replace(departs=wrong.arrives, arrives=wrong.arrives + 4), "Late"
    )
    assert lobby.given("trips", *LEGS).held_back == 1
    assert (lobby.rows("LAB1002", "owed_up", "night_up"), states(lobby)) == ([(2, 1)], ["done"])


def test_a_reversing_train_is_credited_where_it_went_and_never_round_a_loop(lobby):
    lobby.given("sections", *section("SPUR", "PLB", "SPX"))
    lobby.given("register", *(f"LAB1001,{name},{ago(100)}" for name in ("PLAIN", "SPUR")))
    run = f"LAB1001,PLA,PLC,{ago(30)},,working,,,SPX"
    lobby.undo(lobby.given("trips", run))
    lobby.given("trips", run)
    assert lobby.fit("LAB1001", "PLA", "SPX")
    lobby.given("sections", *section("L1", "SPX", "SPK"), *section("L2", "SPK", "PLC"))
    assert "More than one way" in lobby.offer("trips", run.replace(str(ago(30)), str(ago(20)))).problems[0]


def test_a_check_over_sections_with_opposite_up_words_each_as_its_own_section_has_it(lobby):
    lobby.given("sections", *section("BACK", "BKA", "PLC"))
    lobby.given("trips", f"LAB1002,PLA,BKA,{ago(3)},,learning")
    road = lobby.check("LAB1002", "PLA", "BKA").road
    assert [
        (one.section, one.start, one.end, one.verdict.debt.up, one.verdict.debt.down) for one in road
    ] == [
        ("PLAIN", "PLA", "PLC", 2, 3),
        ("BACK", "PLC", "BKA", 3, 2),
    ]
