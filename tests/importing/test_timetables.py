import zipfile
from datetime import date

import pytest

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.rows.train_cells import weekdays
from crewtrack.rules.trains.timetable import Halt
from crewtrack.services.network.timetables import draft_timetable, timetable_of
from tests.support.lobby import ago, section

SHEET = "train,station,arrival,departure,days"
FEED = {
    "stops.txt": "\ufeffstop_id,stop_code,stop_name,parent_station\n"
    '1,PLA,"Palash, Jn",\n2,PLC,C,\n2a,,Platform,2\n3,XYZ,Far,',
    "routes.txt": "route_id,route_short_name\nr,01017",
    "trips.txt": "route_id,service_id,trip_id\nr,s,t",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t,49:10:00,49:10:00,2a,10\nt,9:00:00,9:00:00,3,1\nt,47:00:00,47:05:30,1,2",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n"
    "s,1,0,0,0,0,0,0,20260601,20260630",
    "calendar_dates.txt": "service_id,date,exception_type\ns,20260622,2\ns,20260624,1",
}


def feed(lobby, tmp_path, **changed):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in (FEED | {f"{key}.txt": text for key, text in changed.items()}).items():
            archive.writestr(f"gtfs/{name}", text)
    return import_file(lobby.ctx, tmp_path / "feed.zip", Order("feed.zip", Choices("timetable")))


def test_a_feed_is_read_by_its_specification(lobby, tmp_path):
    assert feed(lobby, tmp_path).new == 1
    timetable = timetable_of(lobby.ctx, "LAB")
    (train,) = timetable.numbered("1017")
    assert train.halts == (Halt("XYZ", 540, 540), Halt("PLA", 2820, 2825), Halt("PLC", 2950, 2950))
    days = [
        date(2026, 5, 25),
        date(2026, 6, 15),
        date(2026, 6, 22),
        date(2026, 6, 24),
        date(2026, 7, 6),
        date(2026, 7, 8),
    ]
    assert [timetable.runs_on(train, day) for day in days] == [False, True, False, True, True, False]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"trips": "route_id,service_id,trip_id\nr,nope,t"}, "trips.txt, line 2, service_id: 'nope'"),
        (
            {"stop_times": "trip_id,stop_id,stop_sequence,arrival_time\nt,1,1,9.30"},
            "line 2, arrival_time: '9.30'",
        ),
        ({"stops": "stop_name\nA"}, "stops.txt has no column stop_id"),
    ],
)
def test_a_faulty_feed_is_refused_with_the_place(lobby, tmp_path, changed, words):
    assert words in feed(lobby, tmp_path, **changed).refusal
    assert timetable_of(lobby.ctx, "LAB") is None


def test_a_new_timetable_replaces_the_old_and_an_undo_brings_it_back(lobby, tmp_path):
    first = lobby.given("timetable", "1,PLA,,23:30,Mon Thu", ",PLC,01:10,,", headings=SHEET)
    lobby.given("timetable", "1,PLA,,23:30,Mon Thu", ",PLC,01:10,,", headings=SHEET)
    newer = feed(lobby, tmp_path)
    assert not timetable_of(lobby.ctx, "LAB").numbered("1")
    lobby.undo(newer)
    lobby.undo(first)
    (train,) = timetable_of(lobby.ctx, "LAB").trains
    assert (train.halts[1].arrives, train.calendar.weekdays) == (25 * 60 + 10, {0, 3})


def test_a_supervisors_timetable_is_their_own_lobbys(lobby):
    supervisor = lobby.world.acting_as("lobby_supervisor")
    lobby.given("timetable", "1,PLA,,08:00,", "1,PLC,10:00,,", headings=SHEET, ctx=supervisor)
    assert (bool(timetable_of(supervisor, "LAB")), timetable_of(supervisor, "FAR")) == (True, None)


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ("Daily", range(7)),
        ("Sat-Mon", (0, 5, 6)),
        ("except Sun", range(6)),
        ("YNYNNNN", (0, 2)),
        ("सोम, गुरु", (0, 3)),
    ],
)
def test_running_days(written, days):
    assert weekdays(written) == tuple(days)


@pytest.mark.parametrize("written", ["12,001", "12.001", "12\xa0001", "१२००१", "１２００１", "12001.0"])
def test_a_train_has_one_number_however_a_spreadsheet_shows_it(lobby, written):
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(2)},,learning,12001")
    lobby.given("trips", f'LAB1002,PLA,PLC,{ago(2)},,learning,"{written}"')
    assert lobby.rows("LAB1002", "owed_up") == [(2,)]


def test_a_trains_halts_settle_the_path(lobby):
    lobby.given("sections", *section("LOOP", "PLA", "LPX", "PLC"))
    run = f"LAB1002,PLA,PLC,{ago(2)},,learning,7"
    assert "More than one way" in lobby.offer("trips", run).problems[0]
    lobby.given("timetable", "007,PLA,,08:00,", "007,LPX,09:00,,", "007,PLC,10:00,,", headings=SHEET)
    assert "halts at LPX" in lobby.offer("trips", f"{run},,PLB").problems[0]
    lobby.given("trips", run)
    assert lobby.rows("LAB1002", "owed_up") == [(3,)]


def test_halts_far_off_the_section_are_not_credited_to_it(lobby):
    lobby.given("sections", *section("DIRECT", "RTM", "BNG", "FTD", "CNN", "UJN"))
    halts = ("RTM,,08:00", "FTD,09:00,", "INDB,10:00,", "DWX,11:00,", "UJN,12:00,")
    lobby.given("timetable", *(f"9,{halt}" for halt in halts), headings=SHEET)
    assert "halts at INDB, DWX" in lobby.offer("trips", f"LAB1002,RTM,UJN,{ago(2)},,learning,9").problems[0]


def test_a_draft_has_the_trains_that_ran_twice_at_about_one_time(lobby):
    runs = ((7, "08:00", "51"), (14, "08:20", "51"), (8, "02:00", "BOXN"), (9, "09:00", "BOXN"))
    lobby.given(
        "trips",
        *(f"LAB1002,PLA,PLC,{ago(back)} {at},{ago(back)} 11:00,spare,{train}" for back, at, train in runs),
    )
    assert draft_timetable(lobby.ctx, lobby.world.lobby()) == 1
    (train,) = timetable_of(lobby.ctx, "LAB").trains
    assert (train.number, train.halts[0].departs, train.calendar.weekdays) == ("51", 480, {0})
