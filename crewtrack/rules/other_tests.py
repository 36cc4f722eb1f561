"""R13: medicals, refreshers and other tests, each with the due date on its paper."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from itertools import combinations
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


class SourcedTest(NamedTuple):
    """A record of a test, and when it came."""

    test: OtherTest
    entry: int  # of the audit trail
    import_id: int | None


class BroughtForward(NamedTuple):
    """R13: a later report gives an earlier due date, and no day of examination to explain it."""

    earlier: OtherTest
    later: OtherTest


def brought_forward(
    reports: Sequence[SourcedTest], settled: Collection[frozenset[int]]
) -> list[BroughtForward]:
    """Until one is `settled` in its favour, the later due date earns nothing (R17)."""
    tests = {(one.test, one.due_date): one for one in _merged(report.test for report in reports)}
    first_heard: dict[OtherTest, SourcedTest] = {}
    for report in sorted(reports, key=lambda report: report.entry):
        first_heard.setdefault(tests[report.test.test, report.test.due_date], report)
    return [
        BroughtForward(new, old)
        for (old, before), (new, after) in combinations(first_heard.items(), 2)
        if (new.test, new.tested_on) == (old.test, None)
        and (old.tested_on or date.min) <= _due(new) < _due(old)
        and (after.import_id is None or after.import_id != before.import_id)
        and frozenset((after.test.id, before.test.id)) not in settled
    ]


class Weighed(NamedTuple):
    believed: list[OtherTest]
    doubts: list[BroughtForward]  # those that no later renewal has made idle


def weigh(reports: Sequence[SourcedTest], settled: Collection[frozenset[int]]) -> Weighed:
    doubts = brought_forward(reports, settled)
    doubted = {(later.test, later.due_date) for _earlier, later in doubts}
    believed = [one.test for one in reports if (one.test.test, one.test.due_date) not in doubted]
    due = {test.test: _due(test) for test in governing(believed, (), date.max)}
    return Weighed(believed, [one for one in doubts if _due(one.later) > due[one.later.test]])


def governing(records: Iterable[OtherTest], required: Collection[str], day: date) -> list[OtherTest]:
    """One for each test recorded by that day or required.

    A later examination replaces an earlier one even if it gives less time. Where a record does not
    say when the test was taken, the later due date is taken to be the renewal.
    """
    held = list(records)
    latest = {record.test: record for record in held if (record.tested_on or day) <= day}
    if len(latest) == len(held) and latest.keys() >= set(required):  # one of each, as most people have
        return sorted(held)
    by_test: dict[str, list[OtherTest]] = {code: [] for code in required}
    for record in _merged(held):
        if (record.tested_on or day) <= day:
            by_test.setdefault(record.test, []).append(record)
    return [_latest(own) if own else OtherTest(code, None) for code, own in sorted(by_test.items())]


def _merged(records: Iterable[OtherTest]) -> list[OtherTest]:
    """Records of one test with one due date are one: the first, with any day that the others give."""
    merged: dict[tuple[str, date | None], OtherTest] = {}
    for record in sorted(records, key=lambda record: record.id):
        first = merged.setdefault((record.test, record.due_date), record)
        if (record.tested_on or date.min) > (first.tested_on or date.min):
            merged[record.test, record.due_date] = first._replace(tested_on=record.tested_on)
    return list(merged.values())


def _due(record: OtherTest) -> date:
    return record.due_date or date.min


def _latest(records: list[OtherTest]) -> OtherTest:
    dated = [record for record in records if record.tested_on]
    last_taken = sorted(dated, key=lambda record: (record.tested_on, -_due(record).toordinal()))[-1:]
    return max(last_taken + [record for record in records if not record.tested_on], key=_due)
