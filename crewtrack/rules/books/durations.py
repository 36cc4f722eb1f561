"""A length of time as a rule gives it: in days, or in calendar months or years."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import _, ngettext
from crewtrack.rules.books.tables import TomlTable
from crewtrack.rules.dates import add_months

_LONGEST_DAYS = 3653  # `LAST_DAY` leaves room for ten years
_DAYS_A_MONTH = 30.4375


class Duration(NamedTuple):
    """A length of time in months or in days, never in both."""

    months: int = 0
    days: int = 0

    def after(self, day: date) -> date:
        return add_months(day, self.months) if self.months else day + timedelta(self.days)

    def before(self, day: date) -> date:
        return add_months(day, -self.months) if self.months else day - timedelta(self.days)

    @property
    def about_days(self) -> float:
        """The rough number of days. Use it only to put durations in order."""
        return self.months * _DAYS_A_MONTH + self.days

    @property
    def is_in_years(self) -> bool:
        return self.months > 0 and self.months % 12 == 0

    def describe(self) -> str:
        if self.is_in_years:
            return ngettext("%(num)s year", "%(num)s years", self.months // 12)
        if self.months:
            return ngettext("%(num)s month", "%(num)s months", self.months)
        return ngettext("%(num)s day", "%(num)s days", self.days)


def read_duration(table: TomlTable, key: str, *, in_days_too: bool = True) -> Duration:
    """The duration under that key, written as in "3 months"."""
    typed = table.values.get(key) if key in table else table.text(key)
    if found := re.fullmatch(r"([0-9]{1,4}) (day|month|year)s?", str(typed).strip()):
        count = int(found[1])
        by_unit = {"day": Duration(days=count), "month": Duration(count), "year": Duration(12 * count)}
        duration = by_unit[found[2]]
        if 0 < duration.about_days <= _LONGEST_DAYS and (in_days_too or duration.months):
            return duration
    examples = '"3 months", "2 years", "90 days"' if in_days_too else '"3 months", "2 years"'
    raise table.fault(key, _("Give a time of at most 10 years, such as %(examples)s.", examples=examples))
