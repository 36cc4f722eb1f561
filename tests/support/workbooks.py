"""One table, written in each format as a spreadsheet program would write it."""

import csv
import io
from datetime import date, datetime, time
from typing import NamedTuple

import openpyxl
import xlwt
from odf import opendocument, style, table, text
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

WORKBOOKS = ("xlsx", "xls", "ods")
_DATE_FORMATS = {datetime: "dd.mm.yyyy hh:mm", date: "dd.mm.yyyy", time: "hh:mm"}


class Styled(NamedTuple):
    value: object
    number_format: str = "General"
    font: str = "Arial"
    rows: int = 1  # merged downward


class Error(NamedTuple):
    text: str


def shown(cell):
    """As text, the way that the cell looks."""
    value, number_format, *_rest = cell if isinstance(cell, Styled) else Styled(cell)
    if isinstance(value, date | time):
        return value.strftime({datetime: "%d.%m.%Y %H:%M", date: "%d.%m.%Y", time: "%H:%M"}[type(value)])
    if number_format == "0.00":
        return f"{value:.2f}"
    if number_format != "General":
        return f"{value:0{len(number_format)}}"
    return value.text if isinstance(value, Error) else "" if value is None else str(value)


def write(form, rows, *, hidden=(), from_1904=False, **more_sheets):
    """`more_sheets` are further sheets' rows by name; `hidden` names some of them."""
    if form == "csv":
        file = io.StringIO()
        csv.writer(file).writerows([list(map(shown, row)) for row in rows])
        return file.getvalue().encode()
    sheets = {
        name: [[cell if isinstance(cell, Styled) else Styled(cell) for cell in row] for row in own]
        for name, own in {"First": rows, **more_sheets}.items()
    }
    file = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](sheets, hidden, from_1904).save(file)
    return file.getvalue()


def _cells(rows):
    return (
        (y, x, cell) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell.value is not None
    )


def _xlsx(sheets, hidden, from_1904):
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for y, x, (value, number_format, font, down) in _cells(rows):
            cell = sheet.cell(y + 1, x + 1, value.text if isinstance(value, Error) else value)
            cell.number_format, cell.font = _DATE_FORMATS.get(type(value), number_format), Font(name=font)
            if isinstance(value, Error):
                cell.data_type = "e"
            if down > 1:
                sheet.merge_cells(start_row=y + 1, end_row=y + down, start_column=x + 1, end_column=x + 1)
    return book


def _xls(sheets, hidden, from_1904):
    book = xlwt.Workbook(style_compression=2)
    book.dates_1904 = from_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = name in hidden
        for y, x, (value, number_format, font, down) in _cells(rows):
            look = xlwt.easyxf(f"font: name {font}", _DATE_FORMATS.get(type(value), number_format))
            if isinstance(value, Error):
                sheet.row(y).set_cell_error(x, "#REF!")  # the format has none of the newer errors
            elif down > 1:
                sheet.write_merge(y, y + down - 1, x, x, value, look)
            else:
                sheet.write(y, x, value, look)
    return book


def _ods(sheets, hidden, from_1904):
    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    if from_1904:
        settings = table.CalculationSettings()
        settings.addElement(table.NullDate(datevalue="1904-01-01"))
        book.spreadsheet.addElement(settings)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for row in rows:
            line = table.TableRow()
            for cell in row:
                line.addElement(_ods_cell(book, cell))
            line.addElement(table.TableCell(numbercolumnsrepeated=16000))
            sheet.addElement(line)
        filler = table.TableRow(numberrowsrepeated=1_000_000)
        filler.addElement(table.TableCell(numbercolumnsrepeated=16384))
        sheet.addElement(filler)
        book.spreadsheet.addElement(sheet)
    return book


def _ods_cell(book, cell):
    value, given = cell.value, {"numberrowsspanned": cell.rows}
    if isinstance(value, Error):
        given |= {"formula": "of:=A1", "valuetype": "string", "stringvalue": ""}
    elif isinstance(value, str) and value.startswith("="):
        return table.TableCell(formula=f"of:{value}")
    elif isinstance(value, time):
        given |= {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM00S")}
    elif isinstance(value, date):
        given |= {"valuetype": "date", "datevalue": value.isoformat()}
    elif isinstance(value, int | float):
        given |= {"valuetype": "float", "value": value}
    if cell.font != "Arial":
        given["stylename"] = style.Style(name="lettered", family="table-cell")
        given["stylename"].addElement(style.TextProperties(fontname=cell.font))
        book.automaticstyles.addElement(given["stylename"])
    made = table.TableCell(**given)
    if value is not None:
        made.addElement(text.P(text=shown(cell)))
    return made
