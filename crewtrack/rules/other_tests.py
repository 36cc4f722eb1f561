"""R13: medicals, refreshers and other tests, each with the due date on its paper."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date

AUTOMATIC_SIGNALLING = "ASIG"
WARNING_DAYS = 30

USUAL_TESTS = {
    "PME": N_("Periodical medical examination"),
    "REFT": N_("Refresher course"),
    AUTOMATIC_SIGNALLING: N_("Automatic signalling competency"),
}


class OtherTest(NamedTuple):
    test: str
    due_date: date | None  # the last valid day; none when the lobby requires a test that has no record
    tested_on: date | None = None
    id: int = 0

    @property
    def name(self) -> str:
        return show_test(self.test)

    def describe(self) -> str:
        if self.due_date is None:
            return _("%(test)s: the lobby requires it, and none is on record.", test=self.name)
        return _("%(test)s: due on %(due)s.", test=self.name, due=show_date(self.due_date))

    def is_overdue(self, day: date) -> bool:
        return self.due_date is None or self.due_date < day

    def is_due_soon(self, day: date) -> bool:
        return self.is_overdue(day + timedelta(days=WARNING_DAYS))


def show_test(code: str) -> str:
    return f"{_(USUAL_TESTS[code])} ({code})" if code in USUAL_TESTS else code


def governing(records: Iterable[OtherTest], required: Collection[str], day: date) -> list[OtherTest]:
    """One for each test recorded by that day or required.

    A later examination replaces an earlier one even if it gives less time. Where a record does not
    say when the test was taken, the later due date is taken to be the renewal.
    """
    by_test: dict[str, list[OtherTest]] = {code: [] for code in required}
    for record in records:
        if (record.tested_on or day) <= day:
            by_test.setdefault(record.test, []).append(record)
    return [_latest(own) if own else OtherTest(code, None) for code, own in sorted(by_test.items())]


def _latest(records: list[OtherTest]) -> OtherTest:
    dated = [record for record in records if record.tested_on]
    last_taken = sorted(dated, key=lambda record: record.tested_on or date.min)[-1:]
    # An undated record with a dated one's due date is that same test, listed again without its day.
    due_dates = {record.due_date for record in dated}
    undated = [record for record in records if record.due_date not in due_dates]
    return max(last_taken + undated, key=lambda record: record.due_date or date.min)
