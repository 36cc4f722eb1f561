"""Calendar arithmetic, and dates as the railways write them."""

from datetime import date, datetime, timedelta
from functools import lru_cache

from dateutil.relativedelta import relativedelta

MINUTES_A_DAY = 24 * 60

Minute = int
"""A moment as minutes since the calendar began: cheap to store and compare by the million."""


@lru_cache(maxsize=1 << 15)
def add_months(day: date, months: int) -> date:
    """The date so many calendar months later, cut to the month's end.

    30 November plus 3 months is the last day of February.
    """
    return day + relativedelta(months=months)


def month_end(day: date) -> date:
    return day + relativedelta(day=31)


def to_minute(moment: date) -> Minute:
    """The moment as a `Minute`. A date without a time means 00:00 on that date."""
    time_of_day = moment.hour * 60 + moment.minute if isinstance(moment, datetime) else 0
    return moment.toordinal() * MINUTES_A_DAY + time_of_day


def last_minute(day: date) -> Minute:
    return to_minute(day) + MINUTES_A_DAY - 1


def from_minute(minute: Minute) -> datetime:
    ordinal, time_of_day = divmod(minute, MINUTES_A_DAY)
    return datetime.fromordinal(ordinal) + timedelta(minutes=time_of_day)


def day_of(minute: Minute) -> date:
    return date.fromordinal(minute // MINUTES_A_DAY)


def show_date(day: date) -> str:
    return f"{day.day:02}.{day.month:02}.{day.year:04}"


def show_time(moment: datetime) -> str:
    return f"{show_date(moment)} {moment.hour:02}:{moment.minute:02}"
