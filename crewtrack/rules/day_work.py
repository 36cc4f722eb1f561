"""One person on one day: what bars them, what is booked, and where Home lists them."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_, _
from crewtrack.rules.absences import Absence, absence_on, first_day_present
from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.clearance import Clearance, clearance
from crewtrack.rules.dates import show_date
from crewtrack.rules.fitness import Papers, automatic_bars, duty_bars
from crewtrack.rules.network import Network
from crewtrack.rules.other_tests import OtherTest
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, State, Term
from crewtrack.rules.verdicts import Portion, Verdict

RUNS_ARE_OLD_AFTER_DAYS = 3

# For a caller who gives no clearance. It has no automatic stretch, so ASIG closes no section.
_NO_RAILWAY = Railway(Network(()))


class Heading(Term):
    """The lists on Home, in their order."""

    BARRED = "barred", N_("Cannot work")
    CONFIRM = "confirm", N_("Booked runs to confirm")
    LAPSING = "lapsing", N_("About to lapse")
    TO_BOOK = "to-book", N_("To book or record")
    BOOKED = "booked", N_("Others booked")
    AWAY = "away", N_("Others away")


class PersonDay(NamedTuple):
    """A person's roads, papers and open bookings on one day."""

    standing: Standing
    papers: Papers
    booked: Sequence[Booking] = ()  # those still open, earliest first
    clearance: Clearance | None = None

    @property
    def member(self) -> Member:
        return self.standing.member

    @property
    def allowed(self) -> Clearance:
        """What the person may work. Without a `clearance`, it is worked out from the roads and papers."""
        return self.clearance or clearance(self.standing, self.papers, _NO_RAILWAY)

    @property
    def absence(self) -> Absence | None:
        return absence_on(self.papers.absences, self.standing.on)

    @property
    def away_until(self) -> date | None:
        """The last day of absences that run into one another, or None while one of them has no end."""
        back = first_day_present(self.papers.absences, self.standing.on)
        return back and back - timedelta(days=1)

    @property
    def bars(self) -> list[Bar]:
        """What bars them apart from the road and absence."""
        return self.allowed.bars

    @property
    def tests_due(self) -> list[OtherTest]:
        """The tests that are due soon, and not yet overdue."""
        on = self.standing.on
        return [test for test in self.papers.tests if test.is_due_soon(on) and not test.is_overdue(on)]

    @property
    def owed(self) -> dict[str, list[Portion]]:
        """The portions on which they owe runs, by section."""
        return self._by_section(lambda verdict: verdict.state in OWING_STATES)

    @property
    def to_declare(self) -> list[str]:
        """The sections on which only the written declaration is missing."""
        undeclared = self._by_section(lambda verdict: verdict.state is State.DECLARATION_DUE)
        return [section for section in undeclared if section not in self.owed]

    @property
    def lapsing(self) -> dict[str, date]:
        """The last valid day of each section that is within the days of notice."""
        expiring = self._by_section(lambda verdict: verdict.expiring)
        return {
            section: min(portion.verdict.valid_until or date.max for portion in portions)
            for section, portions in expiring.items()
        }

    @property
    def ahead(self) -> list[Booking]:
        """The runs that are booked for this day or later."""
        return [booking for booking in self.booked if booking.day >= self.standing.on]

    @property
    def to_confirm(self) -> list[Booking]:
        """The booked runs whose day has passed, with no word of whether they were made."""
        return [booking for booking in self.booked if booking.day < self.standing.on]

    @property
    def unbooked(self) -> list[str]:
        """The sections that need a run, where none is booked in time."""
        needed = dict.fromkeys(self.owed, date.max) | self.lapsing
        return [
            section
            for section, last_day in needed.items()
            if not any(booking.section == section and booking.day <= last_day for booking in self.booked)
        ]

    @property
    def is_barred(self) -> bool:
        """Whether anything but absence keeps them from any part of their duty."""
        return self.allowed.is_barred

    @property
    def heading(self) -> Heading | None:
        """The first list on Home that fits them. Their runs to confirm are listed besides."""
        allowed = self.allowed
        if allowed.cannot_work:
            return Heading.BARRED
        if any(portion.verdict.expiring for portion in self.standing.portions):
            return Heading.LAPSING
        if allowed.away:
            return Heading.AWAY
        if allowed.is_barred and (allowed.from_automatic or self.to_declare or self.unbooked):
            return Heading.TO_BOOK
        return Heading.BOOKED if self.ahead else None

    def _by_section(self, wanted: Callable[[Verdict], bool]) -> dict[str, list[Portion]]:
        found: dict[str, list[Portion]] = {}
        for portion in self.standing.portions:
            if wanted(portion.verdict):
                found.setdefault(portion.section, []).append(portion)
        return found


def workable_sections(standing: Standing) -> list[str]:
    """The sections whose road is current from end to end. Tests and absence are not looked at."""
    return list(clearance(standing, Papers(), _NO_RAILWAY).open_sections)


def describe_booked(bookings: Sequence[Booking]) -> str:
    """The days of these bookings, in words."""
    first = show_date(bookings[0].day)
    last = show_date(bookings[-1].day)
    if first == last:
        return _("Booked for %(day)s", day=first)
    return _("Booked from %(first)s to %(last)s", first=first, last=last)


def describe_away(person: PersonDay) -> str:
    """Why and until when the person is away. It is empty for someone who is present."""
    if person.absence is None:
        return ""
    if person.away_until is None:
        return _("%(kind)s, until further notice", kind=person.absence.kind.label)
    return _("%(kind)s until %(day)s", kind=person.absence.kind.label, day=show_date(person.away_until))


def standing_bars(papers: Papers, on: date) -> list[Bar]:
    """What bars a person apart from the road and absence: their service, certificate and tests."""
    return [*duty_bars(papers, on), *automatic_bars(papers, on)]
