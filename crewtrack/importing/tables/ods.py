"""ods, read from its XML: calamine gives none of its merged cells, errors or formats."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import repeat
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from crewtrack.importing.tables.spreadsheet_cells import (
    NO_RESULT,
    Fonts,
    Merge,
    Opened,
    as_shown,
    filled_down,
)

_MOST_CELLS = 50_000_000
_MOST_COLUMNS = 20_000


class Ods:
    def __init__(self, path: Path) -> None:
        self._archive = ZipFile(path)
        names = self._archive.namelist()
        self.is_locked = "META-INF/manifest.xml" in names and b"encryption-data" in self._archive.read(
            "META-INF/manifest.xml"
        )
        self.from_1904 = False
        self.count = 1
        self._styles: dict[str, Element] = {}
        if "styles.xml" in names and not self.is_locked:
            self._note_styles(fromstring(self._archive.read("styles.xml")))

    def sheets(self, fonts: Fonts) -> Iterator[Opened]:
        rows: list[list[Any]] = []
        merges: list[Merge] = []
        by_column: list[str] = []
        empty_rows = cells = 0
        with self._archive.open("content.xml") as file:
            for _event, element in iterparse(file):
                tag = _name(element)
                given = _attributes(element)
                if tag == "automatic-styles":
                    self._note_styles(element)
                elif tag == "null-date":
                    self.from_1904 = given.get("date-value", "").startswith("1904")
                elif tag == "table-column":
                    by_column += repeat(
                        given.get("default-cell-style-name", ""), _times(given, "columns", 1024)
                    )
                elif tag == "table-row":
                    row = self._row(element, len(rows) + empty_rows, by_column, merges, fonts)
                    # The empty rows and cells that fill a sheet to its edge are never laid out.
                    empty_rows += _times(given, "rows")
                    if row or (merges and merges[-1][1] >= len(rows)):
                        cells = _counted(cells + empty_rows * (1 + len(row)))
                        rows += ([] for _row in range(empty_rows - _times(given, "rows")))
                        rows += (list(row) for _row in range(_times(given, "rows")))
                        empty_rows = 0
                    element.clear()
                elif tag == "table":
                    hidden = self._property(given.get("style-name", ""), "display") == "false"
                    yield Opened(
                        given.get("name", ""), None if hidden else filled_down(rows, merges), len(rows)
                    )
                    rows = []
                    merges = []
                    by_column = []
                    empty_rows = 0
                    element.clear()

    def _note_styles(self, root: Element) -> None:
        self._styles |= {
            name: node
            for node in root.iter()
            if _name(node).endswith("style") and (name := _attributes(node).get("name"))
        }

    def _property(self, style: str, name: str) -> str:
        """Its own, or else that of the style that it is based on."""
        for _depth in range(5):
            if (element := self._styles.get(style)) is None:
                break
            for part in (element, *element):
                if value := _attributes(part).get(name):
                    return value
            style = _attributes(element).get("parent-style-name", "")
        return ""

    def _row(
        self, row: Element, number: int, by_column: list[str], merges: list[Merge], fonts: Fonts
    ) -> list[Any]:
        found: list[Any] = []
        column = 0
        for cell in row:
            given = _attributes(cell)
            style = given.get("style-name") or "".join(by_column[column : column + 1])
            shown = self._shown(cell, given, style) if _name(cell) == "table-cell" else ""
            if shown != "":
                if column + _times(given, "columns") > _MOST_COLUMNS:
                    raise ValueError("a cell very far from the table")
                found += [*repeat("", column - len(found)), *repeat(shown, _times(given, "columns"))]
                fonts.note(
                    self._property(style, "font-name") or self._property(style, "font-family"), number, shown
                )
                if (down := int(given.get("number-rows-spanned", 1))) > 1:
                    merges.append((number, number + down - 1, column))
            column += _times(given, "columns")
        return found

    def _shown(self, cell: Element, given: dict[str, str], style: str) -> Any:
        text = "\n".join(_text(paragraph) for paragraph in cell if _name(paragraph) == "p")
        kinds = {value for key, value in cell.attrib.items() if key.endswith("}value-type")}
        if "error" in kinds or ("formula" in given and text.startswith(("#", "Err:"))):
            return text if text.startswith("#") else "#VALUE!"
        if "date-value" in given:
            value = given["date-value"]
            has_time = ":" in text if text else "T" in value
            return as_shown(datetime.fromisoformat(value).replace(tzinfo=None), "h" if has_time else "")
        if span := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", given.get("time-value", "")):
            return as_shown(timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3])))
        if "value" in given and "string" not in kinds:
            return as_shown(float(given["value"]), self._number_format(style, text))
        if "formula" in given and not (kinds or len(cell)):
            return NO_RESULT
        return text or given.get("string-value") or given.get("boolean-value", "").upper()

    def _number_format(self, style: str, text: str) -> str:
        """From the digits that the cell shows, if more than the bare number's; else from its style."""
        if re.fullmatch(r"0\d+|\d+[.:]\d*0|\d+:\d\d|0\d+\.\d+", text):
            return re.sub(r"\d", "0", text)
        data_style = self._property(style, "data-style-name")
        whole, places = (
            int(self._property(data_style, name) or 0) for name in ("min-integer-digits", "decimal-places")
        )
        return "0" * min(whole, 30) + ("." + "0" * min(places, 30) if places else "")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _times(given: dict[str, str], what: str, most: int = 1 << 24) -> int:
    return min(int(given.get(f"number-{what}-repeated", 1)), most)


def _counted(cells: int) -> int:
    if cells > _MOST_CELLS:
        raise ValueError("more cells than any table has")
    return cells


def _text(element: Element) -> str:
    gaps = {"s": " ", "tab": " ", "line-break": "\n"}
    return (element.text or "") + "".join(
        gaps.get(_name(child), _text(child)) + (child.tail or "") for child in element
    )
