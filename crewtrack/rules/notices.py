"""R10: the notice that staff give before a section lapses."""

from datetime import date, timedelta

from crewtrack.rules.editions import edition_on


def notice_day(valid_until: date) -> date:
    """The day by which it is to be given."""
    return valid_until - timedelta(days=edition_on(valid_until).notice_days)
