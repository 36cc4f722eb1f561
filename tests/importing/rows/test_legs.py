import pytest

from crewtrack.rules.dates import from_minute
from crewtrack.rules.terms import Duty

CMS = (
    "CREW MANAGEMENT SYSTEM\nDUTY DETAILS\n"
    "S.No.,CREW ID,NAME,DESIG,SIGNON DATE,SIGNON STTN,DEPARTURE,ARRIVAL,SIGNOFF DATE,SIGNOFF STTN,DUTY TYPE\n"
)


def times(rows):
    return [tuple(minute and f"{from_minute(minute):%d %H:%M}" for minute in row[4:6]) for row in rows]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("departure,arrival", "3.4.26,", ("03 00:00", None)),
        ("departure,arrival", "3.4.26,4.4.26", ("03 00:00", None)),
        ("departure,arrival", "3.4.26 09:00,3.4.26", ("03 09:00", None)),
        ("departure,arrival", "3.4.26 21:00,02:00", ("03 21:00", "04 02:00")),
        ("date,dep,arr", "3.4.26,9.30,2400", ("03 09:30", "04 00:00")),
        ("date,dep,arr", "3.4.26,00:00,3 AM", ("03 00:00", "03 03:00")),
        ("dep date,dep time,arr date,arr time", "3.4.26,9:00 PM,5.4.26,1:00", ("03 21:00", "05 01:00")),
        (
            "Departure,,Arrival,\n,,,,Date,Time,Date,Time",
            "3.4.26,21:00,4.4.26,1:00",
            ("03 21:00", "04 01:00"),
        ),
    ],
)
def test_times_may_stand_with_their_dates_or_apart(read, headings, cells, expected):
    rows, _ = read(f"crew_id,from,to,duty,{headings}\nA1,AA,BB,Working.,{cells}")
    assert times(rows) == [expected]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("AA,BB,LR,3.4.26 10:00,09:00", "Is the arrival 21:00?"),
        ("AA,BB,LR,3.4.26,3.4.26 12:00", "none of departure"),
        ("AA,BB,LR,10:00,", "date of departure is missing"),
        ("AA,,LR,3.4.26,", "to: This cell is empty"),
        ("AA,BB,lerning,3.4.26,", "Did you mean learning?"),
    ],
)
def test_a_doubtful_trip_is_refused(read, cells, cause):
    rows, report = read(f"crew_id,from,to,duty,departure,arrival\nA1,{cells}")
    assert not rows
    assert cause in report.describe(report.problems[0])


def test_a_leg_without_a_departure_takes_its_dutys_sign_on_wherever_that_row_stands(read):
    rows, _ = read(CMS + "1,A1,X,LPG,-,AA,-,-,-,BB,WR\n1,A1,X,LPG,03-04-2026 08:00,AA,-,-,-,AA,WT")
    assert times(rows) == [("03 08:00", None)]


def test_legs_without_departures_follow_one_another(read):
    rows, _ = read(
        CMS + "1,A1,X,LPG,03-04-2026 08:00,AA,-,-,-,BB,WR\n1,A1,X,LPG,-,BB,-,03-04-2026 11:00,-,CC,WR\n"
        "1,A1,X,LPG,-,CC,-,03-04-2026 13:00,-,DD,WR"
    )
    assert times(rows) == [("03 08:00", None), ("03 08:01", "03 11:00"), ("03 11:00", "03 13:00")]


def test_other_cms_codes_and_legs_that_go_nowhere_are_counted_until_a_code_is_mapped(read):
    content = CMS + "".join(
        f"{day},A1,X,LPG,0{day}-04-2026 08:00,AA,-,-,-,{end},{code}\n"
        for day, end, code in [(1, "BB", "WG"), (2, "AA", "WR"), (3, "BB", "ZZ")]
    )
    rows, report = read(content)
    assert (rows, report.problems, report.ignored.total(), report.unknown_duties) == ([], [], 3, {"ZZ": 1})
    assert [row[6] for row in read(content, duty_codes={"ZZ": Duty.LEARNING})[0]] == [Duty.LEARNING]
