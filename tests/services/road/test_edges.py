"""The edges of what is kept and what is replayed, where one character would give a wrong answer."""

from datetime import date

import pytest

from crewtrack.rules.bookings import Booking
from crewtrack.rules.terms import Duty
from crewtrack.services.desk import bookings, fitness
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.store.bookings import Booked
from tests.support.lobby import ago
from tests.support.world import TODAY

pytestmark = pytest.mark.databases("sqlite")


def test_who_is_fit_is_kept_apart_for_each_day_and_each_path(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(80)}")

    def fit(start, end, on):
        found = fitness.check_lobby(lobby.ctx, lobby.world.lobby(), lobby.world.path(start, end), on)
        return [one.member.crew_id for one in found if one.fit]

    assert [fit("PLA", "PLC", TODAY), fit("PLA", "PLC", ago(-30)), fit("HLA", "HLB", TODAY)] == [
        ["LAB1001"],
        [],
        [],
    ]


def test_a_realignment_on_the_day_of_someones_last_record_is_replayed_for_them(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(30)}")
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(9)},,working")
    lobby.given("changes", f"{ago(9)},realignment,PLA,PLC")
    assert (lobby.fit("LAB1001", "PLA", "PLC"), len(lobby.breaches())) == (False, 1)


def test_a_run_at_the_first_minute_after_a_lapse_is_a_breach(lobby):
    lobby.given("register", "LAB1001,PLAIN,2026-01-10")
    lobby.given("trips", "LAB1001,PLA,PLB,2026-04-10,,working", "LAB1001,PLB,PLC,2026-04-11,,working")
    assert [one.breach.run.path.start for one in lobby.breaches()] == ["PLB"]


def test_an_upgrade_to_automatic_dated_back_undoes_learning_on_the_plain_scale(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(120)}")
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(9)},,learning", f"LAB1002,PLC,PLA,{ago(8)},,learning")
    assert lobby.fit("LAB1002", "PLA", "PLC")
    lobby.given("changes", f"{ago(20)},automatic,PLA,PLC")
    assert lobby.owed_up() == [2]


def test_an_undone_promotion_gives_back_the_road_and_the_grade(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(30)}")
    taken = lobby.given("promotions", f"LAB1002,{ago(9)},ALP,LPG")
    assert not lobby.fit("LAB1002", "PLA", "PLC")
    lobby.undo(taken)
    assert (lobby.fit("LAB1002", "PLA", "PLC"), lobby.world.person("LAB1002").grade) == (True, "ALP")


def test_a_working_booking_is_judged_for_its_own_day_when_made_and_when_shown(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(10)}")
    lobby.given("tests", f"LAB1001,PME,{ago(-5)}")
    person = lobby.world.person("LAB1001")
    run = Booking(ago(-6), "PLAIN", lobby.world.path("PLA", "PLC"), duty=Duty.WORKING)
    with pytest.raises(bookings.Clashes):
        bookings.book(lobby.ctx, [bookings.Wanted(person, run)])
    bookings.book(lobby.ctx, [bookings.Wanted(person, run._replace(day=ago(-days))) for days in (2, 3, 4)])
    lobby.given("tests", f"LAB1001,REFT,{ago(-2)}")
    lobby.given("changes", f"{ago(-4)},realignment,PLA,PLC")
    booked = [Booked(person.member, one) for one in bookings.person_bookings(lobby.ctx, person)]
    bars = bars_to_bookings(lobby.ctx, booked).values()
    assert [[bar.code for bar in own] for own in bars] == [
        [],
        ["test_overdue"],
        ["test_overdue", "not_learnt"],
    ]


def test_a_run_at_the_very_minute_of_the_last_record_is_put_in_its_place(lobby):
    """Without times, work comes before the day's learning, so it was made on a lapsed road."""
    lobby.given("register", f"LAB1002,PLAIN,{ago(120)}")
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(10)},,learning", f"LAB1002,PLC,PLA,{ago(9)},,learning")
    assert lobby.given("trips", f"LAB1002,PLA,PLC,{ago(9)},,working").breaches == 1


@pytest.mark.parametrize("in_one_file", [False, True])
def test_a_record_at_the_first_minute_of_a_half_year_belongs_to_that_half(lobby, in_one_file):
    days = ["2025-12-31", "2026-01-01", "2026-01-03"]
    rows = [f"LAB1002,PLA,PLC,{on},,learning" for on in days]
    for file in [rows] if in_one_file else [[row] for row in rows]:
        lobby.given("trips", *file)
    owed = [lobby.rows("LAB1002", "owed_up", on=date(2026, 1, on))[0][0] for on in (1, 2)]
    assert owed == [1, 1]
    lobby.given("trips", "LAB1001,PLA,PLC,2025-07-01,,learning", "LAB1001,PLA,PLC,2026-02-01,,learning")
    assert lobby.rows("LAB1001", "owed_up", on=date(2025, 7, 2)) == [(2,)]
