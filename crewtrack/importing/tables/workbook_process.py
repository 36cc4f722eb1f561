"""A program that reads one workbook and pickles its sheets to standard output.

Calamine lays a sheet out as one block of memory, and aborts its process if a damaged file or one
far-off cell asks for too much. Here that ends this program alone. It imports only the reader of its
format, so that it starts in a few hundredths of a second.
"""

import pickle
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from crewtrack.importing.tables.spreadsheet_cells import Fonts

LOCKED = 3
_MOST_MEMORY = 3 << 30
_MOST_SECONDS = 600


def main(path: Path) -> None:
    """For each sheet, sends a dict about it, its rows in lists with the share read, and its legacy fonts."""
    book = _open(path)
    fonts = Fonts()
    for position, (name, rows, height) in enumerate(book.sheets(fonts)):
        _send({"name": name, "hidden": rows is None, "from_1904": book.from_1904})
        done = 0
        while batch := list(islice(rows or (), 1000)):
            done += len(batch)
            _send((batch, min(1, (position + done / (height + 1)) / book.count)))
        _send(list(fonts.legacy.items()))
        fonts.legacy.clear()


def _open(path: Path) -> Any:
    with path.open("rb") as file:
        is_zipped = file.read(2) == b"PK"
    if not is_zipped:
        from python_calamine import CalamineWorkbook, PasswordError

        from crewtrack.importing.tables.xls import Xls

        try:
            return Xls(path)
        except Exception:  # a locked xlsx is such a file too, and only calamine can tell
            with path.open("rb") as file, suppress(PasswordError):
                CalamineWorkbook.from_filelike(file)
                raise
            sys.exit(LOCKED)
    if "content.xml" in ZipFile(path).namelist():
        from crewtrack.importing.tables.ods import Ods

        book = Ods(path)
        return sys.exit(LOCKED) if book.is_locked else book
    from crewtrack.importing.tables.xlsx import Xlsx

    return Xlsx(path)


def _send(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer)


def _limit_self() -> None:
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_AS, _MOST_MEMORY), (resource.RLIMIT_CPU, _MOST_SECONDS)):
            with suppress(ValueError, OSError):  # already lower, or not offered
                resource.setrlimit(limit, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    _limit_self()
    main(Path(sys.argv[1]))
