"""West Central Railway SR 3.78.3 as dated data. A new amendment slip is one more entry."""

from dataclasses import dataclass, replace
from datetime import date

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.terms import ChangeKind, Territory

RULE = "SR 3.78.3"
CAUTION_ORDER_RULE = "SR 3.26.1(2)"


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


SLIP_16 = Edition(
    name="Amendment Slip 16",
    start=date(2018, 11, 2),
    valid_months=3,
    notice_days=15,
    first_learning=Scale(plain=3, ghat_or_automatic=6, by_night=1),
    short_absence=Scale(plain=1, ghat_or_automatic=3),
    medium_absence=Scale(plain=2, ghat_or_automatic=3),
    long_absence=Scale(plain=3, ghat_or_automatic=6),
    medium_from_months=6,
    long_after_months=24,
    lapse_clause="(c)",
    ibs_trip_advised=True,
    caution_order_days=0,
    caution_order_for=frozenset(),
    exempt_changes=frozenset(),
    restricted_speed_trips=0,
)
SLIP_20 = replace(
    SLIP_16,
    name="Amendment Slip 20",
    start=date(2019, 2, 22),
    ibs_trip_advised=False,
    caution_order_days=90,
    caution_order_for=frozenset(
        {ChangeKind.IBS, ChangeKind.SIGNAL, ChangeKind.NEW_LINE, ChangeKind.AUTOMATIC}
    ),
)
SLIP_37 = replace(
    SLIP_20,
    name="Amendment Slip 37",
    start=date(2023, 9, 20),
    lapse_clause="(c)(i)",
    exempt_changes=frozenset({ChangeKind.NEW_LINE, ChangeKind.AUTOMATIC}),
    restricted_speed_trips=3,
)

EDITIONS = (SLIP_16, SLIP_20, SLIP_37)
FIRST_DAY = EDITIONS[0].start
# Leaves room for every period that the rules add to a date.
LAST_DAY = date(9989, 12, 31)


def edition_on(day: date) -> Edition:
    """Records older than the first edition are read by it."""
    for edition in reversed(EDITIONS):
        if edition.start <= day:
            return edition
    return EDITIONS[0]


def require_answerable(day: date) -> None:
    if day < FIRST_DAY:
        message = _(
            "%(day)s is too early: no rule text is held for dates before %(first)s.",
            day=show_date(day),
            first=show_date(FIRST_DAY),
        )
        raise Invalid(message, "on")
    if day > LAST_DAY:
        raise Invalid(_("%(day)s is too far ahead. Check the year.", day=show_date(day)), "on")


def cite(*clauses: str) -> str:
    return RULE + ", ".join(clauses)
