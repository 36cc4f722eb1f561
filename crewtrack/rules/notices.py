"""R10: the notice that staff give before a section lapses."""

from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Term


def days_asked_ahead(book: RuleBook, on: date) -> int:
    """The notice is asked for from twice as far ahead as it must be in."""
    return 2 * book.edition_on(on).notice_days


ASKED_FROM_DAYS = days_asked_ahead(DEFAULT_BOOK, date.max)


class NoticeState(Term):
    MISSING = "missing", N_("Not given")
    COMING = "coming", N_("To be given")
    LATE = "late", N_("Given late")
    GIVEN = "given", N_("Given")


class Lapse(NamedTuple):
    """The first lapse to come on one of a person's sections."""

    member: Member
    section: str
    valid_until: date
    noticed_on: date | None = None
    notice: int | None = None  # the number of its record
    book: RuleBook = DEFAULT_BOOK

    @property
    def notice_by(self) -> date:
        return notice_day(self.valid_until, self.book)

    def state(self, on: date) -> NoticeState:
        if self.noticed_on:
            return NoticeState.GIVEN if self.noticed_on <= self.notice_by else NoticeState.LATE
        return NoticeState.COMING if on <= self.notice_by else NoticeState.MISSING


def notice_day(valid_until: date, book: RuleBook = DEFAULT_BOOK) -> date:
    """The last day on which it is in time."""
    return valid_until - timedelta(days=book.edition_on(valid_until).notice_days)


def lapses_to_notice(standing: Standing, book: RuleBook = DEFAULT_BOOK) -> list[Lapse]:
    """A road that is known lapses even while a declaration or extra trips are due on it."""
    horizon = standing.on + timedelta(days=days_asked_ahead(book, standing.on))
    first: dict[str, date] = {}
    for section, _start, _end, verdict in standing.portions:
        if verdict.valid_until and standing.on <= verdict.valid_until <= horizon:
            first[section] = min(verdict.valid_until, first.get(section, horizon))
    return [Lapse(standing.member, section, valid_until, book=book) for section, valid_until in first.items()]
