"""Short marks, such as "2 trips" or "PME overdue", for the columns of Home and the due list."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from crewtrack.i18n import _, ngettext
from crewtrack.rules.absences import first_day_present
from crewtrack.rules.dates import show_date
from crewtrack.rules.day_work import PersonDay
from crewtrack.rules.debt import Runs
from crewtrack.rules.other_tests import AUTOMATIC_SIGNALLING
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import OWING_STATES, State, Territory
from crewtrack.rules.verdicts import Portion, Verdict

BY_NIGHT = "*"
_LETTERS = {Territory.GHAT: "G", Territory.AUTOMATIC: "A"}
# Within this many days, a date without its year cannot be taken for another.
_NEAR_DAYS = 180


class Mark(NamedTuple):
    """A few words in a cell."""

    tone: str  # bad, warning, waiting, good or plain
    text: str


class Marks(NamedTuple):
    """One person's row in a grid."""

    member: Member
    sections: Mapping[str, Sequence[Mark]]  # every section of their roster, even with nothing due
    papers: Sequence[Mark]  # tests and the certificate
    diary: Sequence[Mark]  # bookings and absences


def marks_of(person: PersonDay, horizon: date, diary_until: date) -> Marks:
    """A person's marks. Lapses and tests show if due by `horizon`, and absences if begun by `diary_until`."""
    on = person.standing.on
    by_section = groupby(person.standing.portions, attrgetter("section"))
    sections = {section: section_marks(list(portions), on, horizon) for section, portions in by_section}
    # A section that only a test closes must not look clear.
    for section in person.allowed.closed_sections:
        if all(mark.tone == "warning" for mark in sections[section]):
            sections[section].insert(0, Mark("bad", _("Needs %(test)s", test=AUTOMATIC_SIGNALLING)))
    return Marks(
        person.member,
        sections,
        list(_paper_marks(person, horizon)),
        [*_booking_marks(person), *_absence_marks(person, diary_until)],
    )


def section_marks(
    portions: Sequence[Portion], on: date, horizon: date, *, is_whole: bool = True
) -> list[Mark]:
    """What is due on one section. With `is_whole` false, the section has other portions than these."""
    verdicts = [portion.verdict for portion in portions]
    marks = []
    if owing := [verdict for verdict in verdicts if verdict.state in OWING_STATES]:
        owed = _describe_owed(owing)
        if len(owing) < len(verdicts) or not is_whole:
            owed = _("%(state)s, in part", state=owed)
        marks.append(Mark("bad", owed))
    if any(verdict.state is State.DECLARATION_DUE for verdict in verdicts):
        marks.append(Mark("waiting", _("To declare")))
    last_days = [verdict.valid_until for verdict in verdicts if verdict.state is State.CURRENT]
    last_day = min(filter(None, last_days), default=date.max)
    if last_day <= horizon:
        marks.append(Mark("warning", _("Lapses %(day)s", day=short_date(last_day, on))))
    return marks


def short_date(day: date, on: date) -> str:
    """The day and month alone, as in 06.01, if the date is near to `on`."""
    return show_date(day)[:5] if abs((day - on).days) <= _NEAR_DAYS else show_date(day)


def key_to_marks() -> list[str]:
    """The sentences that explain the marks, to stand under a grid."""
    return [
        _("A trip is one run UP and one run DOWN."),
        _("*: some of the runs must be by night."),
        _("(6 G): six on the ghat. (6 A): six on the automatic stretches."),
        _("Lapses: the last day on which the road may be worked."),
        _("–: not on this person's roster."),
    ]


def _describe_owed(verdicts: Sequence[Verdict]) -> str:
    """The most that is owed on plain line, then on ghat and automatic stretches: "3 trips (6 G)*"."""
    most: dict[Territory, Runs] = {}
    for verdict in verdicts:
        territory = verdict.grounds.territory if verdict.grounds else Territory.PLAIN
        most[territory] = most.get(territory, Runs()).at_least(verdict.debt.runs)
    words = _describe_most({territory: most[territory] for territory in Territory if territory in most})
    if any(verdict.debt.nights.total for verdict in verdicts):
        words += BY_NIGHT
    lines = sorted({line for verdict in verdicts for line in verdict.debt.lines})
    parts = [words, *(_("line %(line)s", line=line) for line in lines)]
    return ", ".join(filter(None, parts))


def _describe_most(most: Mapping[Territory, Runs]) -> str:
    """Counts in trips while the runs pair up, and otherwise in runs. Plain line, if any, is first."""
    (first_territory, first), *others = most.items()
    larger = {territory: runs for territory, runs in others if runs.at_least(first) != first}
    in_trips = all(runs.up == runs.down and not runs.either for runs in (first, *larger.values()))
    if not first.total and not larger:
        return ""
    if in_trips:
        words = ngettext("%(num)s trip", "%(num)s trips", first.up)
    else:
        words = ngettext("%(num)s run", "%(num)s runs", first.total)
    if first_territory in _LETTERS:
        words += f"\N{NO-BREAK SPACE}{_LETTERS[first_territory]}"
    for territory, runs in larger.items():
        words += f" ({runs.up if in_trips else runs.total}\N{NO-BREAK SPACE}{_LETTERS[territory]})"
    return words


def _paper_marks(person: PersonDay, horizon: date) -> Iterator[Mark]:
    on = person.standing.on
    if person.papers.certificate_bar:
        yield Mark("bad", _("No valid certificate"))
    for test in person.papers.tests:
        if test.due_date is None:
            yield Mark("bad", _("%(test)s missing", test=test.test))
        elif test.is_overdue(on):
            yield Mark("bad", _("%(test)s overdue", test=test.test))
        elif test.due_date <= horizon:
            yield Mark(
                "warning", _("%(test)s due %(day)s", test=test.test, day=short_date(test.due_date, on))
            )


def _booking_marks(person: PersonDay) -> Iterator[Mark]:
    """All the open bookings, so that next month's list shows what is booked for the rest of this one."""
    if booked := person.booked:
        days = _show_days(booked[0].day, booked[-1].day, person.standing.on)
        yield Mark("good", _("Booked %(days)s", days=days))


def _absence_marks(person: PersonDay, until: date) -> Iterator[Mark]:
    """Absences that run into one another make one mark, which bears the kind of the first."""
    on = person.standing.on
    absences = person.papers.absences
    told_until = on - timedelta(days=1)
    for absence in sorted(absences, key=attrgetter("first_day")):
        if absence.first_day > until or (absence.last_day or date.max) <= told_until:
            continue
        kind = absence.kind.label
        back_on = first_day_present(absences, max(absence.first_day, on))
        if back_on is None:
            yield Mark("plain", _("%(kind)s from %(day)s", kind=kind, day=short_date(absence.first_day, on)))
            return
        told_until = back_on - timedelta(days=1)
        if absence.covers(on):
            yield Mark("plain", _("%(kind)s to %(day)s", kind=kind, day=short_date(told_until, on)))
        else:
            yield Mark("plain", f"{kind} {_show_days(absence.first_day, told_until, on)}")


def _show_days(first: date, last: date, on: date) -> str:
    if first == last:
        return short_date(first, on)
    return f"{short_date(first, on)}–{short_date(last, on)}"
