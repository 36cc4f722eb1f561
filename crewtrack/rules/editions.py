"""The dates that can be asked about, and the default book in the form that earlier programs know.

The product itself reads the book in use, `Settings.book`, and not `Edition`, `edition_on` or `cite`.
"""

from dataclasses import dataclass
from datetime import date

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.books.road import BookEdition, RuleBook, TripsAsked
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.dates import show_date
from crewtrack.rules.terms import ChangeKind, Territory

RULE = DEFAULT_BOOK.rule
CAUTION_ORDER_RULE = DEFAULT_BOOK.editions[-1].changes.caution_order_rule


@dataclass(frozen=True)
class Scale:
    """A row of the rule's table."""

    plain: int
    ghat_or_automatic: int
    by_night: int = 0

    def trips(self, territory: Territory) -> int:
        return self.plain if territory is Territory.PLAIN else self.ghat_or_automatic


@dataclass(frozen=True)
class Edition:
    name: str
    start: date
    valid_months: int
    notice_days: int
    first_learning: Scale
    short_absence: Scale
    medium_absence: Scale
    long_absence: Scale
    medium_from_months: int
    long_after_months: int
    lapse_clause: str
    ibs_trip_advised: bool
    caution_order_days: int
    caution_order_for: frozenset[ChangeKind]
    exempt_changes: frozenset[ChangeKind]
    restricted_speed_trips: int


def _scale(asked: TripsAsked) -> Scale:
    return Scale(
        asked.trips[Territory.PLAIN], asked.trips[Territory.GHAT], asked.night_trips[Territory.PLAIN]
    )


def _in_three_bands(edition: BookEdition) -> Edition:
    (short, medium, long) = edition.bands
    changes = edition.changes
    return Edition(
        edition.name,
        edition.start,
        edition.valid_for.months,
        edition.notice_days,
        _scale(edition.first_learning),
        _scale(short.asked),
        _scale(medium.asked),
        _scale(long.asked),
        medium.low.months,
        long.low.months,
        edition.clauses.time_away,
        ChangeKind.IBS in changes.trip_advised,
        changes.caution_order_days,
        changes.caution_order,
        changes.exempt,
        changes.restricted_speed_trips,
    )


EDITIONS = tuple(map(_in_three_bands, DEFAULT_BOOK.editions))
SLIP_16, SLIP_20, SLIP_37 = EDITIONS[:3]
FIRST_DAY = EDITIONS[0].start
# Leaves room for every period that the rules add to a date.
LAST_DAY = date(9989, 12, 31)


def edition_on(day: date) -> Edition:
    """The default book's edition in force that day. The first edition also serves for earlier days."""
    for edition in reversed(EDITIONS):
        if edition.start <= day:
            return edition
    return EDITIONS[0]


def require_answerable(day: date, book: RuleBook | None = None) -> None:
    """Refuses a day for which there is no rule text, or which is too far ahead.

    Give the book for a question about roads, because it may start later than `FIRST_DAY`.
    """
    if day < (first := max(FIRST_DAY, book.first_day) if book else FIRST_DAY):
        message = _(
            "%(day)s is too early: no rule text is held for dates before %(first)s.",
            day=show_date(day),
            first=show_date(first),
        )
        raise Invalid(message, "on")
    if day > LAST_DAY:
        raise Invalid(_("%(day)s is too far ahead. Check the year.", day=show_date(day)), "on")


def cite(*clauses: str) -> str:
    return RULE + ", ".join(clauses)
