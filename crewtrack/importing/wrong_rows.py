"""The rows that were left out, as a CSV file to correct and import again."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

from crewtrack.documents.spreadsheets import Value, unguard_text, write_csv
from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.importing.rows.reading import Reading
from crewtrack.importing.rows.report import ROWS_A_SHEET
from crewtrack.importing.tables.sheet import as_written


def write_wrong_rows(reading: Reading, target: Path, *more: Reading) -> None:
    rows = chain.from_iterable(map(_rows, (reading, *more)))
    try:
        with target.open("wb") as file:
            write_csv(file, [str(heading) for heading in next(rows)], rows)
    except OSError as error:
        message = _("Cannot write %(file)s: %(cause)s.", file=target.name, cause=error.strerror)
        raise Unavailable(message) from error


def _rows(reading: Reading) -> Iterator[list[Value]]:
    """The file is read a second time, so that no row's cells had to be kept in case it proved wrong."""
    report = reading.report
    reasons = defaultdict(list)
    for number, column, message in report.problems:
        reasons[number].append(f"{reading.layout.heading_of(column)}: {message}" if column else message)
    left_out = report.rows_left_out
    shown = None
    headings: list[str] = []
    with closing(reading.sheets()) as sheets:
        for position, sheet in enumerate(sheets):
            for number, row in enumerate(sheet.rows, position * ROWS_A_SHEET + 1):
                headings = report.headings.get(number, headings)
                if number not in left_out:
                    continue
                if headings != shown:
                    yield [_("Where"), _("What is wrong"), *(shown := headings)]
                reason = " ".join(reasons.get(number) or [_("Another row of its section is wrong.")])
                cells = map(as_written, row)
                yield [report.place(number), reason, *(cells if sheet.name else map(unguard_text, cells))]
