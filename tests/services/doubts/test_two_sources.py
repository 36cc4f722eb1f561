"""Two sources tell of one run differently, by every way in (R14, R17)."""

from datetime import time, timedelta

import pytest

from crewtrack.errors import Invalid
from crewtrack.importing.listed import import_trip_rows
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.doubts import Ruling
from crewtrack.services.desk import bookings
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.road.corrections import correct_run
from crewtrack.services.road.person_records import latest_runs
from crewtrack.store.models.road import RunRow
from tests.support.lobby import ago, section
from tests.support.world import TODAY

pytestmark = pytest.mark.databases("sqlite")

CMS = "S.No.,CREW ID,SIGNON DATE,SIGNON STTN,DEPARTURE,ARRIVAL,SIGNOFF STTN,DUTY TYPE,TRAIN NO"


def trip(times="", way="PLA,PLC", duty="learning", train="", days=3, who="LAB1002"):
    departs, _, arrives = times.partition("-")
    day = ago(days)
    return f"{who},{way},{day} {departs},{f'{day} {arrives}' if arrives else ''},{duty},{train}"


def book(lobby, **details):
    wanted = Booking(TODAY, "PLAIN", lobby.world.path("PLA", "PLC"), **details)
    return bookings.book(lobby.ctx, [bookings.Wanted(lobby.world.person("LAB1002"), wanted)])[0]


def tick(lobby, number):
    bookings.record_made(lobby.ctx, lobby.world.person("LAB1002"), number)


@pytest.mark.parametrize(("train", "questions"), [("12001", 0), ("12155", 1)])
def test_a_run_marked_as_made_and_then_listed_counts_once(lobby, train, questions):
    tick(lobby, book(lobby, train="12001", leaves_at=time(8)))
    summary = lobby.given("trips", trip("08:20-11:00", train=train, days=0))
    assert (lobby.owed_up(), len(lobby.doubts()), summary.contradicting) == ([2], questions, questions)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (trip("08:00-09:30", train="12001"), trip("09:40-11:10", train="12001")),
        (trip("07:55-10:00", train="12001"), trip("07:52-10:04", train="12001")),
        (trip(train="BCNE"), trip("09:00-12:00", train="BCN/E")),
    ],
    ids=["a late train", "three minutes apart", "a goods train spelt two ways"],
)
def test_one_train_told_twice_counts_once_and_is_no_question(lobby, first, second):
    lobby.given("trips", first)
    assert lobby.given("trips", second).contradicting == 0
    assert (lobby.owed_up(), lobby_doubts(lobby.ctx, lobby.world.lobby(), with_idle=True)) == ([2], [])


def test_a_run_that_slips_past_midnight_counts_once(lobby):
    lobby.given("trips", trip(train="12001", days=5))
    lobby.given("trips", trip("00:10-02:00", train="12001", days=4))
    assert lobby.owed_up() == [2]


@pytest.mark.databases("sqlite", "postgresql")
def test_a_round_trip_told_at_two_hours_counts_once_until_a_file_holds_both(lobby):
    early = [trip("08:00-10:00", train="1"), trip("12:00-14:00", "PLC,PLA", train="2")]
    late = [trip("15:00-17:00", train="3"), trip("19:00-21:00", "PLC,PLA", train="4")]
    for rows in (early, late):
        lobby.given("trips", *rows)
    assert (lobby.owed_up(), len(lobby.doubts())) == ([2], 2)
    both = lobby.given("trips", *early, *late)
    assert (both.known, lobby.owed_up(), lobby.doubts(), lobby.faults()) == (4, [1], [], [])
    lobby.undo(both)
    assert (lobby.owed_up(), len(lobby.doubts()), lobby.faults()) == ([2], 2, [])


def test_each_request_to_the_api_is_a_source_and_its_answer_counts_what_disagrees(lobby):
    row = {"crew_id": "LAB1002", "from": "PLA", "to": "PLC", "departure": str(ago(3)), "duty": "learning"}
    answers = [import_trip_rows(lobby.ctx, [row | {"train": train}]) for train in ("101", "103")]
    assert [(answer["new"], answer["known"], answer["contradicting"]) for answer in answers] == [
        (1, 0, 0),
        (0, 0, 1),
    ]
    assert lobby.owed_up() == [2]


def test_each_form_is_a_source(lobby):
    for hour in ("08", "15"):
        lobby.world.run("LAB1002", "PLA", "PLC", f"{ago(3)} {hour}:00", "learning")
    assert lobby.owed_up() == [2]
    lobby.world.run("LAB1002", "PLC", "PLA", f"{ago(3)} 11:30", "learning")
    assert lobby.owed_up() == [1]


@pytest.mark.parametrize("spare_comes_first", [False, True])
def test_a_row_that_says_spare_is_kept_and_takes_the_credit_away(lobby, spare_comes_first):
    lobby.given("register", f"LAB1002,PLAIN,{ago(120)}")
    files = [[trip(), trip(way="PLC,PLA")], [trip("14:00-17:00", "PLC,PLA", "spare")]]
    summaries = [lobby.given("trips", *rows) for rows in files[:: -1 if spare_comes_first else 1]]
    assert (summaries[1].contradicting, summaries[1].known, lobby.fit("LAB1002", "PLA", "PLC")) == (
        1,
        0,
        False,
    )
    lobby.settle(Ruling.SECOND_RIGHT)
    as_legs = [trip("14:00-15:00", "PLC,PLB", "spare"), trip("15:05-17:00", "PLB,PLA", "spare")]
    lobby.given("trips", *as_legs)
    assert (lobby.fit("LAB1002", "PLA", "PLC"), lobby.doubts()) == (True, [])


@pytest.mark.parametrize(
    ("signs_on", "arrives", "nights_owed"), [("05:45", "11:00", 1), ("20:00", "23:30", 0)]
)
def test_a_sign_on_time_makes_no_night_run_but_an_arrival_does(lobby, signs_on, arrives, nights_owed):
    day = f"{ago(3):%d-%m-%Y}"
    lobby.given("trips", f"1,LAB1002,{day} {signs_on},PLA,-,{day} {arrives},PLC,LR,BCN", headings=CMS)
    assert (lobby.rows("LAB1002", "night_up"), lobby.faults()) == ([(nights_owed,)], [])


@pytest.mark.parametrize(
    ("train", "is_missed", "lines_owed"),
    [("12001", False, []), ("12155", False, ["3RD"]), ("12001", True, ["3RD"])],
)
def test_a_booking_lends_its_line_only_to_its_own_train_and_not_once_missed(
    lobby, train, is_missed, lines_owed
):
    lobby.given("sections", *section("PLAIN", "PLA,plain,3RD", "PLB", "PLC"), update=True)
    number = book(lobby, train="12001", line="3RD")
    if is_missed:
        bookings.give_up(lobby.ctx, lobby.world.person("LAB1002"), number, BookingState.MISSED, "Blocked")
    lobby.given("trips", trip("09:00-11:00", train=train, days=0))
    assert lobby.rows("LAB1002", "lines_owed")[0] == (lines_owed,)


def test_a_withdrawn_run_is_held_back_on_another_train_and_at_another_hour(lobby):
    lobby.given("trips", trip("08:00-10:00", train="101"))
    lobby.withdraw(RunRow)
    assert (lobby.given("trips", trip("15:00-17:00", train="103")).held_back, lobby.owed_up()) == (1, [3])


def test_of_two_dates_the_earlier_keeps_the_road_and_the_later_may_be_a_breach(lobby):
    lobby.given("register", "LAB1001,PLAIN,2026-03-10", "LAB1002,PLAIN,2026-04-01")
    for times in ("2026-06-10 23:50,2026-06-11 02:00", "2026-06-11 00:20,2026-06-11 02:30"):
        lobby.given("trips", *(f"{who},PLA,PLC,{times},working" for who in ("LAB1001", "LAB1002")))
    assert (lobby.fit("LAB1001", "PLA", "PLC"), len(lobby.breaches())) == (False, 1)
    assert lobby.rows("LAB1002", "valid_until") == [("2026-09-10",)]
    lobby.settle(Ruling.SECOND_RIGHT)
    assert (lobby.fit("LAB1001", "PLA", "PLC"), lobby.breaches(), lobby.faults()) == (True, [], [])


def test_a_file_that_puts_someone_elsewhere_goes_in_and_neither_run_counts_until_one_is_chosen(lobby):
    lobby.given("trips", trip("08:00-11:00"))
    elsewhere = trip("08:30-12:00", "HLA,HLD")
    assert (lobby.given("trips", elsewhere).contradicting, lobby.owed_up()) == (1, [3])
    lobby.settle(Ruling.FIRST_RIGHT)
    assert (lobby.given("trips", elsewhere).held_back, lobby.owed_up(), lobby.doubts()) == (1, [2], [])
    with pytest.raises(Invalid, match="overlaps"):
        lobby.world.run("LAB1002", "HLA", "HLD", f"{ago(3)} 08:30")


def test_correcting_a_mistyped_date_leaves_the_true_run_that_it_lay_on(lobby):
    lobby.given("trips", trip("08:00-10:00", train="101", days=10))
    lobby.given("trips", trip("07:00-09:00", train="103", days=10))
    person = lobby.world.person("LAB1002")
    (wrong,) = (made.run for made in latest_runs(lobby.ctx, person, 0, 9))
    week = timedelta(days=7) // timedelta(minutes=1)
    correct_run(
        lobby.ctx,
        person,
        wrong.id,
        wrong._replace(departs=wrong.departs + week, arrives=wrong.arrives + week),
        "Date",
    )
    assert lobby.owed_up() == [1]
