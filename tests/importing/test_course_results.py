"""A results sheet, as an institute's clerk would write it."""

import openpyxl
import pytest

from crewtrack.errors import Invalid
from crewtrack.importing.course_results import read_results, read_sheet

EXPECTED = {"LAB2001": ["00123456"], "LAB2002": [], "LAB2003": []}


@pytest.fixture
def read(tmp_path):
    def from_lines(*lines):
        (tmp_path / "sheet").write_text("\n".join([*lines, ""]), encoding="utf-8")
        return read_sheet(tmp_path / "sheet", EXPECTED)

    return from_lines


@pytest.mark.parametrize("heading", ["Days present", "No. of days attended", "Attendance (days)", "उपस्थिति"])
def test_attendance_is_read_under_its_usual_headings(read, heading):
    sheet = read(f"CMS ID,{heading},Marks obtained,Result", "LAB2001,5,72.5,P")
    assert sheet.results == {"LAB2001": ("passed", 5, 72.5, "")}


def test_attendance_under_an_unknown_heading_is_left_to_be_asked_for_and_the_column_is_named(read):
    sheet = read("CMS ID,Turned up,Result", "LAB2001,5,Pass")
    assert sheet.results["LAB2001"].days_attended is None
    assert sheet.notes == ["Columns not read: Turned up."]


def test_titles_ditto_marks_totals_a_pf_number_and_ab(read):
    sheet = read(
        "Refresher course 7,,,,",
        "PF No.,Name,No. of days attended,Marks obtained,Result",
        "123456,Asha,11/12,81,Pass",
        "LAB2002,Ravi,-do-,64,-do-",
        "LAB2003,Sita,AB,AB,",
        "Total,,22,145,",
    )
    assert sheet.problems == []
    assert sheet.results == {
        "LAB2001": ("passed", 11, 81, ""),
        "LAB2002": ("passed", 11, 64, ""),
        "LAB2003": ("absent", None, None, ""),
    }


def test_later_sheets_are_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Results of June"])
    for crew_id, result in (("LAB2001", "Pass"), ("LAB2002", "Fail")):
        sheet = book.create_sheet()
        sheet.append(["Crew ID", "Result"])
        sheet.append([crew_id, result])
    book.save(tmp_path / "results.xlsx")
    found = read_results(tmp_path / "results.xlsx", EXPECTED)
    assert {crew_id: marked.result for crew_id, marked in found.items()} == {
        "LAB2001": "passed",
        "LAB2002": "failed",
    }


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (["LAB9999,9,Pass"], "Row 2: 'LAB9999' is not the ID"),
        (["LAB2001,9,Maybe"], "Row 2, Result: 'Maybe' is not a result"),
        (["LAB2001,AB,Pass"], "both passed and absent"),
        (["LAB2001,9,Pass", "LAB2001,9,Fail"], "comes twice"),
    ],
)
def test_a_doubtful_row_is_named_and_fills_in_nothing(read, rows, problem):
    sheet = read("Crew ID,Days present,Result", *rows, "LAB2002,9,Pass")
    assert list(sheet.results) == ["LAB2002"]
    assert problem in sheet.problems[0]


def test_a_percentage_is_not_taken_for_days(read):
    sheet = read("Crew ID,Attendance,Result", "LAB2001,10%,Pass")
    assert sheet.results["LAB2001"].days_attended is None
    assert "Attendance" in sheet.problems[0]


def test_a_sheet_without_results_is_refused_with_its_headings(read):
    with pytest.raises(Invalid, match="Crew ID, Marks"):
        read("Crew ID,Marks", "LAB2001,9")
