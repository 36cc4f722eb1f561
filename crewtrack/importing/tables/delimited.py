"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import IO

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.tables.sheet import Row

_SEPARATORS = ",;\t|"


def find_separator(head: str, is_heading: Callable[[str], bool]) -> str:
    """The one that brings out most headings: counting alone is misled by lists and titles."""
    if told := re.match(r'"?sep=([,;\t|])', head, re.I):
        return told[1]

    def merit(separator: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(csv.reader(io.StringIO(head, newline=""), delimiter=separator), 100))
        headings = max((sum(map(is_heading, row[:100])) for row in rows if len(row) > 1), default=0)
        return headings, sum(len(row) > 1 for row in rows)

    return max(_SEPARATORS, key=merit)


def delimited_rows(text: IO[str], separator: str) -> Iterator[Row]:
    # Strict, because a quotation mark left open would silently swallow the rows after it.
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
    line = 0
    try:
        for row in reader:
            line = reader.line_num
            yield row  # type: ignore[misc]  # a list of text is a Row; copying it would only cost time
    except csv.Error as error:
        message = _(
            'Line %(line)s has a quotation mark (") that is not closed where its cell ends, '
            "or a cell too long to read. Correct that line.",
            line=line + 1,
        )
        raise Invalid(message) from error
