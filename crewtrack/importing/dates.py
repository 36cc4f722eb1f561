"""A date typed into a form or on the command line, read as a file's would be."""

from datetime import date

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.dates import DateOrder, Dates


def read_day(typed: str) -> date:
    # In a file, five digits are a spreadsheet's count of days; typed, they are a slip.
    is_serial = len(typed.strip().partition(".")[0]) == 5 and typed.strip()[:5].isdigit()
    try:
        day = None if is_serial else Dates(DateOrder.DAY_FIRST).day(typed)
    except Invalid:
        day = None
    if day is None:
        raise ValueError(_("'%(typed)s' is not a date. Type it day first, as DD.MM.YYYY.", typed=typed))
    return day
