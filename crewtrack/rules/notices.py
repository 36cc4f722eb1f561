"""R10: the notice that staff give before a section lapses."""

from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.editions import edition_on
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Term

# The notice must be in 15 days ahead, so it is asked for from twice as far.
ASKED_FROM_DAYS = 30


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

    @property
    def notice_by(self) -> date:
        return notice_day(self.valid_until)

    def state(self, on: date) -> NoticeState:
        if self.noticed_on:
            return NoticeState.GIVEN if self.noticed_on <= self.notice_by else NoticeState.LATE
        return NoticeState.COMING if on <= self.notice_by else NoticeState.MISSING


def notice_day(valid_until: date) -> date:
    """The last day on which it is in time."""
    return valid_until - timedelta(days=edition_on(valid_until).notice_days)


def lapses_to_notice(standing: Standing) -> list[Lapse]:
    """A road that is known lapses even while a declaration or extra trips are due on it."""
    horizon = standing.on + timedelta(days=ASKED_FROM_DAYS)
    first: dict[str, date] = {}
    for section, _start, _end, verdict in standing.portions:
        if verdict.valid_until and standing.on <= verdict.valid_until <= horizon:
            first[section] = min(verdict.valid_until, first.get(section, horizon))
    return [Lapse(standing.member, section, valid_until) for section, valid_until in first.items()]
