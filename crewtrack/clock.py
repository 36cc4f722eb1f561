"""The time in India, wherever the server stands."""

from datetime import date, datetime, timedelta, timezone

IST = timezone(timedelta(hours=5, minutes=30), "IST")


def now() -> datetime:
    """Indian Standard Time without a zone, like every time that the product stores."""
    return datetime.now(IST).replace(tzinfo=None, microsecond=0)


def today() -> date:
    return now().date()
