from datetime import date

import pytest

from crewtrack.errors import Invalid
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.rows.reading import Choices, Reading


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_each_kind_is_told_from_its_headings(saved, kind):
    assert Reading(saved(",".join(kind.headings)), Choices()).layout.kind is kind


def test_titles_blank_rows_repeated_headings_and_footers_give_no_rows(read):
    rows, report = read(
        "Staff list; made up\n\nSl,DESIG.,Crew-Id,Depot,Name of Staff\n1,Sr. ALP,a 1@@,aaa,One\n,,,,\n"
        "Page 1 of 2\nSl,DESIG.,Crew-Id,Depot,Name of Staff\n2,guard,A२,AAA,Two\n3,,,,\nTotal,2,,,\n"
    )
    assert [row[:5] for row in rows] == [(4, "A1", "One", "SALP", "AAA"), (8, "A2", "Two", "TM", "AAA")]
    assert (report.problems, report.ignored.total()) == ([], 3)


def test_headings_repeated_in_another_order_are_followed(read):
    rows, _ = read(
        "crew_id,date,from,to\nA1,1.1.26,ALP,LPG\ncrew_id,date,to,from\nA2,1.1.26,LPG,ALP", "promotions"
    )
    assert [(row[0], *row[3:5]) for row in rows] == [(2, "ALP", "LPG"), (4, "ALP", "LPG")]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("A1", "Row 2, name: This cell is empty."),
        ("A1,One,LPGG,AAA", "Did you mean LPG?"),
        ("A1,One,LPG,AAA,BBB", "more cells than there are headings"),
        ("A1,???? ???,LPG,AAA", "letters were lost"),
        ("5.07E+10,One,LPG,AAA", "Excel has shortened"),
        ("A1,#REF!,LPG,AAA", "spreadsheet error"),
        ("A1,One,LPG,", "Row 2, lobby: This cell is empty."),
    ],
)
def test_a_wrong_row_is_reported_with_its_column_and_cause(read, row, problem):
    rows, report = read(f"crew_id,name,grade,lobby\n{row}\nA2,Two,LPG,AAA")
    assert [row[1] for row in rows] == ["A2"]
    assert problem in report.describe(report.problems[0])


def test_a_missing_column_is_named_and_can_be_pointed_out(read):
    content = "Token,test,due\nA1,PME,1.2.26"
    with pytest.raises(Invalid, match="No column was found for: crew_id"):
        read(content, "tests")
    assert read(content, "tests", columns={"crew_id": "token"})[0][0][1] == "A1"


def test_two_columns_with_one_heading_need_a_choice(read):
    content = "crew_id,test,due,Due\nA1,PME,1.2.26,2.2.26"
    with pytest.raises(Invalid, match="Two columns are headed"):
        read(content)
    assert read(content, columns={"due_date": "Due (2)"})[0][0][3] == date(2026, 2, 2)


def test_declarations_are_never_taken_for_a_register(read):
    with pytest.raises(Invalid, match="last_trip"):
        read("crew_id,section,date\nA1,AA-BB,1.2.26", "register")


def test_a_register_may_have_a_column_for_each_section(read):
    rows, report = read(
        "Crew ID,Name,DOB,AA - BB,Hill,AA-CX\nA1,One,1.1.80,1.2.26,NIL,3.2.26\nA2,Two,1.1.81,-,2.2.26,",
        sections=["AA-BB", "HILL", "AA-CC"],
    )
    assert [(*row[:3], row[3].day) for row in rows] == [
        (2, "A1", "AA - BB", 1),
        (2, "A1", "AA-CX", 3),  # kept, so that it is refused by name
        (3, "A2", "Hill", 2),
    ]
    assert report.notes == [
        "The dates are read as last trips on: AA - BB, Hill, AA-CX.",
        "Columns not read: Name, DOB.",
    ]


def test_a_section_named_once_runs_on_down_its_rows(read):
    rows, _ = read("Section;Stn Code;Km;Lobby\nAA-BB;aa;0;X Y\n;BB;12,5;\n;Total;12,5;")
    assert [(*row[1:3], row[4], row[8]) for row in rows] == [
        ("AA-BB", "AA", 0, ("X", "Y")),
        ("AA-BB", "BB", 12.5, ()),
    ]


def test_cms_biodata_takes_the_lobby_from_the_crew_id(read):
    rows, _ = read("EMP NO,CREW ID,CREW NAME,CREW DESG,APPOINT DATE\n5071,AAA1042@,MADE UP,SSHT,01-01-2010")
    assert rows[0][1:5] == ("AAA1042", "MADE UP", "LPS", "AAA")


def test_cms_tests_due_are_recognised(read):
    rows, _ = read(
        "SNO.,CREW ID,CREW NAME,CREW DESIGNATION,DUE\xa0DATE,TEST CODE,STATUS REASON\n"
        "1,AAA1042,MADE UP,LPG,05-01-2027\xa0,PME,-"
    )
    assert rows == [(2, "AAA1042", "PME", date(2027, 1, 5), None)]


def test_full_stops_make_no_new_lobby_line_or_test(read):
    assert read("crew_id,test,due\nA1.,P.M.E.,1.2.26")[0][0][1:3] == ("A1", "PME")
    assert read("section,station,extra_lines,lobbies\nS,AA.,3rd.,Lab.")[0][0][6::2] == (("3RD",), ("LAB",))


def test_a_stations_code_is_not_taken_from_the_column_of_its_name(read):
    rows, _ = read("Section,Station,Station Code,KM\nA-D,Amalgarh,AMG,831/12\n")
    assert rows[0][2:5] == ("AMG", "Amalgarh", 831)


@pytest.mark.parametrize(
    "lower",
    [
        ",Due date,Last trip,Due date,Last trip\nA1,2.4.26,2.1.26,3.4.26,3.1.26",
        ",Last trip,Due date,Last trip,Due date\nA1,2.1.26,2.4.26,3.1.26,3.4.26",
    ],
)
def test_of_two_columns_under_each_section_the_last_trip_is_read(read, lower):
    rows, report = read(f"Crew ID,PLAIN,,HILL,\n{lower}", "register", ["PLAIN", "HILL"])
    assert rows == [(3, "A1", "PLAIN", date(2026, 1, 2)), (3, "A1", "HILL", date(2026, 1, 3))]
    assert "Columns not read: PLAIN Due date, HILL Due date." in report.notes


def test_columns_under_a_section_of_which_none_is_the_last_trip_refuse_the_file(read):
    with pytest.raises(Invalid, match="further headings under PLAIN"):
        read("Crew ID,PLAIN,\n,UP,DN\nA1,2.1.26,3.1.26", "register", ["PLAIN"])


@pytest.mark.parametrize(
    ("content", "assumed"),
    [
        ("section,station,steep\nS,AMG,yes", "all are taken as plain"),
        ("crew_id,from,resumed,kind\nA1,1.1.26,9.1.26,leave", "lasts until one is entered"),
        ("crew_id,number,tested_on,good for\nA1,7,1.1.26,a year", "full validity"),
        ("crew_id,from,to,departure,sign off,duty\nA1,A,B,1.1.26 21:00,1.1.26 23:00,LR", "as by night"),
    ],
)
def test_what_is_assumed_for_want_of_a_column_is_said_when_another_was_not_read(read, content, assumed):
    assert assumed in " ".join(read(content)[1].notes)


@pytest.mark.parametrize(
    ("typed", "code"), [("Medical", "PME"), ("Refresher course", "REFT"), ("psy", "PSY")]
)
def test_a_usual_test_is_known_by_its_name(read, typed, code):
    assert read(f"crew_id,test,due_date\nA1,{typed},1.1.27")[0][0][2] == code


@pytest.mark.parametrize(
    ("typed", "grade"),
    [("Sr. Goods Guard", "TM"), ("Sr. TM", "TM"), ("LP (Mail/Exp)", "LPM"), ("Sr. Asst. Loco Pilot", "SALP")],
)
def test_grades_are_known_as_lobbies_write_them(read, typed, grade):
    assert read(f"crew_id,name,Design.,lobby\nA1,One,{typed},AAA")[0][0][3] == grade
