"""Lists of tests and absences that contradict the record (R12, R13, R17)."""

from datetime import timedelta

import pytest

from crewtrack.rules.doubts import Ruling
from crewtrack.services.doubts.listing import lobby_doubts
from tests.support.lobby import ago

pytestmark = pytest.mark.databases("sqlite")


def medical(lobby, due, examined="", week=0):
    """Lists of different weeks differ in another row, and so in their bytes."""
    return lobby.given("tests", f"LAB1001,PME,{due},{examined}", f"LAB1002,TEST{week},{ago(-100)}")


def sick(lobby, first, last="", week=0):
    return lobby.given(
        "absences", f"LAB1001,{first},{last},sickness", f"LAB1002,{ago(300 - week)},{ago(300 - week)},leave"
    )


def advice(lobby, **when):
    return [found.code for found in lobby.check("LAB1001", **when).advice]


@pytest.mark.parametrize("examined", ["", ago(400)])
def test_a_list_that_puts_a_mistyped_medical_right_is_heard(lobby, examined):
    medical(lobby, ago(7), examined)
    medical(lobby, ago(-1400), week=1)
    assert (medical(lobby, ago(7), week=2).contradicting, lobby.fit("LAB1001")) == (1, False)
    assert advice(lobby) == ["record_in_doubt"]


def test_the_very_same_file_again_says_nothing_new_unless_it_was_undone(lobby):
    first = medical(lobby, ago(7))
    medical(lobby, ago(-1400), week=1)
    again = medical(lobby, ago(7))
    assert (again.contradicting, lobby.fit("LAB1001")) == (0, True)
    for summary in (first, again):
        lobby.undo(summary)
    assert (medical(lobby, ago(7)).contradicting, lobby.fit("LAB1001")) == (1, False)


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_that_gives_both_dates_again_tells_a_history(lobby, order):
    dates = [ago(7), ago(-1400)]
    for due in dates:
        medical(lobby, due)
    lobby.given("tests", *(f"LAB1001,PME,{due}" for due in dates[::order]))
    assert (lobby.fit("LAB1001"), lobby.doubts()) == (True, [])


def test_an_examination_outranks_a_later_due_date_that_was_on_record_before_it(lobby, clock):
    medical(lobby, ago(-700))
    clock.shift(timedelta(days=60))
    medical(lobby, ago(-50), ago(-20))
    medical(lobby, ago(-700), week=1)
    assert [lobby.fit("LAB1001", on=ago(-days)) for days in (19, 50, 51)] == [True, True, False]
    assert lobby.doubts() == []


def test_a_short_medical_that_comes_after_a_stale_list_counts_and_is_asked_about(lobby, clock):
    medical(lobby, ago(-700))
    medical(lobby, ago(-5), ago(20))
    clock.shift(timedelta(days=6))
    assert (lobby.fit("LAB1001", on=ago(-6)), len(lobby.doubts())) == (False, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_due_dates_for_one_examination_the_earlier_counts_until_settled(lobby, order):
    summaries = [medical(lobby, due, ago(40)) for due in [ago(7), ago(-700)][::order]]
    assert (summaries[1].contradicting, lobby.fit("LAB1001")) == (1, False)
    lobby.settle(Ruling.LATER_DATE)
    assert (medical(lobby, ago(7), ago(40), week=1).contradicting, lobby.fit("LAB1001")) == (0, True)


def test_a_due_date_in_doubt_is_not_asked_about_until_it_bars(lobby, clock):
    for due in (ago(-700), ago(-5)):
        medical(lobby, due)
    assert (lobby.doubts(), advice(lobby), advice(lobby, on=ago(-6))) == ([], [], ["record_in_doubt"])
    assert len(lobby_doubts(lobby.ctx, lobby.world.lobby(), with_idle=True)) == 1
    clock.shift(timedelta(days=6))
    assert len(lobby.doubts()) == 1


def test_a_renewal_with_no_day_of_examination_proves_nothing_of_the_days_before_its_entry(lobby):
    for due in (ago(20), ago(-1400)):
        medical(lobby, due)
    assert [advice(lobby, on=ago(days)) for days in (20, 19, 1, 0)] == [
        [],
        ["record_in_doubt"],
        ["record_in_doubt"],
        [],
    ]
    medical(lobby, ago(-1400), ago(25))
    assert advice(lobby, on=ago(10)) == []


@pytest.mark.parametrize(("people", "is_warned"), [(2, False), (3, True)])
def test_an_old_list_that_would_bar_many_says_so_in_its_preview(lobby, people, is_warned):
    crew_ids = [lobby.world.hire(f"LAB30{number}").crew_id for number in range(people)]
    lobby.given("tests", *(f"{crew_id},PME,{ago(-1400)}" for crew_id in crew_ids))
    preview = lobby.offer("tests", *(f"{crew_id},PME,{ago(7)}" for crew_id in crew_ids), dry_run=True)
    assert (preview.contradicting, "older than the record" in " ".join(preview.notes)) == (people, is_warned)


@pytest.mark.databases("sqlite", "postgresql")
@pytest.mark.parametrize("last", ["", ago(-5)])
@pytest.mark.parametrize(("ruling", "fit"), [(Ruling.FIRST_RIGHT, False), (Ruling.SECOND_RIGHT, True)])
def test_still_sick_in_a_later_file_is_not_fit_until_settled_for_good(lobby, last, ruling, fit):
    sick(lobby, ago(20), ago(5))
    assert (sick(lobby, ago(20), last).contradicting, lobby.fit("LAB1001"), advice(lobby)) == (
        1,
        False,
        ["record_in_doubt"],
    )
    lobby.settle(ruling)
    for week, end in enumerate((ago(5), last), 1):
        assert sick(lobby, ago(20), end, week).contradicting == 0
    assert (lobby.fit("LAB1001"), lobby.doubts()) == (fit, [])


def test_an_end_closes_an_open_absence_and_only_a_new_file_opens_it_again(lobby):
    sick(lobby, ago(20))
    sick(lobby, ago(20), ago(5))
    sick(lobby, ago(20))
    assert (lobby.fit("LAB1001"), lobby.doubts()) == (True, [])
    sick(lobby, ago(20), week=1)
    assert (lobby.fit("LAB1001"), len(lobby.doubts())) == (False, 1)


def test_leave_that_a_later_list_moves_bars_on_both_sets_of_days_and_is_asked_about(lobby):
    sick(lobby, ago(2), ago(-8))
    sick(lobby, ago(-3), ago(-12))
    assert [lobby.fit("LAB1001", on=ago(days)) for days in (0, -12)] == [False, False]
    lobby.settle(Ruling.SECOND_RIGHT)
    assert [lobby.fit("LAB1001", on=ago(days)) for days in (0, -12)] == [True, False]


@pytest.mark.databases("sqlite", "postgresql")
@pytest.mark.parametrize(
    ("ruling", "is_away", "owed"),
    [(Ruling.BOTH_RIGHT, True, 2), (Ruling.CAME_BACK, False, 2), (Ruling.WAS_ABSENT, True, 3)],
)
def test_a_run_on_a_day_of_absence_keeps_its_credit_and_is_asked_about(lobby, ruling, is_away, owed):
    run = f"LAB1001,PLA,PLC,{ago(3)},,learning"
    sick(lobby, ago(20))
    lobby.given("trips", run)
    assert (lobby.owed_up("LAB1001"), advice(lobby)) == ([2], ["record_in_doubt"])
    lobby.settle(ruling)
    sick(lobby, ago(20), week=1)
    lobby.given("trips", run)
    assert (lobby.fit("LAB1001"), lobby.owed_up("LAB1001"), lobby.doubts()) == (not is_away, [owed], [])


def test_a_run_in_a_past_absence_is_no_question_while_nothing_hangs_on_it(lobby):
    lobby.given("register", f"LAB1001,PLAIN,{ago(30)}")
    sick(lobby, ago(20), ago(10))
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(10)} 23:00,,working")
    assert (lobby.doubts(), len(lobby_doubts(lobby.ctx, lobby.world.lobby(), with_idle=True))) == ([], 1)
