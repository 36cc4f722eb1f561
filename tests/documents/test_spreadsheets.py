import csv
import io
from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.documents import spreadsheets
from crewtrack.documents.spreadsheets import Shaded, Sheet, guard_text, unguard_text, write_csv, write_xlsx

AWKWARD = ["=1+1", "+91 755", "-2", "@SUM(A1)", " =1", "\t1", "0042", "'=1+1", "{=1}", "<r>&</r>", "रमेश"]


def workbook_of(*sheets):
    file = io.BytesIO()
    write_xlsx(file, sheets)
    return openpyxl.load_workbook(file)


def csv_of(rows):
    file = io.BytesIO()
    write_csv(file, ["heading"], rows)
    return list(csv.reader(io.StringIO(file.getvalue().decode("utf-8-sig"), newline="")))[1:]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", "  =1", "\t=1", "0042"])
def test_csv_guards_what_a_spreadsheet_would_run_or_strip(text):
    assert csv_of([[text]]) == [[f"'{text}"]]


@pytest.mark.parametrize("text", ["BPL1042", "D'Souza", "'quoted'", "0", "0.5", "a=b", "रमेश"])
def test_ordinary_text_is_left_alone_both_ways(text):
    assert guard_text(text) == unguard_text(text) == text


@settings(derandomize=True, max_examples=300)
@given(st.text("'=+-@ \t\r\n\",01aर", min_size=1))
def test_any_text_survives_a_csv_round_trip(text):
    [[cell]] = csv_of([[text]])
    assert unguard_text(cell) == text
    assert not cell.lstrip().startswith(tuple("=+-@"))


def test_csv_writes_dates_in_iso_form_and_numbers_bare():
    row = [date(2026, 4, 3), datetime(2026, 4, 3, 22, 5), -2, None]
    assert csv_of([row]) == [["2026-04-03", "2026-04-03 22:05", "-2", ""]]


def test_xlsx_keeps_text_as_text():
    sheet = workbook_of(Sheet("Staff", ["=name"], [[text] for text in AWKWARD])).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(t, "s") for t in ["=name", *AWKWARD]]


def test_xlsx_has_real_dates_numbers_and_shading_below_its_titles():
    row = [date(2026, 4, 3), Shaded(3, "#fde2e0")]
    sheet = workbook_of(Sheet("Staff", ["day", "runs"], [row], titles=["BPL lobby"])).active
    assert list(sheet.values) == [("BPL lobby", None), ("day", "runs"), (datetime(2026, 4, 3), 3)]
    assert sheet["A3"].number_format == "dd.mm.yyyy"
    assert sheet["B3"].fill.fgColor.rgb == "FFFDE2E0"


def test_a_blank_form_keeps_typed_ids_as_text_and_explains_its_headings():
    sheet = workbook_of(Sheet("crew", ["id"], [], text_columns=["id"], notes={"id": "As in CMS"})).active
    assert sheet.column_dimensions["A"].number_format == "@"
    assert sheet["A1"].comment.text == "As in CMS"


@pytest.mark.parametrize(("rows", "sheets"), [(2, 1), (3, 1), (4, 2), (7, 3)])
def test_rows_that_overflow_a_sheet_go_on_in_the_next(monkeypatch, rows, sheets):
    monkeypatch.setattr(spreadsheets, "ROWS_IN_A_SHEET", 4)
    workbook = workbook_of(Sheet("trips", ["n"], ([n] for n in range(rows))))
    assert workbook.sheetnames == ["trips", "trips (2)", "trips (3)"][:sheets]
    assert [n for sheet in workbook for (n,) in list(sheet.values)[1:]] == list(range(rows))


def test_any_name_becomes_a_name_that_excel_accepts():
    workbook = workbook_of(Sheet("BPL/ET: [up]", ["a"], []), Sheet("x" * 40, ["a"], []))
    assert workbook.sheetnames == ["BPL ET   up", "x" * 31]
