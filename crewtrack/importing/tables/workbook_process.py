"""A program that reads one workbook and pickles its sheets to standard output.

Calamine lays a sheet out as one block of memory, and aborts its process if a damaged file or one
far-off cell asks for too much. Here that ends this program alone. It imports nothing of the
package, so that it starts in a few hundredths of a second.
"""

import pickle
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import reduce
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

LOCKED = 3
_MOST_MEMORY = 3 << 30
_MOST_SECONDS = 600
_XLSX_INDEX = ("workbook.xml", "_rels/workbook.xml.rels")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*>[^<]*(?:</f>)?)?<v>(#[^<]*)<')
_EPOCH = datetime(1899, 12, 31)


def main(path: Path) -> None:
    """Sends each sheet's name, then its rows in lists, each list with the share of the file read."""
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    for position, name in enumerate(names):
        sheet = book.get_sheet_by_name(name)
        pickle.dump(name, sys.stdout.buffer)
        rows, done = _rows(sheet, _errors(path, name)), 0
        while batch := list(islice(rows, 1000)):
            done += len(batch)
            pickle.dump((batch, (position + done / (sheet.total_height + 1)) / len(names)), sys.stdout.buffer)


def _errors(path: Path, sheet: str) -> dict[int, dict[int, str]]:
    """By row and column, an xlsx sheet's cells such as #REF!, which calamine gives as empty."""
    found: dict[int, dict[int, str]] = defaultdict(dict)
    with suppress(BadZipFile, KeyError), ZipFile(path) as archive:
        book, links = (fromstring(archive.read(f"xl/{name}")) for name in _XLSX_INDEX)
        ids = {one.get("name"): one.attrib.values() for one in book.iterfind(".//{*}sheet")}[sheet]
        target = {link.get("Id") in ids: link.attrib["Target"] for link in links}[True]
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as part:
            text = b""
            while chunk := part.read(1 << 20):
                text = text[-10_000:] + chunk
                for letters, row, error in _ERROR_CELL.findall(text) if b't="e"' in text else ():
                    column = reduce(lambda number, letter: number * 26 + letter - 64, letters, 0)
                    found[int(row) - 1][column - 1] = error.decode()
    return found


def _rows(sheet: CalamineSheet, errors: dict[int, dict[int, str]]) -> Iterator[list[Any]]:
    if sheet.start is None:
        return
    left = sheet.start[1]
    merged = defaultdict(list)  # a cell merged downward stands for each of its rows
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merged[top].append((column - left, bottom - top))
    filling: dict[int, Iterator[Any]] = {}
    for number, cells in enumerate(sheet.iter_rows()):
        row = [cell if type(cell) is str else _simple(cell) for cell in cells]
        for column, error in errors.get(number, {}).items():
            row[column - left] = error
        for column, values in filling.items():
            row[column] = next(values, row[column])
        for column, more in merged.get(number, ()):
            if 0 <= column < len(row):
                filling[column] = repeat(row[column], more)
        while row and row[-1] == "":
            row.pop()
        yield list(chain(repeat("", left), row)) if left and row else row


def _simple(cell: object) -> str | float | date:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, time):
        cell = datetime.combine(_EPOCH, cell)
    if isinstance(cell, date) and (cell.year, cell.month) in ((1899, 12), (1900, 1)):
        # 24:00 in a cell formatted as a time is the first day of Excel's calendar.
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _EPOCH
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds()) // 60, 60))
    if isinstance(cell, datetime) and cell.year < 9999:
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)  # 08:59:59.999 is 09:00
    return cell if isinstance(cell, date) else str(cell)


def _limit_self() -> None:
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_AS, _MOST_MEMORY), (resource.RLIMIT_CPU, _MOST_SECONDS)):
            with suppress(ValueError, OSError):  # already lower, or not offered
                resource.setrlimit(limit, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    _limit_self()
    try:
        main(Path(sys.argv[1]))
    except PasswordError:
        sys.exit(LOCKED)
