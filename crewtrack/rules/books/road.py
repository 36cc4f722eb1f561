"""A road-learning rule book, as the rules apply it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import _, language
from crewtrack.rules.books.durations import Duration
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import ChangeKind, Territory


@dataclass(frozen=True, eq=False)
class TripsAsked:
    """A row of the rule's table: the trips that are asked for on each kind of stretch."""

    trips: Mapping[Territory, int]
    night_trips: Mapping[Territory, int]


@dataclass(frozen=True, eq=False)
class Band:
    """A range of time away, with the trips that it asks for. The last band has no upper limit."""

    asked: TripsAsked
    low: Duration
    includes_low: bool
    high: Duration | None
    includes_high: bool

    def last_day(self, last_run: date) -> date:
        """The last day on which someone who last ran then is in this band, or in an earlier one."""
        if self.high is None:
            return date.max
        end = self.high.after(last_run)
        return end if self.includes_high else date.fromordinal(end.toordinal() - 1)

    def describe(self) -> str:
        low = self.low.describe()
        if self.high is None:
            return _("%(low)s or more", low=low) if self.includes_low else _("over %(low)s", low=low)
        high = self.high.describe()
        if (bool(self.low.days), self.low.is_in_years) == (bool(self.high.days), self.high.is_in_years):
            low = low.partition(" ")[0]  # the unit is said once
        return {
            (True, True): _("%(low)s to %(high)s", low=low, high=high),
            (True, False): _("%(low)s to under %(high)s", low=low, high=high),
            (False, True): _("over %(low)s and up to %(high)s", low=low, high=high),
            (False, False): _("over %(low)s and under %(high)s", low=low, high=high),
        }[self.includes_low, self.includes_high]


class Clauses(NamedTuple):
    """Where the printed rule says each thing."""

    first_learning: str
    first_learning_ghat_or_automatic: str
    each_line: str
    promotion: str
    time_away: str
    those_portions_alone: str
    extra_trips: str
    register: str
    exemptions: str
    declaration: str


@dataclass(frozen=True, eq=False)
class ChangeTerms:
    """What each kind of change to the line brings (R9)."""

    learnt_afresh: frozenset[ChangeKind]
    exempt: frozenset[ChangeKind]
    exempt_by_setting: bool  # whether they are exempt alone, or only together, is the railway's reading
    trip_advised: frozenset[ChangeKind]
    caution_order: frozenset[ChangeKind]
    caution_order_days: int
    caution_order_rule: str
    restricted_speed_trips: int
    advice_by_language: Mapping[str, str]

    @property
    def advice(self) -> str:
        return self.advice_by_language.get(language.get()) or self.advice_by_language.get("en", "")


@dataclass(frozen=True, eq=False)
class BookEdition:
    """The rule as one amendment slip left it."""

    name: str
    start: date
    valid_for: Duration
    notice_days: int
    first_learning: TripsAsked
    bands: tuple[Band, ...]  # the shortest time away first
    declarers: frozenset[Grade]
    resetting_grades: frozenset[Grade]
    not_reset_from: frozenset[Grade]
    changes: ChangeTerms
    clauses: Clauses

    def band(self, last_run: date, back_on: date) -> Band:
        return next(band for band in self.bands if back_on <= band.last_day(last_run))

    def resets(self, from_grade: Grade, to_grade: Grade) -> bool:
        """Whether that promotion makes every road new (R7)."""
        return to_grade in self.resetting_grades and from_grade not in {to_grade, *self.not_reset_from}


@dataclass(frozen=True, eq=False)
class RuleBook:
    """A railway's road-learning rule, with all its editions.

    `read_rule_book` gives one object for one text, so two books are compared by identity.
    """

    code: str
    name: str
    rule: str
    source: str
    editions: tuple[BookEdition, ...]  # oldest first
    text: str
    fingerprint: str

    def __repr__(self) -> str:
        return f"<RuleBook {self.code}>"

    @property
    def first_day(self) -> date:
        return self.editions[0].start

    def edition_on(self, day: date) -> BookEdition:
        """The edition in force that day. The first edition also serves for earlier days."""
        for edition in reversed(self.editions):
            if edition.start <= day:
                return edition
        return self.editions[0]

    def cite(self, *clauses: str) -> str:
        return self.rule + ", ".join(sorted(set(clauses) - {""}))
