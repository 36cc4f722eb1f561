"""Checks on the lines of a rule book's file, made before it is parsed.

They are for a file that someone offers. A book that is already stored must open whatever it contains.
"""

import re

from crewtrack.errors import Invalid
from crewtrack.i18n import _

_LONGEST_LINE = 5000
# The memory that tomllib needs grows with the square of the number of parts in a dotted key.
_MOST_DOTS = 50

# What Hindi turns into when it is saved in a Western code page, or when its UTF-8 is read in one.
_FIRST_BYTES_OF_HINDI = "क".encode()[:2]
_SPOILT_HINDI = (
    "???",
    "\N{REPLACEMENT CHARACTER}",
    *(_FIRST_BYTES_OF_HINDI.decode(code_page) for code_page in ("cp437", "cp850", "cp1252")),
)


def check_lines(text: str) -> None:
    """Refuses a line that is too long to parse, or whose Hindi was lost when the file was saved."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("#"):
            continue
        if len(line) > _LONGEST_LINE or len(re.findall(r"\.+", line)) > _MOST_DOTS:
            raise Invalid(_("Line %(number)s is too long to be part of a rule book.", number=number), "file")
        if any(mark in line for mark in _SPOILT_HINDI):
            message = _(
                "The Hindi in line %(number)s was lost when the file was saved. Download the book again, "
                "or use 'crewtrack rule-book show -o FILE'. Save it with the encoding UTF-8.",
                number=number,
            )
            raise Invalid(message, "file")
