import zipfile
from datetime import time, timedelta

import pytest

from crewtrack.errors import Invalid
from crewtrack.importing._timetable_sheet import sheet_rows
from crewtrack.importing.gtfs import read_feed
from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.kinds import TIMETABLE
from crewtrack.importing.rows.train_cells import weekdays
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import to_minute
from crewtrack.rules.trains._seasons import joined
from crewtrack.rules.trains.timetable import EVERY_DAY, Calendar, Halt, Timetable, Train
from crewtrack.services.desk.bookings import Wanted, book
from crewtrack.services.network.timetables import coverage_warnings, save_timetable, timetable_of
from tests.support.world import TODAY

HALTS = (Halt("PLA", None, 480), Halt("PLC", 600, None))
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FEED = {
    "stops": "stop_id\nPLA\nPLC",
    "routes": "route_id,route_short_name,route_type\nr,101,2",
    "trips": "route_id,service_id,trip_id\nr,s,t",
    "stop_times": TIMES + "t,08:00:00,08:00:00,PLA,1\nt,10:00:00,10:00:00,PLC,2",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "s,1,1,1,1,1,0,0,20260601,20261231\nweekend,0,0,0,0,0,1,1,20260601,20261231",
}
BOTH_WAYS = FEED["stop_times"] + "\nu,12:00:00,12:00:00,PLC,1\nu,14:00:00,14:00:00,PLA,2"


def day(ahead):
    return TODAY + timedelta(ahead)


def daily(number, first, last):
    return Train(number, HALTS, Calendar(EVERY_DAY, day(first), day(last)))


def running(timetable, ahead):
    return sorted(train.number for train in timetable.trains if timetable.runs_on(train, day(ahead)))


@pytest.fixture
def feed(tmp_path):
    def write(**changed):
        with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in (FEED | changed).items():
                archive.writestr(f"{name}.txt", text)
        return tmp_path / "feed.zip"

    return write


def trains_in(path):
    return read_feed(path, lambda note: None, {"PLA", "PLC"})


def test_only_the_trains_of_the_last_week_carry_on():
    timetable = Timetable([daily("lasting", -300, -1), daily("withdrawn", -300, -200)])
    assert running(timetable, 5) == ["lasting"]


@pytest.mark.parametrize(
    "special", [Calendar(frozenset(), added=frozenset({day(300)})), Calendar(EVERY_DAY, day(300), day(305))]
)
def test_a_far_off_special_does_not_hide_the_end_and_still_runs_on_its_day(special):
    timetable = Timetable([daily("usual", -90, 3), Train("special", HALTS, special)])
    assert timetable.ends_on == day(3)
    assert [running(timetable, ahead) for ahead in (10, 300)] == [["usual"], ["special", "usual"]]


def test_a_feed_of_single_dates_covers_them_all():
    timetable = Timetable([Train("1", HALTS, Calendar(frozenset(), added=frozenset(map(day, range(30)))))])
    assert timetable.seasons == ((day(0), day(29)),)
    assert running(timetable, 40) == ["1"]


def test_one_cancelled_run_in_the_last_week_is_not_cancelled_for_good():
    calendar = Calendar(EVERY_DAY, day(-60), day(0), removed=frozenset({day(-1)}))
    assert running(Timetable([Train("1", HALTS, calendar)]), 6) == ["1"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_later_feed_takes_over_on_its_first_day_whichever_was_loaded_first(order):
    loaded = [Timetable([daily("old", -30, 30)]), Timetable([daily("new", 40, 400)])][::order]
    timetable = joined(loaded, TODAY)
    assert [running(timetable, ahead) for ahead in (0, 39, 40, 500)] == [["old"], ["old"], ["new"], ["new"]]
    assert timetable.uncovered(day(0), day(60)) == [(day(31), day(39))]


def test_a_corrected_feed_replaces_the_one_for_the_same_days():
    timetable = joined([Timetable([daily("old", -30, 200)]), Timetable([daily("new", -40, 200)])], TODAY)
    assert [train.number for train in timetable.trains] == ["new"]


def test_every_day_that_no_timetable_covers_is_warned_of():
    timetable = Timetable([daily("1", 5, 25)])
    before, after = coverage_warnings(timetable, day(1), day(30))
    assert f"{day(1):%d.%m.%Y} to {day(4):%d.%m.%Y}" in before
    assert f"ends on {day(25):%d.%m.%Y}" in after
    assert coverage_warnings(timetable, day(5), day(25)) == []


def test_a_lobby_keeps_its_trains_until_next_seasons_timetable_starts(lobby):
    save_timetable(lobby.ctx, [daily("old", -30, 200)])
    save_timetable(lobby.ctx, [daily("new", 40, 400)])
    timetable = timetable_of(lobby.ctx, "LAB")
    assert [running(timetable, ahead) for ahead in (39, 40)] == [["old"], ["new"]]


def test_a_timetable_of_another_railway_replaces_nothing(lobby, feed):
    save_timetable(lobby.ctx, [daily("ours", -30, 200)])
    far = feed(stops="stop_id\nXA\nXB", stop_times=TIMES + "t,8:00:00,8:00:00,XA,1\nt,9:00:00,9:00:00,XB,2")
    assert "The timetable in use is kept" in import_file(lobby.ctx, far, Order("far.zip")).refusal
    save_timetable(lobby.ctx, trains_in(far))  # as one for all lobbies, of use to another, would be
    assert running(timetable_of(lobby.ctx, "LAB"), 1) == ["ours"]


@pytest.mark.parametrize(("route_type", "trains"), [("2", 1), ("106", 1), ("3", 0), ("714", 0), ("4", 0)])
def test_only_railway_routes_are_trains(feed, route_type, trains):
    assert len(trains_in(feed(routes=f"route_id,route_type\nr,{route_type}"))) == trains


def test_a_feeds_time_that_goes_back_at_midnight_is_the_next_days(feed):
    (train,) = trains_in(feed(stop_times=TIMES + "t,23:00:00,23:00:00,PLA,1\nt,01:00:00,01:00:00,PLC,2"))
    assert train.halts[1].arrives == 25 * 60


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"stop_times": TIMES + "t,9:00:00,9:00:00,PLA,1\nt,8:00:00,8:00:00,PLC,2"}, "line 3: This time is"),
        ({"stop_times": TIMES + "t,8:00:00,8:00:00,PLA,1\nt,9:00:00,9:00:00,PLC,1"}, "'1' comes twice"),
        ({"trips": FEED["trips"] + "\nr,s,t"}, "trip_id: 't' comes twice"),
        ({"stops": "stop_id\nPLA" + "," * 100_000}, "far too long"),
        ({"stops": "stop_id\nPLA" + ',"\n"' * 30_000}, "far too long"),
    ],
)
def test_a_feed_that_breaks_the_reference_is_refused(feed, changed, words):
    with pytest.raises(Invalid, match=words):
        trains_in(feed(**changed))


@pytest.mark.parametrize(
    "stops",
    [
        "x,PLA,\ny,PLC,",
        "PLA,1001,\nx,,PLA\nPLC,1002,\ny,,PLC",
        "S1,,\nx,PLA,S1\nS2,,\ny,PLC,S2",
        "x,PLA-PF1,\ny,plc_2,",
    ],
)
def test_a_station_is_found_wherever_its_code_is(feed, stops):
    times = TIMES + "t,8:00:00,8:00:00,x,1\nt,9:00:00,9:00:00,y,2"
    (train,) = trains_in(feed(stops=f"stop_id,stop_code,parent_station\n{stops}", stop_times=times))
    assert [halt.station for halt in train.halts] == ["PLA", "PLC"]


def test_a_routes_name_is_a_number_only_if_it_is_one_trains(feed):
    line = feed(trips=FEED["trips"] + "\nr,s,u", stop_times=BOTH_WAYS)
    assert [train.number for train in trains_in(line)] == ["t", "u"]
    later_at_weekends = FEED["stop_times"] + "\nu,09:00:00,09:00:00,PLA,1\nu,11:00:00,11:00:00,PLC,2"
    one_train = feed(trips=FEED["trips"] + "\nr,weekend,u", stop_times=later_at_weekends)
    assert [train.number for train in trains_in(one_train)] == ["101", "101"]


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("दिन", ("1", "1", "2"), EVERY_DAY),
        ("Days", ("1.0", "1.0", "2.0"), EVERY_DAY),
        ("Day", ("Mon", "Mon", "Tue"), {0}),
        ("Days", ("Wed Sun", "Wed Sun", "Mon Thu"), {2, 6}),
        ("Days", ("1", "", ""), {0}),
        ("Days", ("3", "3", "4"), {2}),
    ],
)
def test_a_day_on_each_halt_does_not_cut_the_train(lobby, heading, cells, days):
    halts = ("7,PLA,..,22:50", "7,PLB,23:40,23:42", "7,PLC,00:35,..")
    rows = (f"{halt},{cell}" for halt, cell in zip(halts, cells, strict=True))
    lobby.given("timetable", *rows, headings=f"train,station,arrival,departure,{heading}")
    (train,) = timetable_of(lobby.ctx, "LAB").trains
    assert (train.halts[-1].arrives, train.calendar.weekdays) == (24 * 60 + 35, days)


def test_zeros_for_the_first_arrival_and_the_last_departure_are_no_times(lobby):
    rows = ("7,PLA,00:00:00,23:10:00", "7,PLC,01:00:00,00:00:00")
    lobby.given("timetable", *rows, headings="Train No,Station Code,Arrival time,Departure Time")
    (train,) = timetable_of(lobby.ctx, "LAB").trains
    assert train.halts == (Halt("PLA", None, 23 * 60 + 10), Halt("PLC", 25 * 60, None))


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ("Sat only", (5,)),
        ("Sundays", (6,)),
        ("Mon. to Fri.", (0, 1, 2, 3, 4)),
        ("Tues and Thurs", (1, 3)),
        ("..", None),
    ],
)
def test_running_days_as_timetables_print_them(written, days):
    assert weekdays(written) == days


def test_a_timetable_written_as_a_sheet_loads_again_with_its_dates(lobby):
    slow = (Halt("PLA", None, 480), Halt("PLB", 1900, 1905), Halt("PLC", 3500, None))
    trains = [
        Train(
            "01",
            slow,
            Calendar(frozenset({0, 3}), day(-9), day(90), frozenset({day(1)}), frozenset({day(7)})),
        ),
        Train("01", HALTS, Calendar(frozenset(), added=frozenset({day(2), day(5)}))),
        Train("2", HALTS),
    ]
    rows = (",".join(cell or "" for cell in row) for row in sheet_rows(Timetable(trains)))
    lobby.given("timetable", *rows, headings=",".join(TIMETABLE.headings))
    assert timetable_of(lobby.ctx, "LAB").trains == trains


def test_a_new_timetable_names_the_bookings_whose_trains_are_gone(lobby):
    headings = "train,station,arrival,departure"
    lobby.given("timetable", "7,PLA,,08:00", "7,PLC,10:00,", headings=headings)
    run = Booking(day(3), "PLAIN", lobby.world.path("PLA", "PLC"), train="7", leaves_at=time(8))
    run = run._replace(arrives=to_minute(day(3)) + 600)
    book(lobby.ctx, [Wanted(lobby.world.person("LAB1002"), run)])
    kept = lobby.given(
        "timetable", "7,PLA,,08:00", "7,PLC,10:00,", "9,PLC,,11:00", "9,PLA,13:00,", headings=headings
    )
    gone = lobby.offer("timetable", "9,PLC,,11:00", "9,PLA,13:00,", headings=headings, dry_run=True)
    assert (kept.warnings, "LAB1002" in " ".join(gone.warnings)) == ([], True)
