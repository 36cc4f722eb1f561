"""The monthly due list: who owes trips, who owes a declaration, and whose road is about to lapse."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import month_end
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, State
from crewtrack.rules.verdicts import Verdict

CERTIFICATE_WARNING_DAYS = 90


class CertificateDue(NamedTuple):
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


@dataclass(frozen=True)
class DueList:
    """Each part holds only the people, and the portions, that belong in it."""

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

    @property
    def row_count(self) -> int:
        people = (*self.owed, *self.declarations, *self.expiring)
        return sum(len(one.portions) for one in people) + len(self.certificates)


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
    return today if month <= today <= month_end(month) else month


def notice_horizon(month: date, book: RuleBook = DEFAULT_BOOK) -> date:
    """Far enough past the month's end for notice of a lapse (R10) to be given in time."""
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
    )
