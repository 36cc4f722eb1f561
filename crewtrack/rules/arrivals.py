"""An arrival that is given as a time of day alone."""

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, from_minute
from crewtrack.rules.settings import Settings

HALF_A_DAY = MINUTES_A_DAY // 2


def arrival_after(departs: Minute, time_of_day: int) -> Minute:
    """The first moment after the departure at which the clock shows that time of day.

    It is refused if the writer may have meant a time twelve hours earlier (R17).
    """
    length = (time_of_day - departs) % MINUTES_A_DAY
    leaves_at = departs % MINUTES_A_DAY
    # Within one day the slip can only be in the departure: 2:15 for 14:15.
    if length > HALF_A_DAY and (time_of_day < leaves_at or leaves_at < Settings().night_ends):
        message = _(
            "That makes a run of over 12 hours. Is the arrival %(other)s? Write times from 00:00 to 23:59 "
            "or, if the run did take so long, give the date of arrival too.",
            other=from_minute(departs + length - HALF_A_DAY).strftime("%H:%M"),
        )
        raise Invalid(message, "arrival")
    return departs + length
