import io
import random
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

from crewtrack.errors import Invalid
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.tables import limits
from crewtrack.rules.dates import to_minute

STAFF = [
    ["crew_id", "name", "grade", "lobby"],
    ["007", "राम Made-up", "LPG", "AAA"],
    ["A2", "Zoë", "GD", "AAA"],
]
EXPECTED = [("007", "राम Made-up", "LPG", "AAA"), ("A2", "Zoë", "TM", "AAA")]


def delimited(rows, separator=",", end="\n"):
    return end.join(separator.join(row) for row in rows)


def xlsx(*sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        page = book.create_sheet(f"S{number}")
        for row in rows:
            page.append(row)
    if merge:
        page.merge_cells(merge)
    return bytes_of(book)


def xls(rows):
    book = xlwt.Workbook()
    page = book.add_sheet("S")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            page.write(y, x, cell)
    return bytes_of(book)


def ods(rows):
    book, page = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    for row in rows:
        page.addElement(line := table.TableRow())
        for value in row:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(page)
    return bytes_of(book)


def bytes_of(book):
    book.save(target := io.BytesIO())
    return target.getvalue()


def html(rows):
    return "<html><style>td{}</style><table>" + "".join("<tr><td>" + "&nbsp;<td>".join(r) for r in rows)


def excel_2003(rows):
    cells = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in rows)
    return '<?xml version="1.0"?><Workbook><Table>' + "".join(f"<Row>{row}</Row>" for row in cells)


FORMS = {
    "commas": delimited(STAFF),
    "semicolons": delimited(STAFF, ";", "\r\n"),
    "tabs": delimited(STAFF, "\t", "\r"),
    "spaces after commas": delimited(STAFF, ", "),
    "sep line": "sep=;\n" + delimited(STAFF, ";"),
    **{name: delimited(STAFF).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "xlsx": xlsx(STAFF),
    "xls": xls(STAFF),
    "ods": ods(STAFF),
    "html": html(STAFF),
    "excel 2003": excel_2003(STAFF),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_rows_whatever_the_file_is_called(read, form):
    rows, report = read(FORMS[form])
    assert [row[1:5] for row in rows] == EXPECTED
    assert not report.problems


def test_the_western_code_page_is_read_unasked(read):
    rows, _ = read("crew_id,name,grade,lobby\nA1,Zoë D’Souza\xa0,LPG,A".encode("cp1252"))
    assert rows[0][2] == "Zoë D’Souza"


@pytest.mark.parametrize(("name", "encoding"), [("Иван", "cp1251"), ("九表ケ", "cp932")])
def test_another_code_page_must_be_named(read, name, encoding):
    content = f"crew_id,name,grade,lobby\nA1,{name},LPG,A".encode(encoding)
    with pytest.raises(Invalid, match="Line 2 is in an encoding"):
        read(content)
    assert read(content, encoding=encoding)[0][0][2] == name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (FORMS["xlsx"][:900], "damaged"),
        (FORMS["xls"][:900], "damaged"),
        (FORMS["commas"].encode() + b"\nA3,Ren\xe9,LPG,A", "Line 4 is not in the file's encoding"),
        ('crew_id,name,grade,lobby\nA1,"Open,LPG,A\nA2,B,LPG,A\n', "Line 2 has a quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(Invalid, match=cause):
        read(content)


def test_a_cell_in_the_far_corner_of_a_sheet_does_not_exhaust_memory(read):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    with pytest.raises(Invalid, match="very far from its table"):
        read(bytes_of(book))


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("MOST_BYTES", "larger than"),
        ("MOST_UNPACKED_BYTES", "unpacks"),
        ("MOST_ROWS", "more than 1 rows"),
        ("MOST_COLUMNS", "more than 1 columns"),
    ],
)
def test_a_file_beyond_a_limit_is_refused(read, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(Invalid, match=cause):
        read(FORMS["xlsx"])


def test_every_sheet_that_fits_is_read_and_the_others_are_named(read):
    rows, report = read(xlsx([["About"]], STAFF[:2], [[], STAFF[0], STAFF[2], ["A3", "C", "pilot", "A"]]))
    assert [row[1:5] for row in rows] == EXPECTED
    assert report.notes == ["Sheet S1 was not read: its headings do not fit."]
    assert report.describe(report.problems[0]).startswith("Sheet S3, row 4, grade:")


def test_a_cell_merged_downward_stands_for_each_row(read):
    rows = [[], ["", "crew_id", "test", "due"], ["", "A1", "PME", "1.2.26"], ["", None, "REFT", "1.2.26"]]
    rows = [[cell or None for cell in row] for row in rows]
    assert [row[:3] for row in read(xlsx(rows, merge="B3:B4"))[0]] == [(3, "A1", "PME"), (4, "A1", "REFT")]
    page = "<table><tr><th>crew_id<th>test<th>due<tr><td rowspan=2>A1<td>PME<td>1.2.26<tr><td>REFT<td>1.2.26"
    assert [row[1:3] for row in read(page)[0]] == [("A1", "PME"), ("A1", "REFT")]


def test_an_error_in_a_workbooks_cell_is_not_taken_for_an_empty_cell(read):
    rows, report = read(
        xlsx([["About"]], [[None, "section", "station", "territory"], [None, "S", "A", "#REF!"]])
    )
    assert not rows
    assert "row 2, territory: The cell holds the spreadsheet error" in report.describe(report.problems[0])


def test_date_and_time_cells_are_put_together(read):
    sheet = [
        ["crew_id", "from", "to", "date", "dep", "arr", "duty", "train"],
        [1042, "A", "B", date(2026, 4, 3), time(21, 30), time(2, 0), "WR", 12002],
    ]
    (row,), _ = read(xlsx(sheet))
    assert row[1] == "1042"
    assert row[4:6] == (to_minute(datetime(2026, 4, 3, 21, 30)), to_minute(datetime(2026, 4, 4, 2)))
    assert row[9] == "12002"


def test_dates_that_a_month_first_excel_has_swapped_are_refused(read):
    days = [date(2026, 3, 4), date(2026, 7, 4), "13/04/2026"]
    content = xlsx([["crew_id", "test", "due"], *(["A1", "PME", day] for day in days)])
    with pytest.raises(Invalid, match="swapped days and months"):
        read(content)


def rows_or_a_refusal(read, content, kind=""):
    try:
        rows, report = read(content, kind)
    except Invalid as refusal:
        return bool(refusal.message)
    return all(row[0] > 0 for row in rows) and all(map(report.describe, report.problems))


seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
PIECES = [
    *',;\t"\n\r\0:/.- T',
    "<tr>",
    "<td colspan=9>",
    "<![",
    "&#x",
    "2026",
    "03",
    "24",
    "१",
    "²",
    "e9",
    "WR",
]
cells = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=7).map("".join)


@seeded
@given(
    st.sampled_from([b"", b"\xff\xfe", b"<html>", b"crew_id,test,due\n"]), st.binary() | cells.map(str.encode)
)
def test_any_bytes_give_rows_or_a_clear_refusal(read, start, rest):
    assert rows_or_a_refusal(read, start + rest)


@seeded
@given(st.sampled_from(list(KINDS)), st.lists(st.lists(cells, min_size=16, max_size=16), max_size=2))
def test_any_cells_under_good_headings_give_rows_or_a_clear_refusal(read, kind, rows):
    names = [column.name for column in KINDS[kind].columns]
    quoted = [['"' + cell.replace('"', '""') + '"' for cell in row[: len(names)]] for row in rows]
    assert rows_or_a_refusal(read, delimited([names, *quoted]), kind)


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_workbook_gives_rows_or_a_clear_refusal(read, form, seed):
    chance, content = random.Random(seed), bytearray(FORMS[form])
    for _ in range(12):
        content[chance.randrange(8, len(content))] = chance.randrange(256)
    assert rows_or_a_refusal(read, bytes(content))


def test_an_archive_of_other_files_is_no_workbook(read):
    with zipfile.ZipFile(target := io.BytesIO(), "w") as archive:
        archive.writestr("crew.csv", FORMS["commas"])
    with pytest.raises(Invalid, match="archive"):
        read(target.getvalue())
