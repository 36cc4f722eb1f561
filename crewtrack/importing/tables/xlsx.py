"""xlsx: calamine gives the values, and the sheet's XML gives what it leaves out."""

import re
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from crewtrack.importing.tables.spreadsheet_cells import (
    NO_RESULT,
    Fonts,
    Opened,
    as_shown,
    changes_the_reading,
    filled_down,
    is_legacy_hindi,
)

_BUILT_IN_FORMATS = {"2": "0.00", "20": "h:mm", "21": "h:mm:ss", "22": "m/d/yy h:mm"}
_ERROR_OR_FORMULA = re.compile(rb"t=[\"']e[\"']|<(?:\w+:)?f[ >/]")


class _Style(NamedTuple):
    number_format: str = ""
    font: str = ""


class Xlsx:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            self._book = CalamineWorkbook.from_filelike(file)
        self._archive = ZipFile(path)
        self._parts = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        self._index = self._xml("xl/workbook.xml")
        self.from_1904 = any(
            option.get("date1904") in ("1", "true") for option in self._index.iterfind("{*}workbookPr")
        )
        self._styles = self._telling_styles()
        self._sheets = [
            option for option in self._book.sheets_metadata if option.typ == SheetTypeEnum.WorkSheet
        ]
        self.count = len(self._sheets)

    def sheets(self, fonts: Fonts) -> Iterator[Opened]:
        for about in self._sheets:
            if about.visible != SheetVisibleEnum.Visible:
                yield Opened(about.name, None)
                continue
            sheet = self._book.get_sheet_by_name(about.name)
            merges = [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            yield Opened(about.name, filled_down(self._rows(sheet, fonts), merges), sheet.total_height)

    def _xml(self, name: str) -> Element:
        return fromstring(self._archive.read(self._parts[name])) if name in self._parts else Element("none")

    def _telling_styles(self) -> dict[str | None, _Style]:
        """By number, the styles that bear on how a cell is read."""
        styles = self._xml("xl/styles.xml")
        own = {
            element.get("numFmtId"): element.get("formatCode", "")
            for element in styles.iterfind("{*}numFmts/*")
        }
        fonts = [
            "".join(name.get("val", "") for name in element.iterfind("{*}name"))
            for element in styles.iterfind("{*}fonts/*")
        ]
        named = {str(number): font for number, font in enumerate(fonts)}
        found: dict[str | None, _Style] = {}
        for number, element in enumerate(styles.iterfind("{*}cellXfs/*")):
            key = element.get("numFmtId", "")
            style = _Style(
                own.get(key) or _BUILT_IN_FORMATS.get(key, ""), named.get(element.get("fontId", "0"), "")
            )
            if changes_the_reading(style.number_format) or is_legacy_hindi(style.font):
                found[str(number)] = style
        return {None: found["0"], **found} if "0" in found else found

    def _rows(self, sheet: CalamineSheet, fonts: Fonts) -> Iterator[list[Any]]:
        left = sheet.start[1] if sheet.start else 0
        telling = self._telling_rows(sheet.name)
        told, cells = next(telling, (-1, []))
        values: Iterator[list[Any]] = sheet.iter_rows() if sheet.start else iter(())
        for number, given in enumerate(chain(values, repeat(None))):
            if given is None and told < number:
                return
            raw = [*repeat("", left), *(given or ())]
            row = [cell if type(cell) is str else as_shown(cell) for cell in raw]
            if told == number:
                for column, shown in cells:
                    row += [""] * (column + 1 - len(row))
                    if isinstance(shown, str):
                        row[column] = shown
                    elif column < len(raw):
                        row[column] = as_shown(raw[column], shown.number_format)
                        fonts.note(shown.font, number, row[column])
                told, cells = next(telling, (-1, []))
            yield row

    def _telling_rows(self, name: str) -> Iterator[tuple[int, list[tuple[int, str | _Style]]]]:
        """By row and column, each cell's error, or else its style if that matters."""
        part = self._part_of(name)
        if part is None or not (self._styles or self._has_formulas(part)):
            return
        with self._archive.open(part) as file:
            for number, row in _numbered_rows(file):
                column = -1
                cells = list[tuple[int, str | _Style]]()
                for cell in row:
                    column = _column(cell.get("r"), column + 1)
                    if shown := len(cell) and (_fault(cell) or self._styles.get(cell.get("s"))):
                        cells.append((column, shown))
                if cells:
                    yield number, cells

    def _part_of(self, name: str) -> str | None:
        ids = [
            key
            for entry in self._index.iterfind(".//{*}sheet")
            if entry.get("name") == name
            for key in entry.attrib.values()
        ]
        for link in self._xml("xl/_rels/workbook.xml.rels"):
            if link.get("Id") in ids:
                target = link.attrib["Target"].lower()
                return self._parts.get(target[1:] if target.startswith("/") else f"xl/{target}")
        return None

    def _has_formulas(self, part: str) -> bool:
        with self._archive.open(part) as file:
            text = b""
            while chunk := file.read(1 << 20):
                if _ERROR_OR_FORMULA.search(text := text[-20:] + chunk):
                    return True
        return False


def _numbered_rows(file: IO[bytes]) -> Iterator[tuple[int, Element]]:
    number = -1
    for _event, element in iterparse(file):
        if element.tag.endswith("}row"):
            number = int(element.get("r", number + 2)) - 1
            yield number, element
            element.clear()


def _column(reference: str | None, otherwise: int) -> int:
    column = 0
    for letter in (reference or "").rstrip("0123456789"):
        column = column * 26 + ord(letter) - 64
    return column - 1 if column else otherwise


def _fault(cell: Element) -> str | None:
    if cell.get("t") == "e":
        return cell.findtext("{*}v") or "#N/A"
    if cell[0].tag.endswith("}f"):
        result = cell.findtext("{*}v")
        # A formula may well give empty text; an empty number was never worked out.
        return NO_RESULT if result is None or (not result and cell.get("t") != "str") else None
    return None
