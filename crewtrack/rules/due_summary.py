"""The summary in a due list's spreadsheet and JSON: what each person has due, in sentences."""

from collections.abc import Iterable, Iterator
from datetime import date

from crewtrack.i18n import _
from crewtrack.rules.dates import month_end, show_date
from crewtrack.rules.day_work import PersonDay, describe_booked
from crewtrack.rules.due_list import DueList, PersonDue, notice_horizon
from crewtrack.rules.other_tests import OtherTest
from crewtrack.rules.reasons import describe_debt


def summarise(due: DueList, people: Iterable[PersonDay]) -> list[PersonDue]:
    """A line for each person who has something due or is away. Those who are barred come first."""
    lapsing = {standing.member.id: standing.portions for standing in due.expiring}
    certificates = {certificate.member.id: certificate.valid_until for certificate in due.certificates}
    lines = []
    for person in sorted(people, key=lambda person: (not person.bars, not person.is_barred)):
        needs = list(_road_needs(person))
        key = person.member.id
        last_days: dict[str, date] = {}
        for section, _start, _end, verdict in lapsing.get(key, ()):
            last_days[section] = min(verdict.valid_until or date.max, last_days.get(section, date.max))
        needs += [
            _("%(section)s: valid until %(day)s.", section=name, day=show_date(day))
            for name, day in last_days.items()
        ]
        if person.papers.certificate_bar:
            needs.append(_("No valid certificate") + ".")
        elif ends := certificates.get(key):
            needs.append(_("Certificate until %(day)s.", day=show_date(ends)))
        tests = [
            _test(test, due.on)
            for test in person.papers.tests
            if test.is_overdue(notice_horizon(due.month, due.book))
        ]
        in_hand = [describe_booked(person.ahead)] if person.ahead else []
        in_hand += _absences(person, due)
        if needs or tests or person.absence:
            lines.append(PersonDue(person.member, " ".join(needs), "; ".join(in_hand), "; ".join(tests)))
    return lines


def _road_needs(person: PersonDay) -> Iterator[str]:
    for section, portions in person.owed.items():
        most = max((portion.verdict.debt for portion in portions), key=lambda debt: debt.runs.total)
        owed = describe_debt(most) if len(portions) == 1 else _("up to %(runs)s", runs=describe_debt(most))
        yield f"{section}: {owed}."
    for section in person.to_declare:
        yield _("%(section)s: the declaration is due.", section=section)


def _absences(person: PersonDay, due: DueList) -> Iterator[str]:
    for kind, first, last, _number in person.papers.absences:
        if first <= month_end(due.month) and (last or date.max) >= due.on:
            since = f"{kind.label} {show_date(first)}"
            yield f"{since} – {show_date(last)}" if last else _("%(kind)s, until further notice", kind=since)


def _test(test: OtherTest, on: date) -> str:
    if test.due_date is None:
        return f"{test.test}: {_('None on record')}"
    values = {"test": test.test, "day": show_date(test.due_date)}
    return (
        _("%(test)s OVERDUE (%(day)s)", **values)
        if test.is_overdue(on)
        else _("%(test)s due %(day)s", **values)
    )
