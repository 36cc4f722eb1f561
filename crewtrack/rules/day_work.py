"""One person on one day: what bars them, what is booked, and their heading in the day's work."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_, _
from crewtrack.rules.absences import Absence, absence_on, first_day_present
from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import owes_declaration, owes_runs
from crewtrack.rules.fitness import Papers, bars_apart_from_the_road
from crewtrack.rules.other_tests import OtherTest
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State, Term
from crewtrack.rules.verdicts import Portion, Verdict

RUNS_ARE_OLD_AFTER_DAYS = 3


class Heading(Term):
    BARRED = "barred", N_("Cannot work today")
    CONFIRM = "confirm", N_("Booked runs to confirm")
    LAPSING = "lapsing", N_("About to lapse")
    TO_BOOK = "to-book", N_("To book")
    BOOKED = "booked", N_("Booked")
    AWAY = "away", N_("Away")


class PersonDay(NamedTuple):
    standing: Standing
    papers: Papers
    booked: Sequence[Booking] = ()  # those still open, earliest first

    @property
    def member(self) -> Member:
        return self.standing.member

    @property
    def absence(self) -> Absence | None:
        return absence_on(self.papers.absences, self.standing.on)

    @property
    def away_until(self) -> date | None:
        """The last day of absences that run into one another; none while one has no end."""
        back = first_day_present(self.papers.absences, self.standing.on)
        return back and back - timedelta(days=1)

    @property
    def bars(self) -> list[Bar]:
        return standing_bars(self.papers, self.standing.on)

    @property
    def tests_due(self) -> list[OtherTest]:
        """Soon, and not yet overdue."""
        on = self.standing.on
        return [test for test in self.papers.tests if test.is_due_soon(on) and not test.is_overdue(on)]

    @property
    def owed(self) -> dict[str, list[Portion]]:
        return self._by_section(owes_runs)

    @property
    def to_declare(self) -> list[str]:
        return [name for name in self._by_section(owes_declaration) if name not in self.owed]

    @property
    def lapsing(self) -> dict[str, date]:
        expiring = self._by_section(lambda verdict: verdict.expiring).items()
        return {name: min(one.verdict.valid_until or date.max for one in own) for name, own in expiring}

    @property
    def ahead(self) -> list[Booking]:
        return [booking for booking in self.booked if booking.day >= self.standing.on]

    @property
    def to_confirm(self) -> list[Booking]:
        return [booking for booking in self.booked if booking.day < self.standing.on]

    @property
    def unbooked(self) -> list[str]:
        """The sections that need a run, where none is booked in time."""
        needed = dict.fromkeys(self.owed, date.max) | self.lapsing
        return [
            name
            for name, last_day in needed.items()
            if not any(booking.section == name and booking.day <= last_day for booking in self.booked)
        ]

    @property
    def is_barred(self) -> bool:
        """From any of their duty, by any cause but absence."""
        return bool(self.bars or self.owed or self.to_declare)

    @property
    def heading(self) -> Heading | None:
        """The first that fits. Runs to confirm are listed besides."""
        if self.absence:
            return Heading.AWAY
        if not self.booked and all(_is_at_ease(one.verdict) for one in self.standing.portions):
            return Heading.BARRED if self.bars else None
        if self.bars or self.to_declare or (not workable_sections(self.standing) and self.owed):
            return Heading.BARRED
        if unbooked := self.unbooked:
            return Heading.LAPSING if self.lapsing.keys() & unbooked else Heading.TO_BOOK
        return Heading.BOOKED if self.ahead else None

    def _by_section(self, wanted: Callable[[Verdict], bool]) -> dict[str, list[Portion]]:
        found: dict[str, list[Portion]] = {}
        for portion in self.standing.portions:
            if wanted(portion.verdict):
                found.setdefault(portion.section, []).append(portion)
        return found


def _is_at_ease(verdict: Verdict) -> bool:
    return verdict.state is State.CURRENT and not verdict.expiring


def workable_sections(standing: Standing) -> list[str]:
    """Those that are current from end to end."""
    barred = {portion.section for portion in standing.portions if portion.verdict.state is not State.CURRENT}
    return list(dict.fromkeys(one.section for one in standing.portions if one.section not in barred))


def describe_booked(bookings: Sequence[Booking]) -> str:
    first = show_date(bookings[0].day)
    last = show_date(bookings[-1].day)
    if first == last:
        return _("Booked for %(day)s", day=first)
    return _("Booked from %(first)s to %(last)s", first=first, last=last)


def describe_away(person: PersonDay) -> str:
    if person.absence is None:
        return ""
    if person.away_until is None:
        return _("%(kind)s, until further notice", kind=person.absence.kind.label)
    return _("%(kind)s until %(day)s", kind=person.absence.kind.label, day=show_date(person.away_until))


def standing_bars(papers: Papers, on: date) -> list[Bar]:
    """By tests and the certificate. One that bars automatic stretches only says so."""
    if not (papers.retired_on or papers.certificate_bar or any(test.is_overdue(on) for test in papers.tests)):
        return []
    present = papers._replace(absences=())
    everywhere = bars_apart_from_the_road(present, on, is_automatic=False)
    return [
        bar
        if bar in everywhere
        else bar._replace(text=f"{bar.text} {_('That bars automatic stretches only.')}")
        for bar in bars_apart_from_the_road(present, on, is_automatic=True)
    ]
