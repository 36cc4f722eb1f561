"""What any typed value must satisfy before it is stored."""

import unicodedata
from datetime import date

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date

EARLIEST_RECORD = date(1950, 1, 1)
_YEARS_AHEAD = 50


def text(value: str | None, field: str, *, longest: int = 200, required: bool = True) -> str:
    """The typed text on one line, with single spaces.

    It is refused if it is too long, or empty but required.
    """
    tidy = " ".join(unicodedata.normalize("NFC", value or "").split())
    if required and not tidy:
        raise Invalid(_("This cannot be left empty."), field)
    if len(tidy) > longest:
        raise Invalid(_("This is too long: at most %(most)s characters.", most=longest), field)
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in tidy):
        raise Invalid(_("This holds a control character. Type it again."), field)
    return tidy


def code(value: str | None, field: str) -> str:
    """The code of a station, lobby or line, or a crew ID, in capitals.

    Codes are used in lists and in addresses, so spaces, semicolons and slashes are refused.
    """
    tidy = text(value, field, longest=32).upper()
    if set(tidy) & set(" ;/\\") or not tidy.strip("."):
        raise Invalid(
            _("'%(code)s' will not do as a code: leave out spaces, ; and slashes.", code=tidy), field
        )
    return tidy


def day(value: date, field: str) -> date:
    if value < EARLIEST_RECORD or value.year > clock.today().year + _YEARS_AHEAD:
        raise Invalid(_("%(day)s cannot be right. Check the year.", day=show_date(value)), field)
    return value


def past_day(value: date, field: str) -> date:
    if value > clock.today():
        raise Invalid(_("%(day)s is in the future.", day=show_date(value)), field)
    return day(value, field)
