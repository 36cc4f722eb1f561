from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.errors import Invalid
from crewtrack.importing.rows.dates import DateOrder, Dates
from crewtrack.rules.dates import from_minute, to_minute


@pytest.mark.parametrize(
    "cell",
    [
        *("03/04/2026", "3.4.26", "03-APR-2026", "3 April 2026", "Apr 3, 2026", "3rd Apr '26", "03APR26"),
        *("2026-04-03", "2026/4/3", "20260403", "46115", 46115.0, date(2026, 4, 3), "०३.०४.२०२६"),
        *("3 अप्रैल 2026", "\xa003-04-2026\xa0", "Fri, 03 Apr 2026", "03.04.2026.", "03–04–2026 00:00:00"),
    ],
)
def test_dates_are_day_first(cell):
    assert Dates().day(cell) == date(2026, 4, 3)


@pytest.mark.parametrize("form", ["%d.%m.%y", "%d.%m.%Y", "%d/%m/%y", "%d-%m-%y", "%d %m %y", "%d-%b-%y"])
def test_every_day_of_a_year_is_read_back_in_each_usual_form(form):
    dates = Dates()
    for day in map(date.fromordinal, range(date(2024, 1, 1).toordinal(), date(2025, 1, 1).toordinal())):
        typed = day.strftime(form)
        assert (dates.day(typed), dates.start(typed)) == (day, -to_minute(day))
        assert dates.when(f"{typed} 07:30") == to_minute(day) + 450


@pytest.mark.parametrize("cell", ["09.03.26", "9-03", "9.03", "0903", 9.03, "09:03"])
def test_a_column_of_times_holds_times(cell):
    assert Dates().time(cell) == 9 * 60 + 3


@pytest.mark.parametrize("cell", [9.0, 40.0, "21.3", "soon"])
def test_a_doubtful_time_is_refused_as_a_time(cell):
    with pytest.raises(Invalid, match="is not a time"):
        Dates().time(cell)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("03-04-2026 21:30", "03 21:30"),
        ("2026-04-03T21:30:59.000", "03 21:30"),
        ("3/4/26 9:30 pm", "03 21:30"),
        ("3/4/26 12:05 A.M.", "03 00:05"),
        ("3/4/26 12:05 PM", "03 12:05"),
        ("3.4.2026 21.30 hrs", "03 21:30"),
        ("3.4.2026 2130", "03 21:30"),
        ("3.4.2026 24:00", "04 00:00"),
        ("2026-04-03T20:00Z", "04 01:30"),
        ("2026-04-03T21:30+05:30", "03 21:30"),
        ("46115.895833333", "03 21:30"),
    ],
)
def test_times_are_indian_standard_time(cell, expected):
    dates = Dates()
    assert [f"{from_minute(dates.when(cell)):%d %H:%M}" for _ in range(2)] == [expected] * 2


@pytest.mark.parametrize(
    "cell",
    [
        "31.02.2026",
        "3.4",
        "April 2026",
        "3.4.202",
        "3.4.2026 25:00",
        "3.4.26 13:00 AM",
        "21:30",
        "2026",
        "#N/A",
    ],
)
def test_what_is_not_surely_a_date_is_refused(cell):
    with pytest.raises(Invalid):
        Dates().day(cell)


@settings(derandomize=True, max_examples=60)
@given(st.lists(st.datetimes(datetime(2026, 1, 1), datetime(2026, 1, 3)), max_size=20))
def test_remembering_the_halves_of_times_changes_none(moments):
    dates = Dates()
    for m in moments:
        short = f"{m.day}/{m.month}/{m:%y} {m.hour % 12 or 12}:{m:%M %p}"
        for cell in (f"{m:%Y-%m-%dT%H:%M}", f"{m:%d %b %Y %H:%M:%S}", short):
            assert dates.when(cell) == to_minute(m)


MONTH_FIRST = "crew_id,test,due\nA1,PME,03/04/2026\nA2,PME,04/23/2026\n"


def test_a_file_that_shows_month_first_dates_is_refused_with_those_rows(read):
    with pytest.raises(Invalid, match="Row 3, due: 04/23/2026"):
        read(MONTH_FIRST)


def test_a_file_said_to_be_month_first_is_read_so(read):
    rows, _ = read(MONTH_FIRST, date_order=DateOrder.MONTH_FIRST)
    assert [row[3] for row in rows] == [date(2026, 3, 4), date(2026, 4, 23)]


def test_in_a_file_said_to_be_day_first_only_that_row_is_wrong(read):
    rows, report = read(MONTH_FIRST, date_order=DateOrder.DAY_FIRST)
    assert ([row[3] for row in rows], [problem.row for problem in report.problems]) == (
        [date(2026, 4, 3)],
        [3],
    )


def test_a_file_whose_dates_could_all_be_either_says_how_they_were_read(read):
    content = "crew_id,test,due\nA1,PME,03/04/2026\n"
    assert "3/4 was read as day 3 of month 4" in read(content)[1].notes[0]
    assert read(content + "A2,PME,13/04/2026")[1].notes == []
