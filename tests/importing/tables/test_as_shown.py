"""A cell is read as it is shown, in every format alike."""

from datetime import date, datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.errors import Invalid
from crewtrack.rules.dates import from_minute
from tests.support.workbooks import WORKBOOKS, Error, Styled, shown, write

in_each_workbook = pytest.mark.parametrize("form", WORKBOOKS)
STAFF = ["crew_id", "name", "grade", "lobby"]
REGISTER = ["crew_id", "section", "last_trip"]
TRIPS = ["crew_id", "from", "to", "duty", "date", "dep time", "arr time"]
WAY = ["LAB1", "PLA", "PLC", "LR"]
DAY = date(2026, 5, 20)


def times(rows):
    return [tuple(minute and f"{from_minute(minute):%d %H:%M}" for minute in row[4:6]) for row in rows]


def messages(report):
    return [problem.message for problem in report.problems]


@in_each_workbook
def test_zeros_and_times_held_in_a_number_format_are_kept(read, form):
    rows, _report = read(write(form, [STAFF, [Styled(123, "0000000"), "Zero", "LPG", "LAB"]]))
    assert rows[0][1] == "0000123"
    pairs = [(15, 230, "0000"), (9, 12.3, "0.00"), (21.3, 0.45, "0.00")]
    table = [[*WAY, DAY, Styled(departs, look), Styled(arrives, look)] for departs, arrives, look in pairs]
    assert times(read(write(form, [TRIPS, *table]))[0]) == [
        ("20 00:15", "20 02:30"),
        ("20 09:00", "20 12:30"),
        ("20 21:30", "21 00:45"),
    ]


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_a_colon_in_the_format_and_24_00_are_times(read, form):
    rows, _report = read(write(form, [TRIPS, [*WAY, DAY, Styled(2130, '00":"00'), Styled(1, "h:mm")]]))
    assert times(rows) == [("20 21:30", "21 00:00")]


@in_each_workbook
@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#N/A"])
def test_an_error_is_neither_a_name_nor_plain_territory(read, form, error):
    for table in (
        [STAFF, ["LAB1", Error(error), "LPG", "LAB"]],
        [["section", "station", "territory"], ["A", "B", Error(error)]],
    ):
        rows, report = read(write(form, table))
        assert (rows, "spreadsheet error" in messages(report)[0]) == ([], True)


@pytest.mark.parametrize("form", ["xlsx", "ods"])
def test_a_formula_with_no_result_is_not_an_empty_cell(read, form):
    rows, report = read(
        write(form, [["crew_id", "number", "tested_on", "valid_until"], ["LAB1", "C1", DAY, "=C2+9"]])
    )
    assert (rows, "has no result" in messages(report)[0]) == ([], True)


@in_each_workbook
def test_a_merged_ghat_covers_each_of_its_rows(read, form):
    table = [
        ["section", "station", "territory"],
        ["S", "A", Styled("ghat", rows=2)],
        ["S", "B"],
        ["S", "C"],
        ["S", "D"],
    ]
    assert [row[5] for row in read(write(form, table))[0]] == ["ghat", "ghat", None, None]


@in_each_workbook
def test_a_count_of_days_follows_the_workbooks_own_calendar(read, form):
    table = [REGISTER, ["LAB1", "S", (DAY - date(1904, 1, 1)).days], ["LAB2", "S", DAY]]
    assert [row[3] for row in read(write(form, table, from_1904=True))[0]] == [DAY, DAY]


@in_each_workbook
def test_a_hidden_sheet_and_a_legacy_hindi_font_are_named(read, form):
    table = [STAFF, ["LAB1", Styled("jke dqekj", font="Kruti Dev 010"), "LPG", "LAB"]]
    rows, report = read(
        write(form, table, Assistants=[STAFF, ["LAB2", "B", "ALP", "LAB"]], hidden=["Assistants"])
    )
    assert len(rows) == 1
    assert ["font Kruti Dev 010" in report.notes[0], "Assistants is hidden" in report.notes[1]] == [
        True,
        True,
    ]


@in_each_workbook
def test_a_bare_date_is_midnight_only_among_times(read, form):
    headings = ["crew_id", "from", "to", "duty", "departure", "arrival"]
    bare, timed = (
        [*WAY, DAY, time(2, 30)],
        [[*WAY, datetime(2026, 5, on, 9, 30), time(12)] for on in (21, 22)],
    )
    assert times(read(write(form, [headings, bare, *timed]))[0])[0] == ("20 00:00", "20 02:30")
    for table in ([headings, bare], [TRIPS, [*WAY, DAY, None, time(12, 30)]]):
        rows, report = read(write(form, table))
        assert (rows, "none of departure" in messages(report)[0]) == ([], True)


@in_each_workbook
def test_one_date_that_excel_may_have_swapped_is_queried(read, form):
    content = write(form, [REGISTER, ["LAB1", "S", date(2026, 3, 5)], ["LAB2", "S", "25/05/2026"]])
    with pytest.raises(Invalid, match="swapped days and months"):
        read(content)


@pytest.mark.parametrize(
    ("departs", "arrives", "other"), [("11:30", "2:15", "14:15"), ("2:15", "16:00", "04:00")]
)
def test_an_arrival_that_would_do_twelve_hours_earlier_is_queried_unless_it_has_its_date(
    read, departs, arrives, other
):
    table = [
        TRIPS,
        [*WAY, DAY, departs, arrives],
        [*WAY, DAY, "11:30", "21.05.2026 02:15"],
        [*WAY, DAY, "20:00", "8:00"],
    ]
    rows, report = read(write("csv", table))
    assert (len(rows), f"Is the arrival {other}?" in messages(report)[0]) == (2, True)


def test_a_ditto_mark_means_the_cell_above_and_needs_one(read):
    table = [
        STAFF,
        ["LAB0", "A", '"', "DO"],
        ["LAB1", "A", "LPG", "DO"],
        ["LAB2", "B", "-do-", "- Do -"],
        ["LAB3", "C", "〃", "do"],
    ]
    rows, report = read(write("csv", table))
    assert ([row[3:5] for row in rows], len(report.problems)) == ([("LPG", "DO")] * 3, 1)


_DAYS = st.dates(date(2026, 1, 1), date(2026, 6, 1))
_CLOCK = st.tuples(st.integers(0, 23), st.integers(0, 59))
_TIMES = st.one_of(
    _CLOCK.map(lambda at: time(*at)),
    _CLOCK.map(lambda at: Styled(at[0] * 100 + at[1], "0000")),
    _CLOCK.map(lambda at: Styled(round(at[0] + at[1] / 100, 2), "0.00")),
    st.sampled_from([None, "-", "24:00", "-do-", "noon", Error("#REF!")]),
)
_IDS = st.one_of(
    st.integers(1, 9999).map(lambda n: Styled(n, "000000")),
    st.sampled_from(["LAB1", '"', None, Error("#REF!")]),
)
_MOMENTS = st.one_of(
    _DAYS, st.tuples(_DAYS, _CLOCK).map(lambda at: datetime.combine(at[0], time(*at[1]))), st.none()
)
_TABLES = st.one_of(
    st.lists(st.tuples(_IDS, *map(st.just, WAY[1:]), _MOMENTS, _TIMES, _TIMES), min_size=1, max_size=5).map(
        lambda rows: [TRIPS, *rows]
    ),
    st.lists(
        st.tuples(
            _IDS, *[st.one_of(_DAYS, st.sampled_from([None, "NA", "LR due", "-do-", Error("#REF!")]))] * 2
        ),
        min_size=1,
        max_size=5,
    ).map(lambda rows: [["crew_id", "PLA-PLC", "HLA-HLD"], *rows]),
)


@settings(max_examples=10)
@given(table=_TABLES)
def test_one_table_gives_the_same_records_or_refusals_in_every_format_typed_or_as_text(read, table):
    def outcome(form, rows):
        records, report = read(write(form, rows), sections=["PLA-PLC", "HLA-HLD"])
        return records, report.problems

    as_text = [[shown(cell) or None for cell in row] for row in table]
    for form in WORKBOOKS:
        assert outcome(form, table) == outcome(form, as_text) == outcome("csv", table), form
