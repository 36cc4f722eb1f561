"""Medicals, refreshers and other tests, each with the due date on its paper (R13)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from itertools import permutations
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
    # When and how it was reported. These are filled in only where a person has several records of one test.
    heard_on: date | None = None
    entry: int = 0  # of the audit trail
    import_id: int | None = None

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
    heard_on: date | None = None


class BroughtForward(NamedTuple):
    """Two due dates for one test, where no later examination explains the difference (R13)."""

    earlier: OtherTest
    later: OtherTest


class _DueDate(NamedTuple):
    """One due date of one test, with every report of it in the order of their arrival."""

    test: OtherTest
    reports: list[SourcedTest]


def brought_forward(
    reports: Sequence[SourcedTest], settled: Collection[frozenset[int]]
) -> list[BroughtForward]:
    """The due dates in doubt. The later of a pair earns nothing until `settled` in its favour (R17)."""
    found = []
    for earlier, later in permutations(_due_dates(reports), 2):
        report = _contradicting_report(earlier, later)
        if report and not _is_settled(earlier, later, settled):
            found.append(
                BroughtForward(_as_heard(report, earlier.test), _as_heard(later.reports[0], later.test))
            )
    return sorted(found, key=lambda doubt: doubt.earlier.entry)


class Weighed(NamedTuple):
    believed: list[OtherTest]
    doubts: list[BroughtForward]  # those that no later renewal has made idle


def weigh(reports: Sequence[SourcedTest], settled: Collection[frozenset[int]]) -> Weighed:
    """Sorts one person's reports into those that count and those in doubt."""
    doubts = brought_forward(reports, settled)
    disbelieved = {(later.test, later.due_date) for _earlier, later in doubts}
    if settled:
        # Of two due dates for one examination the earlier would count, so one that was overruled must go.
        disbelieved |= {
            (earlier.test.test, earlier.test.due_date)
            for earlier, later in permutations(_due_dates(reports), 2)
            if _differ_on_one_examination(earlier.test, later.test) and _is_settled(earlier, later, settled)
        }
    believed = [
        _as_heard(report, report.test)
        for report in reports
        if (report.test.test, report.test.due_date) not in disbelieved
    ]

    def would_count(test: OtherTest) -> bool:
        others = [
            other
            for other in believed
            if other.test == test.test and other.tested_on != (test.tested_on or date.min)
        ]
        return _latest(_merged([*others, test])).due_date == test.due_date

    return Weighed(believed, [doubt for doubt in doubts if would_count(doubt.later)])


def unproved_on(records: Iterable[OtherTest], day: date) -> list[OtherTest]:
    """The renewals taken to cover that day that were entered after it, with no day of examination."""
    own = _merged(records)
    return [
        test
        for test in governing(own, (), day)
        if test.tested_on is None
        and day < (test.heard_on or day)
        and day <= _due(test)
        and _ran_out_before(
            day, [other for other in own if other.test == test.test and _due(other) < _due(test)]
        )
    ]


def _ran_out_before(day: date, records: Sequence[OtherTest]) -> bool:
    """Whether there are records, and none of them is proved to cover that day."""
    if not records:
        return False
    first_due = min(map(_due, records))
    proved = (
        test for test in records if _due(test) == first_due or (test.tested_on or test.heard_on or day) <= day
    )
    return all(_due(test) < day for test in proved)


def _due_dates(reports: Sequence[SourcedTest]) -> list[_DueDate]:
    reports_of = defaultdict(list)
    for report in sorted(reports, key=lambda report: report.entry):
        reports_of[report.test.test, report.test.due_date].append(report)
    return [_DueDate(_merged(report.test for report in own)[0], own) for own in reports_of.values()]


def _contradicting_report(earlier: _DueDate, later: _DueDate) -> SourcedTest | None:
    """The report of the earlier due date that puts the later one in doubt, if there is one."""
    new = earlier.test
    old = later.test
    if new.test != old.test or _due(new) >= _due(old):
        return None
    if _differ_on_one_examination(new, old):
        return earlier.reports[-1]
    # A file that gives both dates tells a history.
    files_with_both = {report.import_id for report in later.reports} - {None}
    since = [
        report
        for report in earlier.reports
        if report.entry > later.reports[0].entry and report.import_id not in files_with_both
    ]
    undated = [report for report in since if report.test.tested_on is None]
    if undated:
        # A due date that was on record before an examination, or ran out before it, is the old test's.
        known_since = min(new.tested_on or date.max, earlier.reports[0].heard_on or date.max, _due(new))
        return None if old.tested_on and known_since < old.tested_on else undated[-1]
    # The later date may be the renewal of this examination, or left over from before it.
    old_heard_on = later.reports[0].heard_on
    if new.tested_on and old_heard_on and not old.tested_on and earlier.reports[0] in since:
        return since[0] if new.tested_on <= old_heard_on <= _due(new) else None
    return None


def _differ_on_one_examination(earlier: OtherTest, later: OtherTest) -> bool:
    same_examination = earlier.tested_on and (earlier.test, earlier.tested_on) == (
        later.test,
        later.tested_on,
    )
    return bool(same_examination) and _due(earlier) < _due(later)


def _is_settled(one: _DueDate, other: _DueDate, settled: Collection[frozenset[int]]) -> bool:
    return any(
        frozenset((mine.test.id, theirs.test.id)) in settled
        for mine in one.reports
        for theirs in other.reports
    )


def _as_heard(report: SourcedTest, test: OtherTest) -> OtherTest:
    return test._replace(heard_on=report.heard_on, entry=report.entry, import_id=report.import_id)


def governing(records: Iterable[OtherTest], required: Collection[str], day: date) -> list[OtherTest]:
    """The record that counts on that day, for each test that is recorded by then or required.

    An examination outranks every due date that was on record before its day, even a later one.
    Otherwise the later due date is taken to be the renewal.
    """
    recorded = list(records)
    latest = {record.test: record for record in recorded if (record.tested_on or day) <= day}
    if len(latest) == len(recorded) and latest.keys() >= set(required):  # one of each, as most people have
        return sorted(recorded, key=lambda record: record.test)
    by_test: dict[str, list[OtherTest]] = {code: [] for code in required}
    for record in _merged(recorded):
        if (record.tested_on or day) <= day:
            by_test.setdefault(record.test, []).append(record)
    return [_latest(own) if own else OtherTest(code, None) for code, own in sorted(by_test.items())]


def _merged(records: Iterable[OtherTest]) -> list[OtherTest]:
    """One record for each test and due date: the first, with any day of examination that the others give."""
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
    examined_on = max((record.tested_on or date.min for record in last_taken), default=date.min)
    undated = [
        record for record in records if not record.tested_on and (record.heard_on or date.max) >= examined_on
    ]
    return max(last_taken + undated, key=_due)
