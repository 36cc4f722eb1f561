"""The monthly due list: who owes trips, who owes a declaration, and whose road is about to lapse."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules._coming import Move
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import month_end
from crewtrack.rules.day_work import PersonDay
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.fitness import Papers
from crewtrack.rules.railway import LineChange
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, State
from crewtrack.rules.verdicts import Verdict

CERTIFICATE_WARNING_DAYS = 90


class CertificateDue(NamedTuple):
    """A certificate that is missing, not valid, or soon to end."""

    member: Member
    number: str | None  # none on record
    valid_until: date | None
    reason: str


class PersonDue(NamedTuple):
    """A line of the summary, in words."""

    member: Member
    needs: str
    in_hand: str  # bookings and absence
    tests: str


class Letterhead(NamedTuple):
    """The names at the top of a lobby's printed lists."""

    railway: str = ""
    division: str = ""
    railway_in_hindi: str = ""
    division_in_hindi: str = ""


class BreachMade(NamedTuple):
    """A run that a person worked when they should not have."""

    member: Member
    day: date
    start: str
    end: str
    is_of_the_road: bool = True  # otherwise a test, a certificate or a suspension barred them


class Issue(NamedTuple):
    """What a frozen copy says of itself. The issues of each month are numbered from 1."""

    number: int
    frozen_on: date


@dataclass(frozen=True)
class DueList:
    """One lobby's list for one month. Each part has only the people, and the portions, that belong in it."""

    lobby: str
    month: date  # its first day
    on: date
    staff_count: int
    station_names: Mapping[str, str]
    owed: Sequence[Standing]
    declarations: Sequence[Standing]
    expiring: Sequence[Standing]
    certificates: Sequence[CertificateDue] = ()
    lobby_name: str = ""
    unrostered: Sequence[Member] = ()
    runs_until: date | None = None  # the day of the latest run on record
    summary: Sequence[PersonDue] = ()  # the most pressing first
    book: RuleBook = DEFAULT_BOOK
    people: Sequence[PersonDay] = ()  # all the staff, with or without anything due
    coming: Sequence[Standing] = ()  # each as on the later day on which its portions fall due
    moves: Sequence[Move] = ()  # who joins, leaves or changes grade later in the month
    line_changes: Sequence[LineChange] = ()  # on the lobby's sections, later in the month
    section_ends: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # of the sections in `coming`
    breaches: Sequence[BreachMade] = ()  # of the month before
    letterhead: Letterhead = field(default_factory=Letterhead)
    issue: Issue | None = None  # only on a frozen copy

    @property
    def row_count(self) -> int:
        """How many portions and certificates it lists."""
        standings = (*self.owed, *self.declarations, *self.expiring, *self.coming)
        return sum(len(standing.portions) for standing in standings) + len(self.certificates)

    @property
    def is_about_roads(self) -> bool:
        """False for a unit that has station staff and no others."""
        members = [person.member for person in self.people] + [move.member for move in self.moves]
        return bool(self.coming) or not members or any(member.grade.is_running for member in members)


def read_month(typed: str) -> date:
    """The first day of a month typed as 2026-06 or 06.2026."""
    parts = re.fullmatch(r"(\d{4})[-./](\d\d?)|(\d\d?)[-./](\d{4})", typed.strip())
    year, month = (int(parts[1] or parts[4]), int(parts[2] or parts[3])) if parts else (0, 0)
    if not year or not 1 <= month <= 12:
        raise Invalid(_("'%(typed)s' is not a month. Type it as YYYY-MM.", typed=typed), "month")
    first = date(year, month, 1)
    require_answerable(month_end(first))
    return first


def default_day(month: date, today: date) -> date:
    """The day that a list is as on: today if that is inside the month, or else the month's first day."""
    return today if month <= today <= month_end(month) else month


def notice_horizon(month: date, book: RuleBook = DEFAULT_BOOK) -> date:
    """The last day for which lapses are listed. It leaves time for notice after the month (R10)."""
    return month_end(month) + timedelta(days=book.edition_on(month).notice_days)


def certificate_horizon(month: date) -> date:
    return month_end(month) + timedelta(days=CERTIFICATE_WARNING_DAYS)


def owes_runs(verdict: Verdict) -> bool:
    return verdict.state in OWING_STATES


def owes_declaration(verdict: Verdict) -> bool:
    return verdict.state is State.DECLARATION_DUE


def lapses_by(horizon: date) -> Callable[[Verdict], bool]:
    return lambda verdict: verdict.state is State.CURRENT and (verdict.valid_until or horizon) <= horizon


def narrowed(standings: Iterable[Standing], wanted: Callable[[Verdict], bool]) -> list[Standing]:
    """The people who have such portions, with those portions alone."""
    return [
        Standing(member, on, kept)
        for member, on, portions in standings
        if (kept := tuple([portion for portion in portions if wanted(portion.verdict)]))
    ]


def without_sections(standings: Iterable[Standing]) -> list[Member]:
    """Running staff with no road to owe, who would otherwise pass for current."""
    return [member for member, _on, portions in standings if member.grade.is_running and not portions]


def draw_up(
    lobby: str,
    month: date,
    on: date,
    standings: Sequence[Standing],
    station_names: Mapping[str, str],
    certificates: Sequence[CertificateDue] = (),
    book: RuleBook = DEFAULT_BOOK,
) -> DueList:
    """The parts of a due list that come from the roads. The service adds tests, bookings and the rest."""
    return DueList(
        lobby,
        month,
        on,
        len(standings),
        station_names,
        owed=narrowed(standings, owes_runs),
        declarations=narrowed(standings, owes_declaration),
        expiring=narrowed(standings, lapses_by(notice_horizon(month, book))),
        certificates=certificates,
        unrostered=without_sections(standings),
        book=book,
        people=[PersonDay(standing, Papers()) for standing in standings],
    )
