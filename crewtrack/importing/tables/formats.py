"""Tells a file's format from its first bytes, since its name often lies."""

import io
import re
from collections.abc import Callable, Generator
from pathlib import Path
from typing import IO

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables.delimited import delimited_rows, find_separator
from crewtrack.importing.tables.encodings import chunks, find_encoding
from crewtrack.importing.tables.limits import check_rows, check_size
from crewtrack.importing.tables.markup import is_markup, markup_rows
from crewtrack.importing.tables.sheet import Sheet

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_NO_TABLE = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|\x1f\x8b|Rar!|7z\xbc|\{\\rtf|SQLite format")


class Table:
    def __init__(self, path: Path, is_heading: Callable[[str], bool], encoding: str = "") -> None:
        self.path = path
        self._is_heading = is_heading
        try:
            self._size = path.stat().st_size
            check_size(self._size)
            with path.open("rb") as file:
                self._magic = file.read(16)
                if _NO_TABLE.match(self._magic):
                    raise Invalid(_("This is a picture, a PDF or an archive. Give a CSV or Excel file."))
                self.is_workbook = self._magic.startswith((_ZIP, _OLD_OFFICE))
                self.encoding = "" if self.is_workbook else find_encoding(file, encoding)
                self._lines = 0 if self.is_workbook else sum(chunk.count(b"\n") for chunk in chunks(file))
        except OSError as error:
            message = _("Cannot read %(file)s: %(cause)s.", file=path.name, cause=error.strerror)
            raise Invalid(message) from error

    def sheets(self) -> Generator[Sheet]:
        """Each call reads the file afresh. A sheet's rows last until the next sheet is asked for."""
        if self.is_workbook:
            from crewtrack.importing.tables.workbooks import workbook_sheets

            yield from workbook_sheets(self.path, zipped=self._magic.startswith(_ZIP))
        else:
            with self.path.open("rb") as file, io.TextIOWrapper(file, self.encoding, newline="") as text:
                yield self._text_sheet(file, text)

    def _text_sheet(self, file: IO[bytes], text: IO[str]) -> Sheet:
        head = text.read(1 << 14)
        text.seek(0)
        if is_markup(head):
            rows = markup_rows(text)
        else:
            check_rows(self._lines - 1)  # at once, rather than after reading that many
            rows = delimited_rows(text, find_separator(head, self._is_heading))
        return Sheet("", rows, lambda: file.tell() / (self._size or 1))
