"""What delay costs: when a debt next rises, and when known roads lapse, if nobody runs."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.debt import Debt, Runs
from crewtrack.rules.knowledge import Knowledge, valid_until
from crewtrack.rules.memory import Memory, groups_over
from crewtrack.rules.network import Section, Stretches, spans, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.reasons import describe_debt
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import UNKNOWN_STATES
from crewtrack.rules.verdicts import Portion, judge

OUTLOOK_DAYS = 90

_A_DAY = timedelta(days=1)


class Rise(NamedTuple):
    """A day on which a debt grows, and what is owed from that day."""

    day: date
    debt: Debt
    trips: int | None  # when the debt is just a row of R3's table

    def describe(self) -> str:
        return _("rises to %(owed)s on %(day)s", owed=describe_debt(self.debt), day=show_date(self.day))


class Lapse(NamedTuple):
    """A section that a person will lose unless they run over it."""

    member: Member
    section: str
    valid_until: date  # of the portion that goes first

    @property
    def day(self) -> date:
        return self.valid_until + _A_DAY


def next_rise(memory: Memory, section: Section, portion: Portion, day: date, railway: Railway) -> Rise | None:
    """The next day on which more is owed on that portion, or None if waiting costs nothing."""
    stations = section.path.stations
    stretches = union(section.path.steps[stations.index(portion.start) : stations.index(portion.end)])
    rises = (
        _rise(knowledge, members, section, portion.verdict.debt, day, railway)
        for knowledge, members in groups_over(memory.groups, stretches)
    )
    return min(filter(None, rises), key=lambda rise: (rise.day, -rise.debt.runs.total), default=None)


def lapses_to_come(standings: Iterable[Standing]) -> Iterator[Lapse]:
    """The sections that each person would lose, wholly or in part, in the next `OUTLOOK_DAYS`."""
    for member, on, portions in standings:
        first: dict[str, date] = {}
        for section, _start, _end, verdict in portions:
            if verdict.valid_until and verdict.state not in UNKNOWN_STATES:
                first[section] = min(verdict.valid_until, first.get(section, date.max))
        for section, last_day in first.items():
            if (last_day - on).days < OUTLOOK_DAYS:
                yield Lapse(member, section, last_day)


def _rise(
    knowledge: Knowledge, stretches: Stretches, section: Section, owed: Debt, day: date, railway: Railway
) -> Rise | None:
    for later in sorted(
        {turning for turning in _turning_days(knowledge, stretches, day, railway) if turning > day}
    ):
        verdict, alike = max(
            (
                (judge(knowledge, track, later, railway.settings), of_that_track & stretches)
                for track, of_that_track in railway.tracks_on(later).items()
                if of_that_track & stretches
            ),
            key=lambda found: found[0].debt.runs.total,
        )
        debt = verdict.debt if spans(section.path, alike)[0].forward else verdict.debt.turned()
        if debt.runs.total > owed.runs.total or set(debt.lines) - set(owed.lines):
            trips = verdict.grounds.trips if verdict.grounds else 0
            is_whole_row = debt == Debt(Runs.for_trips(trips, railway.settings))
            return Rise(later, debt, trips if is_whole_row else None)
    return None


def _turning_days(knowledge: Knowledge, stretches: Stretches, day: date, railway: Railway) -> Iterator[date]:
    """The days on which the verdict can change although no record is added (R2 to R4)."""
    book = railway.settings.book
    yield from (edition.start for edition in book.editions)
    yield from (change.day for change in railway.changes if change.path.stretches & stretches)
    for lesson in knowledge.lessons:
        yield add_months(lesson.day, railway.settings.learning_run_months) + _A_DAY
    if last_run := knowledge.last_run:
        yield valid_until(last_run, book) + _A_DAY
        for edition in book.editions[book.editions.index(book.edition_on(day)) :]:
            yield from (band.last_day(last_run) + _A_DAY for band in edition.bands if band.high)
