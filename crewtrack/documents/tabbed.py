"""Table rows set as plain lines of text: a subject, one tab, then figures padded to even widths.

WeasyPrint's time goes into boxes. A row of cells is over twenty of them, and a line of text is two.
"""

from collections.abc import Iterator
from datetime import date
from functools import cache

from crewtrack.resources import REPORTS
from crewtrack.rules.dates import show_date

# As wide as a digit, as a digit, and as a full stop.
_SPACE = "\u2007"
_DASH = "\u2012"
_NARROW_SPACE = "\u2008"
_INDENT = _SPACE * 2

# A little short of the tab stop in reports/tabbed.css, which is 30 em from the margin.
SUBJECT_EMS = 29
_WIDEST_GLYPH_EMS = 1.5


def day_cell(day: date | None) -> str:
    return (show_date(day) if day else _DASH.ljust(8, _SPACE) + _NARROW_SPACE * 2) + _SPACE * 2


def count_cell(count: int) -> str:
    return str(count or _DASH).rjust(2, _SPACE).ljust(6, _SPACE)


def tabbed_row(subject: str, *cells: str) -> str:
    """Only the last cell may be free text. A long subject goes on below, clear of the figures."""
    first, *rest = _wrapped(" ".join(subject.split()))
    # WeasyPrint draws a tab 2.4% too wide, so spaces do most of its work, or the figures would wander.
    widths = _glyph_widths()
    room = SUBJECT_EMS - sum(widths.get(ord(character), _WIDEST_GLYPH_EMS) for character in first)
    first += _SPACE * int(room / widths[ord(_SPACE)])
    return f"\n{_INDENT}".join([f"{first}\t{''.join(cells)}", *rest])


def _wrapped(text: str) -> Iterator[str]:
    widths = _glyph_widths()
    while True:
        used = 0.0
        for position, character in enumerate(text):
            used += widths.get(ord(character), _WIDEST_GLYPH_EMS)
            if used > SUBJECT_EMS:
                cut = text.rfind(" ", 0, position + 1) + 1 or position
                break
        else:
            yield text
            return
        yield text[:cut].rstrip()
        text = text[cut:]


@cache
def _glyph_widths() -> dict[int, float]:
    """In ems. Joined Devanagari letters are narrower than these, which errs on the safe side."""
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    widths: dict[int, float] = {}
    for name in ("NotoSansDevanagari-Regular.ttf", "NotoSans-Regular.ttf"):
        with TTFont(REPORTS / "fonts" / name) as font:
            em = font["head"].unitsPerEm
            metrics = font["hmtx"]
            widths |= {code: metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
    return widths
